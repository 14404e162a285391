package evolve

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// candidate is a design within a space.
type candidate struct {
	// Mix has a share for each code of the space, and Delta one for each power.
	Mix, Delta []float64
	Powers     []float64 // strongest first
	Load       float64   // if it is searched
	Fitness    float64
}

// missing reports whether c stands for no design at all.
func (c candidate) missing() bool { return c.Mix == nil }

// space is the designs that a problem allows, and maps genes to them.
// It is not safe for concurrent use.
type space struct {
	Problem
	// names are the codes as a scenario has them, and codes has a real one for each. They
	// differ only for random codes.
	names, codes []model.Code
	rates        []float64
	link         link
	beta         float64
	// held is what is not searched. Its Powers are nil if they are.
	held candidate
	// active lists the codes that may have a share.
	active []int
	levels int
	// maxLoad is the top of the load's range, or 0 if that is not searched.
	maxLoad float64

	// weakest is the root of the tree of power sets met so far, which has powerSets nodes.
	weakest   *powerSet
	powerSets int
}

func newSpace(p Problem) *space {
	s := &space{Problem: p, names: p.allowedCodes(), link: linkOf(p.Scenario), levels: p.Levels}
	s.beta = s.link.sureSINR
	for i, name := range s.names {
		code := p.sample(name)
		s.codes, s.rates, s.active = append(s.codes, code), append(s.rates, code.Rate()), append(s.active, i)
	}
	if p.HoldMix {
		for _, choice := range p.Scenario.Mix() {
			s.held.Mix = append(s.held.Mix, choice.Share)
		}
	} else if len(s.codes) == 1 {
		s.held.Mix = []float64{1}
	}
	switch {
	case p.Levels == 1:
		s.held.Powers = []float64{1}
	case p.Levels > 1 && p.HoldDelta:
		s.held.Delta = p.Scenario.Delta
	case p.Levels > 1:
	case p.HoldDelta:
		s.held.Powers, s.held.Delta = p.Scenario.Levels()
	default:
		s.held.Powers = slices.Compact(slices.Sorted(slices.Values(p.usablePowers())))
		slices.Reverse(s.held.Powers)
	}
	if s.levels = cmp.Or(len(s.held.Powers), p.Levels); s.levels == 1 {
		s.held.Delta = []float64{1}
	}
	return s
}

// narrowed returns a space with the given powers held, or the same space if they are
// nil. It shares no scratch with s.
func (s *space) narrowed(powers []float64) *space {
	n := *s
	n.weakest, n.powerSets = nil, 0
	if powers != nil {
		n.held.Powers = powers
	}
	return &n
}

// repair moves a design onto the rate, and within the budget, where the best ones lie.
func (s *space) repair(c *candidate) (excess float64) {
	rate, power := numeric.Dot(c.Mix, s.rates), numeric.Dot(c.Delta, c.Powers)
	budget := s.budget() * (1 - 1e-13)
	leastPower := power
	if s.held.Delta == nil {
		leastPower = c.Powers[s.levels-1]
	}
	if s.held.Mix == nil {
		want, towards := cmp.Or(s.Rate, min(rate, budget/leastPower)), s.active[0]
		if want > rate {
			towards = s.active[len(s.active)-1]
		}
		rate = shift(c.Mix, towards, rate, s.rates[towards], want)
	}
	if rate*power > budget && s.held.Delta == nil {
		power = shift(c.Delta, s.levels-1, power, leastPower, budget/rate)
	}
	return max(rate*power/budget-1-1e-11, 0)
}

// shift moves shares towards one entry, so that a mean goes from now to as near
// want as that entry's own value allows. It returns the new mean.
func shift(shares []float64, towards int, now, own, want float64) float64 {
	if now == want || now == own {
		return now
	}
	moved := min(max((want-now)/(own-now), 0), 1)
	floats.Scale(1-moved, shares)
	shares[towards] += moved
	return now + float64(moved*(own-now))
}

// discrete reports whether the threshold is a step function of the powers, with few steps.
func (s *space) discrete() bool { return s.link.sharp() && s.Scenario.Residual == 0 }
