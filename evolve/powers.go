package evolve

import (
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/receiver"
)

// searchDetail is the detail of the slot function while searching. What is
// reported always comes from package theory, at full detail.
var searchDetail = asymptotic.Detail{Count: 48, Steps: 1500}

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

// captureStep returns the least power, up to about target, that captures all the sums of
// the set's powers that target would. It also returns the least power that captures more.
func (set *powerSet) captureStep(target, beta, noise float64) (power, next float64) {
	// More than 32 replicas of one level in a slot are too rare to spend power on.
	b := receiver.FindBorder(set.powers, max(receiver.NewRule(beta, noise).Allowance(target), 0), 32, 1000)
	return max(roundUp(beta*(b.Within+noise)), set.powers[0]), roundUp(beta * (b.Beyond + noise))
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

// roundUp rounds to six digits without losing a capture, which forgives 1e-10.
func roundUp(power float64) float64 {
	if power <= 0 || math.IsInf(power, 0) {
		return power
	}
	unit := math.Pow10(int(math.Floor(math.Log10(power))) - 5)
	return notation.Round(math.Ceil(power/unit*(1-1e-12))*unit, 7)
}
