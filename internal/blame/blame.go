// Package blame makes the errors that name the flag at fault.
package blame

import (
	"fmt"

	"github.com/irsapc/irsapc/model"
)

// Flag returns a [*model.InputError] for a flag. The name is empty if the reason
// itself names a file.
func Flag(name, format string, args ...any) error {
	return &model.InputError{Field: name, Reason: fmt.Sprintf(format, args...)}
}
