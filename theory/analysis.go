// Package theory analyses a design in the limit of long frames.
//
// Let x be the mean number of uncancelled replicas in a slot, f(x) the chance
// that one of them stays undecoded there, and φ the user's side: Λ', or its
// equal for codes. Density evolution at load g is x ← g·φ(f(x)), so x is a
// fixed point at the load x/φ(f(x)). Everything here follows from that curve,
// with no iteration.
package theory

import (
	"cmp"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/model"
)

// Analysis is the asymptotic behaviour of a design. It is not safe for concurrent use.
type Analysis struct {
	slot       *asymptotic.Slot
	user       asymptotic.User
	repetition bool
	// origin is the limit of the curve as x falls to 0.
	origin float64
	// curve is sampled in the order of x, and holds every local minimum.
	curve []sample
}

type sample struct{ x, f, load float64 }

// Covers returns a [*model.InputError] if there is no theory for a variant that
// s asks for. The number of slots and the kind of arrivals vanish in the limit.
func Covers(s model.Scenario) error {
	powers, _ := s.Levels()
	switch variant := s.Unsupported("codes", "capture", "arrivals", "power-per", "fading", "path-loss", "max-iterations"); {
	case variant != "":
		return model.InputErrorf(variant, "there is no theory for it")
	case s.Fading == model.Rayleigh:
		return model.InputErrorf("fading", "there is no theory for Rayleigh fading")
	case s.PathLoss > 0:
		return model.InputErrorf("path-loss", "there is no exact theory for path loss")
	case s.MaxIterations > 0:
		return model.InputErrorf("max-iterations", "there is no theory for a cap on iterations")
	case s.PowerPer == model.PerUser && len(powers) > 1 && s.Rate() > 1+1e-9:
		return model.InputErrorf("power-per", "there is no theory for one power per user")
	}
	return nil
}

// Analyze returns the analysis of s, or a [*model.InputError].
func Analyze(s model.Scenario) (*Analysis, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := Covers(s); err != nil {
		return nil, err
	}
	powers, shares, rule := receiver.Of(s)
	mix := s.Mix()
	a := &Analysis{
		slot: asymptotic.NewDiagram(powers, rule, asymptotic.FullDetail).With(shares),
		user: asymptotic.UserMix(mix), repetition: mix[0].Code.K() == 1,
	}
	if a.Edge(a.Slot(0)) == 0 {
		a.origin = a.stability()
	}
	for x := 1e-6; x < 2*model.MaxLoad*model.MaxDegree; {
		a.curve = append(a.curve, a.sample(x))
		if x < 0.05 || x > 1000 {
			x *= 1.2
		} else {
			x *= 1.015
		}
	}
	for i, n := 1, len(a.curve); i < n-1; i++ {
		if before, after := a.curve[i-1], a.curve[i+1]; a.curve[i].load < before.load && a.curve[i].load <= after.load {
			x, _ := numeric.Minimize(func(x float64) float64 { return a.sample(x).load }, before.x, after.x)
			a.curve = append(a.curve, a.sample(x))
		}
	}
	slices.SortFunc(a.curve, func(p, q sample) int { return cmp.Compare(p.x, q.x) })
	return a, nil
}

// Slot returns f(x).
func (a *Analysis) Slot(x float64) float64 { return a.slot.At(x) }

// Edge returns φ(p). Edge(1) is the rate.
func (a *Analysis) Edge(p float64) float64 { return max(numeric.Horner(a.user.Edge, p), 0) }

func (a *Analysis) sample(x float64) sample {
	f := a.Slot(x)
	return sample{x, f, x / a.Edge(f)}
}

// stability returns 1/(φ'(0)·f'(0)), above which the last few users cannot be cleared.
func (a *Analysis) stability() float64 {
	if len(a.user.Edge) < 2 || a.user.Edge[1]*a.slot.Slope() <= 0 {
		return math.Inf(1)
	}
	return 1 / (a.user.Edge[1] * a.slot.Slope())
}

// Threshold returns the highest load with no loss. It is 0 if some users send a
// single replica, or some replicas cannot beat the noise.
func (a *Analysis) Threshold() float64 {
	least := a.origin
	for _, s := range a.curve {
		least = min(least, s.load)
	}
	return least
}

// fixedPoint returns the largest one, which is where the recursion ends.
func (a *Analysis) fixedPoint(load float64) float64 {
	above := len(a.curve)
	for above > 0 && a.curve[above-1].load > load {
		above--
	}
	if load == 0 || above == 0 && load <= a.origin {
		return 0
	}
	low, high := 0.0, load*a.Edge(1)
	if above > 0 {
		low = a.curve[above-1].x
	}
	if above < len(a.curve) {
		high = a.curve[above].x
	}
	return numeric.Bisect(func(x float64) bool { return a.sample(x).load <= load }, low, high)
}

// Loss returns the share of users who are lost at a load.
func (a *Analysis) Loss(load float64) float64 { return a.lossAt(a.Slot(a.fixedPoint(load))) }

func (a *Analysis) lossAt(f float64) float64 { return min(max(numeric.Horner(a.user.Loss, f), 0), 1) }

// Capacity returns the peak of the throughput, load·(1 − loss), and the load at
// which it lies. It can be above the threshold.
func (a *Analysis) Capacity() (throughput, load float64) {
	load = a.Threshold()
	throughput = load
	try := func(g float64) {
		if t := g * (1 - a.Loss(g)); t > throughput {
			throughput, load = t, g
		}
	}
	onCurve := func(s sample) float64 { return s.load * (1 - a.lossAt(s.f)) }
	// A sample is reached only if no larger x is a fixed point at its load.
	// Between the reached stretches the loss jumps, and the peak may be just before.
	least, best, jumped := math.Inf(1), -1, false
	for i := len(a.curve) - 2; i > 0; i-- {
		s := a.curve[i]
		if s.load >= least {
			jumped = true
			continue
		}
		if jumped {
			try(least * (1 - 1e-10))
		}
		least, jumped = s.load, false
		if best < 0 || onCurve(s) > onCurve(a.curve[best]) {
			best = i
		}
	}
	if jumped {
		try(least * (1 - 1e-10))
	}
	if best > 0 {
		x, _ := numeric.Minimize(func(x float64) float64 { return -onCurve(a.sample(x)) }, a.curve[best-1].x, a.curve[best+1].x)
		try(a.curve[best].load)
		try(a.sample(x).load)
	}
	return throughput, load
}
