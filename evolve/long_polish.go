package evolve

import (
	"context"
	"slices"

	"github.com/irsapc/irsapc/evolve/internal/mixlp"
	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/model"
)

// polish returns the best design near c, with its powers if those lie on steps. It may give
// up early on one that will not reach the bar. The result has no Mix if the powers do not
// fit the budget.
func (l *longSearch) polish(ctx context.Context, c candidate, bar float64, e effort) (candidate, error) {
	if l.programmable() {
		return l.polishByProgramme(c, bar, e), nil
	}
	return l.polishByEvolution(ctx, c, bar, e)
}

// polishByProgramme takes a few dozen slot functions where evolution takes thousands.
func (l *longSearch) polishByProgramme(c candidate, bar float64, e effort) candidate {
	var expander asymptotic.Expander
	diagram := l.diagram(c.Powers, e.detail)
	tuner := mixlp.Tuner{
		Series: func(delta []float64, reach float64) []float64 {
			return expander.Expand(nil, diagram, delta, termsFor(reach))
		},
		Repair: func(d mixlp.Design) bool {
			return l.repair(&candidate{Mix: d.Mix, Delta: d.Delta, Powers: c.Powers}) == 0
		},
		Edges: l.edges(), Rates: l.rates, Powers: c.Powers, Rate: l.reachableRate(), Budget: l.budget(),
		HoldMix: l.held.Mix != nil, HoldDelta: l.held.Delta != nil, Tolerance: e.tolerance, Bar: bar + l.penalty(&c),
	}
	best := tuner.Tune(mixlp.Design{Mix: c.Mix, Delta: c.Delta, Threshold: c.Fitness})
	return candidate{Mix: best.Mix, Delta: best.Delta, Powers: c.Powers, Fitness: best.Threshold - l.penalty(&c)}
}

// printed returns the scenario of a design as it is reported. Rounding Δ loses more than
// rounding the mix, so the mix is fitted to the rounded Δ.
func (l *longSearch) printed(c candidate) model.Scenario {
	if l.programmable() && l.held.Mix == nil && l.held.Delta == nil {
		c.Delta = l.roundDelta(c.Delta, longDecimals)
		fixed := l.narrowed(c.Powers)
		fixed.held.Delta = c.Delta
		if fitted := fixed.polishByProgramme(c, unfit, finishing); fitted.Mix != nil {
			c = fitted
		}
	}
	return l.rounded(c, longDecimals)
}

func (l *longSearch) polishByEvolution(ctx context.Context, c candidate, bar float64, e effort) (candidate, error) {
	near := l.narrowed(nil)
	if l.discrete() {
		near = l.narrowed(c.Powers)
	}
	genes := [][]float64{nil}
	if near.size() > 0 {
		genes = near.membersAround(c, 10+2*near.size(), e.radius, l.Seed)
	}
	hopeful := func(p *population) bool {
		best := slices.Max(p.Fitness)
		return p.Generation < 10 || best+(best-slices.Min(p.Fitness)) >= bar
	}
	return near.evolve(ctx, evolution{seed: l.Seed, generations: e.generations, tolerance: e.tolerance, after: hopeful}, genes)
}

// promising returns the starts that are worth a polish, judged as they stand.
func (l *longSearch) promising(ctx context.Context, starts []candidate, e effort) (best []candidate, err error) {
	if l.programmable() || len(starts) <= e.few {
		return starts, nil
	}
	var genes [][]float64
	for _, c := range starts {
		genes = append(genes, l.encode(c))
	}
	fitness, err := l.fitness(ctx, genes, nil)
	if err != nil {
		return nil, err
	}
	for _, i := range numeric.Descending(fitness)[:e.few] {
		best = append(best, starts[i])
	}
	return best, nil
}

// evolve returns the best design that descends from the genes, which has no Mix if none is within the budget.
func (l *longSearch) evolve(ctx context.Context, e evolution, genes [][]float64) (candidate, error) {
	e.fitness = l.fitness
	p, err := e.run(run.Step(ctx, "evolve"), genes)
	return l.fittest(p), err
}

func (l *longSearch) fittest(p population) (c candidate) {
	if p.Fitness == nil {
		return c
	}
	i := p.ranking()[0]
	if _, excess := l.decode(p.Genes[i], &c); excess > 0 {
		return candidate{}
	}
	c.Fitness = p.Fitness[i]
	return c
}

func (l *longSearch) edges() (edges [][]float64) {
	for _, user := range l.users {
		edges = append(edges, user.Edge)
	}
	return edges
}

// reachableRate returns the rate that is asked for, or 0. One that the codes miss by
// rounding is moved into their range.
func (l *longSearch) reachableRate() float64 {
	if l.Rate == 0 {
		return 0
	}
	return min(max(l.Rate, l.rates[0]), l.rates[len(l.rates)-1])
}

// bestMix solves the linear programme for the powers and shares of c.
func (l *longSearch) bestMix(slot *asymptotic.Slot, c candidate) (mixlp.Answer, error) {
	p := mixlp.Problem{Slot: slot, Edges: l.edges(), Rates: l.rates, MaxRate: l.budget() / numeric.Dot(c.Delta, c.Powers)}
	if l.Rate > 0 {
		p.MinRate, p.MaxRate = l.reachableRate(), l.reachableRate()
	}
	return p.Solve()
}
