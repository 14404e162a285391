package testkit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/model"
)

// Flags returns irsa-dpc, changed by name=value pairs with spaces between them.
// Powers with no delta get equal shares, unless there are two of them.
func Flags(t rapid.TB, flags string) model.Scenario {
	t.Helper()
	return Must(ParseFlags(flags))(t)
}

// ParseFlags is Flags for a scenario that may not be valid.
func ParseFlags(flags string) (model.Scenario, error) {
	s, texts := Scheme("irsa-dpc"), map[string]string{}
	for flag := range strings.FieldsSeq(flags) {
		name, text, _ := strings.Cut(flag, "=")
		if texts[name] = text; name == "codes" || name == "patterns" {
			s.Degrees = nil
		}
	}
	for _, field := range model.Fields() {
		if text, given := texts[field.Name]; given {
			if err := field.Parse(&s, text); err != nil {
				return s, err
			}
		}
		if delete(texts, field.Name); field.Name == "powers" && len(s.Powers) != len(s.Delta) {
			s.Delta = slices.Repeat([]float64{1 / float64(len(s.Powers))}, len(s.Powers))
		}
	}
	if len(texts) > 0 {
		return s, fmt.Errorf("there are no fields %v", slices.Collect(maps.Keys(texts)))
	}
	_, err := s.Normalize()
	return s, err
}
