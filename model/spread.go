package model

import (
	"regexp"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
)

// Spread is a gain that each user draws once. Like path loss, it is no part of the
// average power. As text, and in JSON, it is "uniform:7dB" or "lognormal:3dB".
type Spread struct {
	Kind SpreadKind
	// DB is the width of a uniform spread, or the standard deviation of a lognormal one.
	DB float64
}

// SpreadKind is the distribution of a [Spread].
type SpreadKind string

// The kinds of spread.
const (
	Uniform   SpreadKind = "uniform"   // uniform in dB, from 0 up
	Lognormal SpreadKind = "lognormal" // normal in dB, about 0
)

// The widest spreads, in dB.
const (
	maxUniform   = 100
	maxLognormal = 20
)

// String returns the spread as its flag takes it, or "" for none.
func (s Spread) String() string {
	if s == (Spread{}) {
		return ""
	}
	return string(s.Kind) + ":" + notation.Decimal(s.DB) + "dB"
}

// MarshalText implements [encoding.TextMarshaler].
func (s Spread) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (s *Spread) UnmarshalText(text []byte) (err error) {
	*s, err = parseSpread(string(text))
	return err
}

// spreadForms take the size out of "uniform:7dB", "uniform(0, 7) dB" or "log-normal, σ = 3 dB".
var spreadForms = map[SpreadKind]*regexp.Regexp{
	Uniform:   regexp.MustCompile(`^uniform[\s:=,]*(?:[(\[]?0\s*(?:db)?\s*(?:[-–:]|to|,\s)\s*|[(\[]0,|[(\[])?([^()\[\]=]+?)[)\]]?\s*(?:db)?$`),
	Lognormal: regexp.MustCompile(`^log[- ]?normal[\s:=,]*[(\[]?(?:(?:σ|\\?sigma|std|sd)\s*=)?([^()\[\]=]+?)[)\]]?\s*(?:db)?$`),
}

func parseSpread(text string) (Spread, error) {
	clean := strings.TrimLeft(word(text), "[{")
	if clean == "" || clean == "none" {
		return Spread{}, nil
	}
	for kind, form := range spreadForms {
		if m := form.FindStringSubmatch(strings.TrimSuffix(clean, "}")); m != nil && strings.Trim(m[1], ":=, ") != "" {
			decibels, err := notation.Decibels(m[1])
			return Spread{kind, decibels}, err
		}
	}
	return Spread{}, InputErrorf("spread", "%.40q is not a kind with its size, such as uniform:7dB or lognormal:3dB", text)
}

func (s Spread) validate() error {
	switch {
	case s == Spread{}:
		return nil
	case s.Kind == Uniform:
		return inRange("spread", s.DB, 0, maxUniform)
	case s.Kind == Lognormal:
		return inRange("spread", s.DB, 0, maxLognormal)
	}
	return oneOf("spread", s.Kind, Uniform, Lognormal)
}
