package evolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/receiver"
)

// powerSet is a set of powers, strongest first, with what has been worked out about it.
//
// The threshold is a step function of the powers: a level gains nothing until it
// captures over one more sum of the levels below. So a search builds its sets
// from the weakest level up, and puts each on the least power with its captures.
type powerSet struct {
	powers  []float64
	diagram *asymptotic.Diagram
	// above holds the sets with one more level on top, by its power.
	above map[float64]*powerSet
}

// with returns the set with one more level on top, and whether that is new.
func (set *powerSet) with(power float64) (*powerSet, bool) {
	if larger, found := set.above[power]; found {
		return larger, false
	}
	if set.above == nil {
		set.above = map[float64]*powerSet{}
	}
	set.above[power] = &powerSet{powers: slices.Insert(slices.Clone(set.powers), 0, power)}
	return set.above[power], true
}

// nextPower returns the power that a level on top of others gets, if it aims at target.
func (s *space) nextPower(below []float64, target float64) float64 {
	peak := cmp.Or(s.MaxPeakPower, 1e30)
	target = min(max(target, below[0]), peak)
	if !s.discrete() { // which leaves no steps to speak of
		return min(notation.Round(target, 4), peak)
	}
	power, _ := s.captureStep(below, target)
	return min(power, peak)
}

// captureStep returns the least power, up to about target, that captures over all the
// sums of weaker powers that target would. It also returns the least that captures more.
func (s *space) captureStep(below []float64, target float64) (power, next float64) {
	const most = 32 // more replicas of one level in a slot are too rare to spend power on
	power, next = below[0], math.Inf(1)
	// Below β = 1, a replica may bear others of its own level too.
	for own := 0.0; own <= most && own*s.beta < 1-1e-9; own++ {
		least := func(sum float64) float64 {
			return roundUp(s.beta / (1 - float64(own*s.beta)) * (sum + s.Scenario.Noise))
		}
		allowance := s.rule().Allowance(target) - float64(own*target)
		if allowance < 0 && own > 0 {
			return power, min(next, least(0))
		}
		b := receiver.FindBorder(below, max(allowance, 0), most, 1000)
		power, next = max(power, least(b.Within)), min(next, least(b.Beyond))
	}
	return power, next
}

func (s *space) rule() receiver.Rule { return receiver.NewRule(s.beta, s.Scenario.Noise) }

// roundUp rounds to six digits without losing a capture, which forgives 1e-10.
func roundUp(power float64) float64 {
	if power <= 0 || math.IsInf(power, 0) {
		return power
	}
	unit := math.Pow10(int(math.Floor(numeric.Log(power)/math.Ln10)) - 5)
	return notation.Round(math.Ceil(power/unit*(1-1e-12))*unit, 7)
}
