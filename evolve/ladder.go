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

// ladder is a set of powers, strongest first, with what has been worked out about it.
//
// The threshold is a step function of the powers: a level gains nothing until it
// captures over one more sum of the levels below. So a search builds ladders
// from the weakest level up, and puts each on the least power with its captures.
type ladder struct {
	powers  []float64
	diagram *asymptotic.Diagram
	above   map[float64]*ladder
}

// rung returns the least power, up to about target, that captures all that target
// would. It also returns the least power that captures more.
func (l *ladder) rung(target, beta, noise float64) (power, next float64) {
	// More than 32 replicas of one level in a slot are too rare to spend power on.
	b := receiver.FindBorder(l.powers, max(receiver.NewRule(beta, noise).Allowance(target), 0), 32, 1000)
	return max(roundUp(beta*(b.Within+noise)), l.powers[0]), roundUp(beta * (b.Beyond + noise))
}

// with returns the ladder with one more level on top, and whether that is new.
func (l *ladder) with(power float64) (*ladder, bool) {
	if taller, found := l.above[power]; found {
		return taller, false
	}
	if l.above == nil {
		l.above = map[float64]*ladder{}
	}
	l.above[power] = &ladder{powers: slices.Insert(slices.Clone(l.powers), 0, power)}
	return l.above[power], true
}

// roundUp rounds to six digits without losing a capture, which forgives 1e-10.
func roundUp(power float64) float64 {
	if power <= 0 || math.IsInf(power, 0) {
		return power
	}
	unit := math.Pow10(int(math.Floor(math.Log10(power))) - 5)
	return notation.Round(math.Ceil(power/unit*(1-1e-12))*unit, 7)
}
