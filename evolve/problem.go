// Package evolve searches for the best design by differential evolution, which
// hands each generation to the back end as one batch.
//
// For long frames the fitness is density evolution, and a linear programme
// polishes the result. For frames of a given length it is simulation.
package evolve

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
	"github.com/irsapc/irsapc/theory"
)

// Problem says what to search for. Fields left at zero set no limit.
type Problem struct {
	// Scenario has the receiver, the channel and whatever is held.
	Scenario model.Scenario `json:"-"`
	// HoldMix keeps its degrees or codes, and HoldDelta its shares of the levels.
	HoldMix   bool `json:"hold_mix"`
	HoldDelta bool `json:"hold_delta"`
	// Levels asks for up to so many powers to be searched, with the weakest at 1.
	// With 0, the scenario's powers are held.
	Levels int `json:"levels"`
	// MaxDegree is the most replicas a user may send; 0 means 8.
	MaxDegree int `json:"max_degree"`
	// Codes are what a coded scenario may mix. With none, those with k = 2 mix the
	// most even codes of up to 2·MaxDegree segments, and others their own codes.
	Codes []model.Code `json:"codes,omitempty"`
	// Rate is the rate that the mix must have.
	Rate         float64 `json:"rate"`
	MaxAvgPower  float64 `json:"max_avg_power"`
	MaxPeakPower float64 `json:"max_peak_power"`

	// TargetLoss asks for the highest load at which frames of Scenario.Slots lose no more.
	TargetLoss float64 `json:"target_loss"`
	// Frames is the number that confirm such a design; the search takes about six
	// times as many. With 0 it follows from TargetLoss, and from MaxTime if set.
	Frames  uint64        `json:"frames"`
	MaxTime time.Duration `json:"-"`

	Seed uint64 `json:"seed"`
	// Progress, if set, is called now and then with the share of the work that is done.
	Progress func(done float64) `json:"-"`
}

// Limits on a problem.
const (
	defaultMaxDegree = 8
	maxBudget        = 1e40
)

// Validate returns a [*model.InputError] if the problem is out of range or has
// no solution. The message then says what would be possible.
func (p Problem) Validate() error {
	if err := cmp.Or(p.Scenario.Validate(), p.validateRanges(), p.validateLevels()); err != nil {
		return err
	}
	if p.TargetLoss == 0 {
		s := p.Scenario
		if p.Levels > 1 { // the variant will meet several levels
			s.Powers, s.Delta = []float64{2, 1}, []float64{0.5, 0.5}
		}
		if bad := (*model.InputError)(nil); errors.As(theory.Covers(s), &bad) {
			return model.InputErrorf(bad.Field, "%s; give --target-loss and --slots to design by simulation", bad.Reason)
		}
	}
	return p.validateReach()
}

func (p Problem) validateRanges() error {
	switch {
	case p.MaxDegree < 0 || p.MaxDegree > model.MaxDegree:
		return model.InputErrorf("max-degree", "%d is outside 1 to %d", p.MaxDegree, model.MaxDegree)
	case !(p.MaxAvgPower >= 0 && p.MaxAvgPower <= maxBudget):
		return model.InputErrorf("max-avg-power", "%g is not a power between 0 and %g", p.MaxAvgPower, maxBudget)
	case !(p.MaxPeakPower >= 0 && p.MaxPeakPower <= maxBudget):
		return model.InputErrorf("max-peak-power", "%g is not a power between 0 and %g", p.MaxPeakPower, maxBudget)
	case !(p.Rate >= 0 && p.Rate <= model.MaxDegree):
		return model.InputErrorf("rate", "%g is outside 1 to %d", p.Rate, model.MaxDegree)
	case !(p.TargetLoss >= 0 && p.TargetLoss <= 0.9):
		return model.InputErrorf("target-loss", "%g is not a loss above 0 and up to 0.9, such as 1e-3", p.TargetLoss)
	case p.Frames > sim.MaxFrames:
		return model.InputErrorf("frames", "%d is above the limit of %d", p.Frames, uint64(sim.MaxFrames))
	}
	if len(p.Codes) == 0 {
		return nil
	}
	s := p.Scenario
	s.Degrees, s.Codes = nil, model.Codes{}
	for _, code := range p.Codes {
		s.Codes[code] += 1 / float64(len(p.Codes))
	}
	return s.Validate()
}

func (p Problem) validateLevels() error {
	s := p.Scenario
	strongest, weakest := slices.Max(s.Powers), slices.Min(s.Powers)
	if p.Levels > 0 {
		strongest, weakest = 1, 1
	}
	rule := receiver.NewRule(s.EffectiveBeta(), s.Noise)
	switch {
	case p.Levels < 0 || p.Levels > model.MaxLevels:
		return model.InputErrorf("levels", "%d is outside 1 to %d", p.Levels, model.MaxLevels)
	case p.Levels > 1 && s.Capture == model.Ideal:
		return model.InputErrorf("capture", "ideal capture does not depend on the powers, so there are none to search; give --powers instead of --levels")
	case p.Levels > 0 && p.HoldDelta && len(s.Delta) != p.Levels:
		return model.InputErrorf("delta", "it has %d shares, but %d levels are searched", len(s.Delta), p.Levels)
	case p.MaxPeakPower > 0 && p.MaxPeakPower < weakest:
		return model.InputErrorf("max-peak-power", "%g is below the weakest level; the least possible is %g", p.MaxPeakPower, weakest)
	case p.MaxPeakPower > 0 && p.MaxPeakPower < strongest:
		return model.InputErrorf("max-peak-power", "%g is below the power %g, which is held; allow that much, or search the powers with --levels", p.MaxPeakPower, strongest)
	case rule.Allowance(strongest) < 0 && s.Fading != model.Rayleigh:
		return model.InputErrorf("noise", "power %g cannot be decoded in noise %g; the most it bears is %.6g", strongest, s.Noise, strongest/s.EffectiveBeta())
	}
	return nil
}

// validateReach checks that some design meets the rate and the budget.
func (p Problem) validateReach() error {
	codes := p.candidates()
	if len(codes) == 0 || p.HoldMix && p.TargetLoss > 0 && len(codes) < len(p.Scenario.Mix()) {
		return model.InputErrorf("slots", "%d slots are too few for the degrees or codes", p.Scenario.Slots)
	}
	rate := p.Scenario.Rate()
	if !p.HoldMix {
		least, most := codes[0].Rate(), codes[len(codes)-1].Rate()
		if p.Rate > 0 && (p.Rate < least-1e-5 || p.Rate > most+1e-5) {
			hint := ""
			if p.Rate > most && len(p.Codes) == 0 {
				hint = ", and a higher --max-degree widens it"
			}
			return model.InputErrorf("rate", "no mix has rate %g; the range is %.6g to %.6g%s", p.Rate, least, most, hint)
		}
		rate = cmp.Or(p.Rate, least)
	} else if p.Rate > 0 && math.Abs(p.Rate-rate) > 1e-5 {
		return model.InputErrorf("rate", "the degrees are held, and their rate is %.6g", rate)
	}
	power := p.leastPower()
	if p.MaxAvgPower > 0 && p.MaxAvgPower < rate*power*(1-1e-12) {
		hint := ""
		if !p.HoldMix && p.Rate == 0 && rate == 2 {
			hint = fmt.Sprintf("; slotted ALOHA (--scheme sa) needs only %.6g, but is never lossless", power)
		}
		return model.InputErrorf("max-avg-power", "%g is below every design; the least possible is %.9g, which is rate %.6g at power %.6g%s", p.MaxAvgPower, rate*power, rate, power, hint)
	}
	return nil
}

// usablePowers returns the held powers that are worth a share.
func (p Problem) usablePowers() []float64 {
	s := p.Scenario
	rule := receiver.NewRule(s.EffectiveBeta(), s.Noise)
	return slices.DeleteFunc(slices.Clone(s.Powers), func(power float64) bool {
		return !p.HoldDelta && s.Fading != model.Rayleigh && rule.Allowance(power) < 0
	})
}

// candidates returns the codes that the mix may use, lowest rate first.
func (p Problem) candidates() (codes []model.Code) {
	s, most := p.Scenario, cmp.Or(p.MaxDegree, defaultMaxDegree)
	switch {
	case p.HoldMix:
		for _, choice := range s.Mix() {
			codes = append(codes, choice.Code)
		}
	case len(p.Codes) > 0:
		codes = slices.Clone(p.Codes)
	case len(s.Codes) > 0 && s.Mix()[0].Code.K() != 2:
		codes = slices.Collect(maps.Keys(s.Codes))
	case len(s.Codes) > 0:
		for n := 3; n <= min(max(2*most, 3), model.MaxCodeLength); n++ {
			codes = append(codes, model.TwoSegment((n+2)/3, (n+1)/3, n/3))
		}
	default:
		// A single replica is lost at a rate near the load, so it suits only loose targets.
		least := 2
		cheap := p.MaxAvgPower > 0 && p.MaxAvgPower < 2*p.leastPower() || p.Rate > 0 && p.Rate < 2
		if most == 1 || p.TargetLoss >= 0.02 || p.TargetLoss > 0 && (s.Slots <= 2 || cheap) {
			least = 1
		}
		for degree := least; degree <= most; degree++ {
			codes = append(codes, model.Repetition(degree))
		}
	}
	slices.SortFunc(codes, model.Code.Compare)
	return slices.DeleteFunc(slices.Compact(codes), func(c model.Code) bool { return p.TargetLoss > 0 && c.N() > c.K()*s.Slots })
}

// leastPower returns the least mean power that a replica can have.
func (p Problem) leastPower() float64 {
	switch {
	case p.Levels > 0:
		return 1
	case p.HoldDelta:
		return p.Scenario.AvgPower() / p.Scenario.Rate()
	}
	return slices.Min(p.usablePowers())
}

// part returns p reporting its progress as the stretch from..to of the whole.
func (p Problem) part(from, to float64) Problem {
	if whole := p.Progress; whole != nil {
		p.Progress = func(done float64) { whole(from + (to-from)*done) }
	}
	return p
}

func (p Problem) report(done float64) {
	if p.Progress != nil {
		p.Progress(min(done, 1))
	}
}
