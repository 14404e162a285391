package model

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/notation"
)

// Limits on a scenario. Later releases may raise them.
const (
	MaxSlots      = 4_000_000
	MaxUsers      = 10_000_000 // in one frame
	MaxReplicas   = 60_000_000 // in one frame, on average
	MaxLevels     = 8
	MaxDegree     = 64
	MaxSegments   = 4  // k of a code
	MaxCodeLength = 16 // n of a code
	MaxCodes      = 200
	MaxLoad       = 1000
	MaxLoads      = notation.MaxItems // in one curve
)

const (
	maxBeta  = 1e4
	maxPower = 1e30
	// roundingSlack is how far from 1 the shares that Normalize accepts may sum.
	roundingSlack = 0.005
	exactSlack    = 1e-9
)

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

// Normalize rescales shares that miss 1 by rounding, within 0.005, and then
// validates s. It returns a notice for each distribution that it changed.
func (s *Scenario) Normalize() (notices []string, err error) {
	if err := s.validate(roundingSlack + exactSlack); err != nil {
		return nil, err
	}
	*s = s.Clone()
	divisor := func(field string, shares []float64) float64 {
		sum := total(shares)
		if len(shares) == 0 || math.Abs(sum-1) <= exactSlack {
			return 1
		}
		notices = append(notices, fmt.Sprintf("%s: the shares sum to %.9g and were normalised to 1", field, sum))
		return sum
	}
	scaleValues(s.Degrees, divisor("degrees", sortedValues(s.Degrees)))
	scaleValues(s.Codes, divisor("codes", sortedValues(s.Codes)))
	sum := divisor("delta", s.Delta)
	for i := range s.Delta {
		s.Delta[i] /= sum
	}
	return notices, nil
}

// Validate returns an [*InputError] for the first field that is out of range.
func (s Scenario) Validate() error { return s.validate(exactSlack) }

func (s Scenario) validate(slack float64) error {
	return cmp.Or(s.validateAccess(slack), s.validatePowers(slack), s.validateReceiver(), s.validateChannel(), s.validateFrame())
}

func (s Scenario) validateAccess(slack float64) error {
	if len(s.Codes) == 0 {
		for _, degree := range slices.Sorted(maps.Keys(s.Degrees)) {
			if degree < 1 || degree > MaxDegree {
				return InputErrorf("degrees", "degree %d is outside 1 to %d", degree, MaxDegree)
			}
		}
		return validateShares("degrees", sortedValues(s.Degrees), slack)
	}
	if len(s.Degrees) > 0 {
		return InputErrorf("codes", "give either degrees or codes, not both")
	}
	if len(s.Codes) > MaxCodes {
		return InputErrorf("codes", "%d codes are given; the limit is %d", len(s.Codes), MaxCodes)
	}
	codes := s.Codes.sorted()
	for _, code := range codes {
		if err := code.validate(); err != nil {
			return InputErrorf("codes", "%v", err)
		}
		if code.K() != codes[0].K() {
			return InputErrorf("codes", "%s has k = %d but %s has k = %d; all codes must cut a packet alike", codes[0], codes[0].K(), code, code.K())
		}
	}
	return validateShares("codes", sortedValues(s.Codes), slack)
}

func (s Scenario) validatePowers(slack float64) error {
	if len(s.Powers) < 1 || len(s.Powers) > MaxLevels {
		return InputErrorf("powers", "%d levels are given; the range is 1 to %d", len(s.Powers), MaxLevels)
	}
	for _, power := range s.Powers {
		if !(power > 0) {
			return InputErrorf("powers", "%g is not above 0 (for decibels, write %gdB)", power, power)
		}
		if err := inRange("powers", power, 1/maxPower, maxPower); err != nil {
			return err
		}
	}
	if len(s.Delta) != len(s.Powers) {
		return InputErrorf("delta", "it takes one share for each of the powers %v, but has %d", s.Powers, len(s.Delta))
	}
	return validateShares("delta", s.Delta, slack)
}

func (s Scenario) validateReceiver() error {
	if !(s.Beta > 1) {
		return InputErrorf("beta", "%g is not above 1 (0dB), so two replicas could both win a slot", s.Beta)
	}
	return cmp.Or(
		inRange("beta", s.Beta, 1, maxBeta),
		inRange("margin", s.Margin, 0, 20),
		inRange("noise", s.Noise, 0, maxPower),
		oneOf("capture", s.Capture, Exact, Ideal))
}

func (s Scenario) validateChannel() error {
	if s.PathLoss != 0 && !(s.PathLoss >= 0.5 && s.PathLoss <= 20) {
		return InputErrorf("path-loss", "the exponent %g is neither 0, for none, nor within 0.5 to 20", s.PathLoss)
	}
	if s.Capture == Ideal && (s.PathLoss > 0 || s.Fading == Rayleigh) {
		return InputErrorf("capture", "ideal capture needs discrete levels; use exact with fading or path loss")
	}
	return cmp.Or(
		inRange("min-gain", s.MinGain, 1e-20, 1),
		oneOf("placement", s.Placement, Radial, Disc),
		oneOf("fading", s.Fading, NoFading, Rayleigh))
}

func (s Scenario) validateFrame() error {
	if s.Slots < 1 || s.Slots > MaxSlots {
		return InputErrorf("slots", "%d is outside 1 to %d", s.Slots, MaxSlots)
	}
	if s.MaxIterations < 0 || s.MaxIterations > 1e9 {
		return InputErrorf("max-iterations", "%d is outside 0 (no cap) to 1000000000", s.MaxIterations)
	}
	return cmp.Or(
		oneOf("arrivals", s.Arrivals, Fixed, Poisson),
		oneOf("power-per", s.PowerPer, PerReplica, PerUser))
}

// ValidateLoads returns an [*InputError] unless loads is a usable curve.
func ValidateLoads(loads []float64) error {
	if len(loads) < 1 || len(loads) > MaxLoads {
		return InputErrorf("load", "%d loads are given; the range is 1 to %d", len(loads), MaxLoads)
	}
	for _, load := range loads {
		if err := inRange("load", load, 0, MaxLoad); err != nil {
			return err
		}
	}
	return nil
}

// ValidateFrames is Validate, and also checks that frames of s can be
// simulated at the given loads.
func (s Scenario) ValidateFrames(loads []float64) error {
	if err := cmp.Or(s.Validate(), ValidateLoads(loads)); err != nil {
		return err
	}
	mix := s.Mix()
	longest := mix[len(mix)-1].Code
	if k := longest.K(); longest.N() > k*s.Slots {
		if k > 1 {
			return InputErrorf("slots", "%d slots hold %d slices, too few for the %d segments of one of the codes", s.Slots, k*s.Slots, longest.N())
		}
		return InputErrorf("slots", "%d slots are too few for %d replicas, the highest of the degrees", s.Slots, longest.N())
	}
	load := slices.Max(loads)
	users := load * float64(s.Slots)
	if users > MaxUsers {
		return InputErrorf("load", "%g on %d slots is %.0f users; the limit is %d", load, s.Slots, users, MaxUsers)
	}
	if replicas := users * s.Rate() * float64(longest.K()); replicas > MaxReplicas {
		return InputErrorf("load", "%g on %d slots is %.0f replicas a frame; the limit is %d", load, s.Slots, replicas, MaxReplicas)
	}
	// Each load has a table of about 14·√users Poisson quantiles.
	if s.Arrivals == Poisson && float64(len(loads))*math.Sqrt(users) > 1e6 {
		return InputErrorf("load", "with Poisson arrivals and %.0f users, the limit is %.0f loads", users, 1e6/math.Sqrt(users))
	}
	return nil
}

func validateShares(field string, shares []float64, slack float64) error {
	for _, share := range shares {
		if share < 0 {
			return InputErrorf(field, "the share %g is negative", share)
		}
	}
	if sum := total(shares); !(math.Abs(sum-1) <= slack) {
		return InputErrorf(field, "the shares sum to %.9g, not 1", sum)
	}
	return nil
}

func inRange(field string, v, low, high float64) error {
	if !(v >= low && v <= high) {
		return InputErrorf(field, "%g is outside %g to %g", v, low, high)
	}
	return nil
}

func oneOf[T ~string](field string, v, a, b T) error {
	if v != a && v != b {
		return InputErrorf(field, "%.40q is neither %s nor %s", v, a, b)
	}
	return nil
}

func total(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v
	}
	return sum
}

// sortedValues fixes the order of a map's values, and so the rounding of their sum.
func sortedValues[K comparable](m map[K]float64) []float64 { return slices.Sorted(maps.Values(m)) }

func scaleValues[K comparable](m map[K]float64, divisor float64) {
	for key := range m {
		m[key] /= divisor
	}
}
