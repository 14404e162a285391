package evolve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/evolve/internal/mixlp"
	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/run"
)

// search returns the best design for long frames. On an error it returns the
// best so far with it, which has no Mix if there is none.
//
// The powers make the landscape rugged, so several populations evolve apart.
// The best of them then tries the neighbouring powers one by one.
func (a *longSearch) search(ctx context.Context) (candidate, error) {
	if a.size() == 0 {
		var c candidate
		a.decode(nil, &c)
		return c, nil
	}
	islands := min(a.levels, 2)
	if a.held.Powers == nil {
		islands = []int{6, 16, 16, 8, 4, 2, 2}[a.levels-2] // a tall ladder is dear to judge
	}
	var finished atomic.Int64
	best, err := bestOf(ctx, "island", islands, func(ctx context.Context, i int) (candidate, error) {
		defer func() { a.report(0.8 * float64(finished.Add(1)) / float64(islands)) }()
		island, seed := a.narrowed(nil, nil), derive(a.Seed, i)
		c, err := island.evolve(ctx, island.scatter(min(16+5*a.size(), 90), seed), seed, 1e-4)
		if err != nil {
			return c, err
		}
		return island.polish(ctx, c)
	})
	for round := 0; err == nil && a.held.Powers == nil && round < 30/a.levels; round++ {
		neighbours := a.neighbours(best.Powers)
		var next candidate
		next, err = bestOf(run.Step(ctx, "climb", round), "neighbour", len(neighbours), func(ctx context.Context, i int) (candidate, error) {
			c := best
			c.Powers, c.Fitness = neighbours[i], hopeless
			return a.polish(ctx, c)
		})
		if next.Mix == nil || next.Fitness < best.Fitness+1e-7 {
			break
		}
		best = next
		a.report(1 - 0.2/float64(round+2))
	}
	return best, err
}

// bestOf runs n searches side by side.
func bestOf(ctx context.Context, name string, n int, search func(context.Context, int) (candidate, error)) (best candidate, err error) {
	found := make([]candidate, n)
	err = run.Each(ctx, 0, n, func(_, i int) (err error) {
		found[i], err = run.Once(run.Step(ctx, name, i), func(ctx context.Context) (candidate, error) { return search(ctx, i) })
		return err
	})
	for _, c := range found {
		if c.Mix != nil && (best.Mix == nil || c.Fitness > best.Fitness) {
			best = c
		}
	}
	return best, err
}

// evolve returns the best design that descends from the genes.
func (a *longSearch) evolve(ctx context.Context, genes [][]float64, seed uint64, settled float64) (c candidate, err error) {
	p, err := evolution{judge: a.judge, seed: seed, generations: 400, settled: settled}.run(run.Step(ctx, "evolve"), genes)
	if p.Fitness != nil {
		i := p.ranking()[0]
		a.decode(p.Genes[i], &c)
		c.Fitness = p.Fitness[i]
	}
	return c, err
}

// polish improves a design with its powers held. The linear programme finds
// which codes belong in the mix, and evolution then tunes those few with Δ.
func (a *longSearch) polish(ctx context.Context, c candidate) (candidate, error) {
	a = a.narrowed(c.Powers, nil)
	diagram := a.diagram(c.Powers, searchDetail)
	for round := range 6 {
		before, start, near := c.Fitness, c, a
		if a.held.Mix == nil && a.maxLoad == 0 {
			start.Delta, start.Mix = slices.Clone(c.Delta), slices.Clone(c.Mix)
			excess := a.repair(&start)
			if answer, err := a.bestMix(diagram.With(start.Delta), start); err == nil && excess == 0 {
				start.Mix, start.Fitness = answer.Shares, answer.Threshold-a.price(&start)
				if start.Fitness > c.Fitness {
					c = start
				}
			}
			if a.held.Delta != nil || round > 0 && c.Fitness < before+1e-6 {
				break
			}
			near = a.narrowed(nil, a.support(start.Mix))
		} else if round > 0 {
			break
		}
		genes := [][]float64{nil}
		if near.size() > 0 {
			genes = near.around(start, 12+4*near.size(), 0.05, derive(a.Seed, round))
		}
		settled := 1e-7
		if a.maxLoad > 0 {
			settled = 1e-12 // a smooth peak, whose place shows only in the last digits
		}
		tuned, err := near.evolve(run.Step(ctx, "polish", round), genes, derive(a.Seed, round), settled)
		if tuned.Mix != nil && tuned.Fitness > c.Fitness {
			c = tuned
		}
		if err != nil {
			return c, err
		}
	}
	return c, nil
}

// support returns the codes of a mix. Where the rate is limited it adds those
// beside them, since then the best mix slides from one to the next as Δ changes.
func (a *longSearch) support(mix []float64) (codes []int) {
	limited := a.MaxAvgPower > 0 || a.Rate > 0
	for j, i := range a.active {
		used := func(j int) bool { return j >= 0 && j < len(a.active) && mix[a.active[j]] > 1e-9 }
		if used(j) || limited && (j == 0 || used(j-1) || used(j+1)) {
			codes = append(codes, i)
		}
	}
	return codes
}

// bestMix solves the linear programme for the powers and shares of c.
func (a *longSearch) bestMix(slot *asymptotic.Slot, c candidate) (mixlp.Answer, error) {
	p := mixlp.Problem{Slot: slot, Rates: a.rates, MaxRate: cmp.Or(a.MaxAvgPower, math.Inf(1)) * (1 - 1e-13) / floats.Dot(c.Delta, c.Powers)}
	if a.Rate > 0 {
		p.MinRate = min(max(a.Rate, a.rates[0]), a.rates[len(a.rates)-1])
		p.MaxRate = p.MinRate
	}
	for _, user := range a.users {
		p.Edges = append(p.Edges, user.Edge)
	}
	return p.Solve()
}

// neighbours returns the ladders in which one level is a rung or two higher or lower.
// The levels above it keep their power, or their ratio to it.
func (a *longSearch) neighbours(powers []float64) (found [][]float64) {
	add := func(powers []float64) {
		var genes []float64
		for _, power := range slices.Backward(powers[:a.levels-1]) {
			// Each gene is relative to the level below as it has been snapped.
			genes = append(genes, a.powerGene(power, a.ladder(genes).powers[0]))
		}
		found = append(found, a.ladder(genes).powers)
	}
	for i := range a.levels - 1 {
		below := &ladder{powers: powers[i+1:]}
		up, down := powers[i], powers[i]
		for range 2 {
			_, up = below.rung(up, a.beta, a.Scenario.Noise)
			down, _ = below.rung(down*(1-2e-5), a.beta, a.Scenario.Noise)
			for _, power := range []float64{min(up, 1e30), down} {
				moved := slices.Clone(powers)
				moved[i] = power
				add(moved)
				floats.Scale(power/powers[i], moved[:i])
				add(moved)
			}
		}
	}
	slices.SortFunc(found, slices.Compare)
	return slices.DeleteFunc(slices.CompactFunc(found, slices.Equal), func(other []float64) bool { return slices.Equal(other, powers) })
}
