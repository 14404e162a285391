package model

import "fmt"

// InputError reports a value that cannot be used.
type InputError struct {
	// Field is the name of the command-line flag, without its dashes.
	Field  string
	Reason string
}

func (e *InputError) Error() string { return e.Field + ": " + e.Reason }

// InputErrorf returns an [*InputError] for a flag. The field is empty if the reason
// itself names a file.
func InputErrorf(field, format string, args ...any) error {
	return &InputError{field, fmt.Sprintf(format, args...)}
}
