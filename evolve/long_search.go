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
	"github.com/irsapc/irsapc/kernels"
)

// longFrameOptimum returns the best design for p in long frames, with a share for each
// code that p allows. It is where a search for finite frames starts.
func longFrameOptimum(ctx context.Context, backend kernels.Backend, p Problem) (candidate, error) {
	return newLongSearch(backend, p).search(ctx)
}

// search returns the best design for long frames. On an error it returns the
// best so far with it, which has no Mix if there is none.
//
// The powers make the landscape rugged, so several populations evolve apart.
// The best of them then tries the neighbouring powers one by one.
func (l *longSearch) search(ctx context.Context) (candidate, error) {
	if l.size() == 0 {
		var c candidate
		l.decode(nil, &c)
		return c, nil
	}
	islands := min(l.levels, 2)
	if l.held.Powers == nil {
		islands = []int{6, 16, 16, 8, 4, 2, 2}[l.levels-2] // many levels are dear to evaluate
	}
	var finished atomic.Int64
	best, err := bestOf(ctx, "island", islands, func(ctx context.Context, i int) (candidate, error) {
		defer func() { l.report(0.8 * float64(finished.Add(1)) / float64(islands)) }()
		island, seed := l.narrowed(nil, nil), subSeed(l.Seed, i)
		c, err := island.evolve(ctx, island.randomMembers(min(16+5*l.size(), 90), seed), seed, 1e-4)
		if err != nil {
			return c, err
		}
		return island.polish(ctx, c)
	})
	for round := 0; err == nil && l.held.Powers == nil && round < 30/l.levels; round++ {
		neighbours := l.neighbours(best.Powers)
		var next candidate
		next, err = bestOf(run.Step(ctx, "climb", round), "neighbour", len(neighbours), func(ctx context.Context, i int) (candidate, error) {
			c := best
			c.Powers, c.Fitness = neighbours[i], unfit
			return l.polish(ctx, c)
		})
		if next.Mix == nil || next.Fitness < best.Fitness+1e-7 {
			break
		}
		best = next
		l.report(1 - 0.2/float64(round+2))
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
func (l *longSearch) evolve(ctx context.Context, genes [][]float64, seed uint64, tolerance float64) (c candidate, err error) {
	p, err := evolution{fitness: l.fitness, seed: seed, generations: 400, tolerance: tolerance}.run(run.Step(ctx, "evolve"), genes)
	if p.Fitness != nil {
		i := p.ranking()[0]
		l.decode(p.Genes[i], &c)
		c.Fitness = p.Fitness[i]
	}
	return c, err
}

// polish improves a design with its powers held. The linear programme finds
// which codes belong in the mix, and evolution then tunes those few with Δ.
func (l *longSearch) polish(ctx context.Context, c candidate) (candidate, error) {
	l = l.narrowed(c.Powers, nil)
	diagram := l.diagram(c.Powers, searchDetail)
	for round := range 6 {
		before, start, near := c.Fitness, c, l
		if l.held.Mix == nil && l.maxLoad == 0 {
			start.Delta, start.Mix = slices.Clone(c.Delta), slices.Clone(c.Mix)
			excess := l.repair(&start)
			if answer, err := l.bestMix(diagram.With(start.Delta), start); err == nil && excess == 0 {
				start.Mix, start.Fitness = answer.Shares, answer.Threshold-l.penalty(&start)
				if start.Fitness > c.Fitness {
					c = start
				}
			}
			if l.held.Delta != nil || round > 0 && c.Fitness < before+1e-6 {
				break
			}
			near = l.narrowed(nil, l.support(start.Mix))
		} else if round > 0 {
			break
		}
		genes := [][]float64{nil}
		if near.size() > 0 {
			genes = near.membersAround(start, 12+4*near.size(), 0.05, subSeed(l.Seed, round))
		}
		tolerance := 1e-7
		if l.maxLoad > 0 {
			tolerance = 1e-12 // a smooth peak, whose place shows only in the last digits
		}
		tuned, err := near.evolve(run.Step(ctx, "polish", round), genes, subSeed(l.Seed, round), tolerance)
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
func (l *longSearch) support(mix []float64) (codes []int) {
	limited := l.MaxAvgPower > 0 || l.Rate > 0
	for j, i := range l.active {
		used := func(j int) bool { return j >= 0 && j < len(l.active) && mix[l.active[j]] > 1e-9 }
		if used(j) || limited && (j == 0 || used(j-1) || used(j+1)) {
			codes = append(codes, i)
		}
	}
	return codes
}

// bestMix solves the linear programme for the powers and shares of c.
func (l *longSearch) bestMix(slot *asymptotic.Slot, c candidate) (mixlp.Answer, error) {
	p := mixlp.Problem{Slot: slot, Rates: l.rates, MaxRate: cmp.Or(l.MaxAvgPower, math.Inf(1)) * (1 - 1e-13) / floats.Dot(c.Delta, c.Powers)}
	if l.Rate > 0 {
		p.MinRate = min(max(l.Rate, l.rates[0]), l.rates[len(l.rates)-1])
		p.MaxRate = p.MinRate
	}
	for _, user := range l.users {
		p.Edges = append(p.Edges, user.Edge)
	}
	return p.Solve()
}

// neighbours returns the powers in which one level is a capture step or two higher or lower.
// The levels above it keep their power, or their ratio to it.
func (l *longSearch) neighbours(powers []float64) (found [][]float64) {
	add := func(powers []float64) {
		var genes []float64
		for _, power := range slices.Backward(powers[:l.levels-1]) {
			// Each gene is relative to the level below as it has been snapped.
			genes = append(genes, l.powerGene(power, l.decodePowers(genes).powers[0]))
		}
		found = append(found, l.decodePowers(genes).powers)
	}
	for i := range l.levels - 1 {
		below := &powerSet{powers: powers[i+1:]}
		up, down := powers[i], powers[i]
		for range 2 {
			_, up = below.captureStep(up, l.beta, l.Scenario.Noise)
			down, _ = below.captureStep(down*(1-2e-5), l.beta, l.Scenario.Noise)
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
