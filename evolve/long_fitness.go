package evolve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// longSearch rates designs by density evolution: by their threshold or, where
// none can be lossless, by their throughput at a load that is searched too.
type longSearch struct {
	*space
	backend kernels.Backend
	users   []asymptotic.User // of each code

	expander asymptotic.Expander
	designs  []candidate
	excess   []float64
	batch    []kernels.Recursion
}

func newLongSearch(backend kernels.Backend, p Problem) *longSearch {
	l := &longSearch{space: newSpace(p), backend: backend}
	for _, code := range l.codes {
		l.users = append(l.users, asymptotic.UserOf(code))
	}
	lossy := func(c asymptotic.User) bool { return c.Edge[0] > 0 }
	lossless := slices.DeleteFunc(slices.Clone(l.active), func(i int) bool { return lossy(l.users[i]) })
	belowNoise := l.held.Powers != nil && l.rule().Allowance(slices.Min(l.held.Powers)) < 0
	if len(lossless) == 0 || belowNoise || len(lossless) < len(l.active) && (p.HoldMix || !l.affords(lossless)) {
		l.maxLoad = float64(l.levels + 1)
	} else {
		l.active = lossless
	}
	return l
}

// affords reports whether some mix of these codes meets the rate and the budget.
func (l *longSearch) affords(codes []int) bool {
	least, most := l.rates[codes[0]], l.rates[codes[len(codes)-1]]
	return (l.Rate == 0 || l.Rate >= least-1e-5 && l.Rate <= most+1e-5) && (l.MaxAvgPower == 0 || l.MaxAvgPower >= least*l.leastPower())
}

// narrowed is space.narrowed, and shares no scratch with l.
func (l *longSearch) narrowed(powers []float64, active []int) *longSearch {
	return &longSearch{space: l.space.narrowed(powers, active), backend: l.backend, users: l.users}
}

func (l *longSearch) rule() receiver.Rule { return receiver.NewRule(l.beta, l.Scenario.Noise) }

func (l *longSearch) diagram(powers []float64, detail asymptotic.Detail) *asymptotic.Diagram {
	rule := l.rule()
	if l.Scenario.Capture == model.Ideal {
		powers, rule = rule.Idealize(powers)
	}
	return asymptotic.NewDiagram(powers, rule, detail)
}

// powerPenalty is the fitness that a searched design pays for each factor e of power,
// so that no power is spent on gains that would not show.
const powerPenalty = 1e-6

func (l *longSearch) fitness(ctx context.Context, trials [][]float64, _ []float64) ([]float64, error) {
	for len(l.designs) < len(trials) {
		l.designs, l.batch, l.excess = append(l.designs, candidate{}), append(l.batch, kernels.Recursion{}), append(l.excess, 0)
	}
	for i, genes := range trials {
		var set *powerSet
		set, l.excess[i] = l.decode(genes, &l.designs[i])
		l.recursion(&l.batch[i], &l.designs[i], set)
	}
	solutions, err := l.backend.Evolve(ctx, l.batch[:len(trials)])
	if err != nil {
		return nil, err
	}
	fitness := make([]float64, len(trials))
	for i, solution := range solutions {
		c := &l.designs[i]
		if fitness[i] = solution.Threshold; l.maxLoad > 0 {
			f := 1 - math.Exp(-solution.FixedPoint)*numeric.Horner(l.batch[i].Slot, solution.FixedPoint)
			fitness[i] = c.Load
			for j, share := range c.Mix {
				fitness[i] -= c.Load * share * numeric.Horner(l.users[j].Loss, f)
			}
		}
		if fitness[i] -= l.penalty(c); l.excess[i] > 0 {
			fitness[i] = -l.excess[i]
		}
	}
	return fitness, nil
}

func (l *longSearch) penalty(c *candidate) float64 {
	if l.Levels == 0 {
		return 0
	}
	return powerPenalty * math.Log(floats.Prod(c.Powers))
}

func (l *longSearch) recursion(r *kernels.Recursion, c *candidate, set *powerSet) {
	r.Edge = r.Edge[:0]
	for i, share := range c.Mix {
		if share > 0 {
			r.Edge = asymptotic.Accumulate(r.Edge, l.users[i].Edge, share)
		}
	}
	// A fixed point is at most load·rate, and no threshold is above the number of levels.
	rate := floats.Dot(c.Mix, l.rates)
	r.Load, r.Reach = c.Load, min(float64(l.levels)*rate, 40)
	if c.Load > 0 {
		r.Reach = min(c.Load*rate*1.001, 200)
	}
	if set.diagram == nil {
		set.diagram = l.diagram(set.powers, searchDetail)
	}
	r.Slot = l.expander.Expand(r.Slot[:0], set.diagram, c.Delta, int(r.Reach+4*math.Sqrt(r.Reach))+12)
}
