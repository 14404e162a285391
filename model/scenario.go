// Package model describes a random-access scenario: how users repeat or code
// their packets, at which powers they send, and what the receiver can decode.
package model

import (
	"maps"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/numeric"
)

// Capture is the rule by which a replica is decoded in its slot.
type Capture string

// The capture rules.
const (
	// Exact decodes when power ≥ β·(other uncancelled power + noise).
	Exact Capture = "exact"
	// Ideal is the limit of huge gaps between levels: a replica decodes when it
	// is alone on the strongest level left and would beat the noise by itself.
	Ideal Capture = "ideal"
)

// Placement is how users are spread around the receiver under path loss.
type Placement string

// The placements.
const (
	Radial Placement = "radial" // uniform in distance
	Disc   Placement = "disc"   // uniform in area
)

// Fading is the random gain of each replica.
type Fading string

// The kinds of fading.
const (
	NoFading Fading = "none"
	Rayleigh Fading = "rayleigh" // power times a unit exponential
)

// Arrivals is how the number of users in a frame follows from the load g.
type Arrivals string

// The kinds of arrivals.
const (
	Fixed   Arrivals = "fixed"   // round(g·Slots) users
	Poisson Arrivals = "poisson" // a Poisson number with mean g·Slots
)

// PowerPer is how often a user draws a power level.
type PowerPer string

// The ways to draw power levels.
const (
	PerReplica PowerPer = "replica"
	PerUser    PowerPer = "user"
)

// Scenario is a design together with its receiver, channel and frame. Start
// from [Scheme], which fills every field.
type Scenario struct {
	// Degrees is Λ in node perspective. Exactly one of Degrees and Codes is set.
	Degrees Degrees `json:"degrees,omitempty"`
	// Codes is the code mix of coded slotted ALOHA.
	Codes Codes `json:"codes,omitempty"`
	// Powers are the linear transmit levels, in any order.
	Powers []float64 `json:"powers"`
	// Delta is Δ: Delta[i] is the chance of Powers[i].
	Delta []float64 `json:"delta"`

	// Beta is the linear capture threshold β, above 1.
	Beta float64 `json:"beta"`
	// Margin makes the receiver this many dB worse than Beta.
	Margin float64 `json:"margin"`
	// Noise is in the unit of Powers.
	Noise   float64 `json:"noise"`
	Capture Capture `json:"capture"`

	// PathLoss is the exponent α, or 0 for none. A user's gain is 1 up to
	// distance 1 and d^−α beyond, out to where it falls to MinGain.
	PathLoss  float64   `json:"path_loss"`
	MinGain   float64   `json:"min_gain"`
	Placement Placement `json:"placement"`
	Fading    Fading    `json:"fading"`

	Slots int `json:"slots"`
	// MaxIterations caps the rounds of cancellation; 0 means no cap.
	MaxIterations int      `json:"max_iterations"`
	Arrivals      Arrivals `json:"arrivals"`
	PowerPer      PowerPer `json:"power_per"`
}

// Clone returns a copy that shares no memory with s.
func (s Scenario) Clone() Scenario {
	s.Degrees, s.Codes = maps.Clone(s.Degrees), maps.Clone(s.Codes)
	s.Powers, s.Delta = slices.Clone(s.Powers), slices.Clone(s.Delta)
	return s
}

// Rate returns R, the mean air time of a user in packets: Λ'(1), or E[n]/k.
func (s Scenario) Rate() float64 {
	rate := 0.0
	for _, choice := range s.Mix() {
		rate += float64(choice.Share * choice.Code.Rate())
	}
	return rate
}

// AvgPower returns the mean transmit power of a user, R·Σ δᵢPᵢ.
func (s Scenario) AvgPower() float64 {
	mean := 0.0
	for i, power := range s.Powers {
		mean += float64(power * s.Delta[i])
	}
	return s.Rate() * mean
}

// EffectiveBeta returns the threshold that the receiver applies: Beta raised by Margin.
func (s Scenario) EffectiveBeta() float64 {
	return s.Beta * numeric.Exp(s.Margin*(math.Ln10/10))
}

// Users returns the number of users in a frame with fixed arrivals.
func (s Scenario) Users(load float64) int {
	// The nudge rounds 0.145·100 up, as its decimal value would be.
	return int(math.Round(load * float64(s.Slots) * (1 + 1e-14)))
}

// Levels returns the powers in use, strongest first, with their shares.
// Equal powers are one level.
func (s Scenario) Levels() (powers, shares []float64) {
	for _, i := range numeric.Descending(s.Powers) {
		switch last := len(powers) - 1; {
		case s.Delta[i] == 0:
		case last >= 0 && powers[last] == s.Powers[i]:
			shares[last] += s.Delta[i]
		default:
			powers, shares = append(powers, s.Powers[i]), append(shares, s.Delta[i])
		}
	}
	return powers, shares
}

// Differs returns the flag name of the first field in which two scenarios differ,
// or "" if they describe the same frames. The order of the levels does not count.
func (s Scenario) Differs(other Scenario) string {
	powers, shares := s.Levels()
	otherPowers, otherShares := other.Levels()
	for _, field := range []struct {
		name string
		same bool
	}{
		{"codes", (len(s.Codes) == 0 && len(other.Codes) == 0) || slices.Equal(s.Mix(), other.Mix())},
		{"degrees", slices.Equal(s.Mix(), other.Mix())},
		{"powers", slices.Equal(powers, otherPowers)},
		{"delta", slices.Equal(shares, otherShares)},
		{"beta", s.Beta == other.Beta},
		{"margin", s.Margin == other.Margin},
		{"noise", s.Noise == other.Noise},
		{"capture", s.Capture == other.Capture},
		{"path-loss", s.PathLoss == other.PathLoss},
		{"min-gain", s.PathLoss == 0 || s.MinGain == other.MinGain},
		{"placement", s.PathLoss == 0 || s.Placement == other.Placement},
		{"fading", s.Fading == other.Fading},
		{"slots", s.Slots == other.Slots},
		{"max-iterations", s.MaxIterations == other.MaxIterations},
		{"arrivals", s.Arrivals == other.Arrivals},
		{"power-per", s.PowerPer == other.PowerPer},
	} {
		if !field.same {
			return field.name
		}
	}
	return ""
}
