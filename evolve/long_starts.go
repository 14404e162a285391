package evolve

import (
	"context"
	"slices"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// fewLevels is the most levels for which evolution from random designs is worth its
// time. With more, the designs grown from one level fewer are ahead of it.
const fewLevels = 4

// starts returns the designs that a search starts from. On an error it returns the best
// so far with it, best first.
func (l *longSearch) starts(ctx context.Context, fewer outcome, guesses []candidate) ([]candidate, error) {
	islands := 0
	if l.levels <= fewLevels || len(fewer.RunnersUp) == 0 {
		islands = l.schedule().islands
	}
	starts, err := l.savedStarts(ctx, islands)
	if err != nil {
		return nil, err
	}
	starts = append(starts, guesses...)
	if islands > 0 {
		evolved, err := l.islands(ctx)
		if err != nil {
			return l.leadersOf(evolved, 1), err
		}
		starts = append(starts, evolved...)
	}
	for _, c := range fewer.designs() {
		starts = append(starts, l.grown(c)...)
	}
	return slices.DeleteFunc(starts, candidate.missing), nil
}

// islands returns the best designs of populations that evolve apart.
func (l *longSearch) islands(ctx context.Context) ([]candidate, error) {
	plan := l.schedule()
	found := make([]candidate, plan.islands)
	err := inLockStep(l.backend, plan.islands, func(backend kernels.Backend, i int) (err error) {
		island, seed := l.narrowed(nil), subSeed(l.Seed, i)
		island.backend = backend
		found[i], err = run.Once(run.Step(ctx, "island", i), func(ctx context.Context) (candidate, error) {
			e := evolution{seed: seed, generations: plan.generations, tolerance: 1e-3}
			return island.evolve(ctx, e, island.randomMembers(min(16+5*l.size(), plan.members), seed))
		})
		return err
	})
	return found, err
}

// savedStarts returns the designs in a checkpoint of release 0.1.0, which had more islands
// than those that this search goes on with, and a step for each neighbour of its climb.
func (l *longSearch) savedStarts(ctx context.Context, ownIslands int) (found []candidate, err error) {
	var steps []context.Context
	for round := range 15 {
		for i := range 8 * l.levels {
			steps = append(steps, run.Step(run.Step(ctx, "climb", round), "neighbour", i))
		}
	}
	for i := ownIslands; i < mostIslands; i++ {
		var p population
		island := run.Step(ctx, "island", i)
		if _, err := run.Load(run.Step(run.Step(island, "work"), "evolve"), &p); err != nil {
			return nil, err
		}
		steps, found = append(steps, island), append(found, l.fittest(p))
	}
	for _, step := range steps {
		var c candidate
		if _, err := run.Load(step, &c); err != nil {
			return nil, err
		}
		found = append(found, c)
	}
	return found, nil
}

// papersDesign returns the paper's design for this number of levels, with whatever is
// held in place of its own. It is missing if the paper has none.
func (l *longSearch) papersDesign() candidate {
	names := []string{"irsa", "irsa-dpc", "irsa-3pc"}
	if l.levels > len(names) {
		return candidate{}
	}
	paper, _ := model.Scheme(names[l.levels-1])
	if l.codes[0].K() > 1 { // the scenario's own codes are the published ones, if any are
		paper.Degrees, paper.Codes = nil, l.Scenario.Codes
	}
	return l.adopted(paper)
}

// adopted returns the design of the space that is nearest to a scenario. It is missing
// unless that has as many levels.
func (l *longSearch) adopted(s model.Scenario) candidate {
	powers, delta := s.Levels()
	if len(powers) != l.levels {
		return candidate{}
	}
	c := candidate{Mix: make([]float64, len(l.codes)), Delta: delta, Powers: l.held.Powers, Load: l.maxLoad / 2, Fitness: 1}
	for _, i := range l.active {
		c.Mix[i] = s.Codes[l.names[i]]
		if l.codes[i].K() == 1 {
			c.Mix[i] += s.Degrees[l.codes[i].N()]
		}
	}
	normalize(c.Mix, l.active[0])
	if l.held.Mix != nil {
		c.Mix = l.held.Mix
	}
	if l.held.Delta != nil {
		c.Delta = l.held.Delta
	}
	if c.Powers == nil {
		c.Powers = l.topped([]float64{1}, powers[:len(powers)-1]...)
	}
	return c
}
