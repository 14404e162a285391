package evolve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// finiteSearch looks by simulation for the highest load within a target loss.
type finiteSearch struct {
	*space
	backend kernels.Backend
	started time.Time
}

// phase is a stretch of evolution on one set of frames. Each takes fresh frames,
// so that no design lives on luck, and more of them, as the differences shrink.
type phase struct {
	frames      float64 // for each design, as a share of those of the confirmation
	generations int
	members     int
	done        float64 // the share of the whole work at its end
}

var phases = []phase{{0.0005, 8, 48, 0.03}, {0.002, 20, 32, 0.17}, {0.008, 11, 24, 0.38}, {0.025, 5, 16, 0.62}}

func optimizeFinite(ctx context.Context, backend kernels.Backend, p Problem) (d *Design, err error) {
	f := &finiteSearch{newSpace(p), backend, time.Now()}
	s, _ := f.typical()
	if longest := f.codes[len(f.codes)-1]; !p.HoldMix && longest.K() == 1 {
		s.Degrees, s.Codes = model.Degrees{longest.N(): 1}, nil
	} else if !p.HoldMix {
		s.Codes = model.Codes{longest: 1}
	}
	if err := s.ValidateFrames([]float64{f.highestLoad()}); err != nil {
		return nil, model.InputErrorf("slots", "%d slots are too many for a search by simulation with these degrees; leave out --target-loss to design for long frames", s.Slots)
	}
	if f.Frames, err = f.frames(ctx); err != nil {
		return nil, err
	}
	best, err := run.Once(run.Step(ctx, "search"), f.search)
	if best.Mix == nil || f.repair(&best) > 0 {
		return nil, cmp.Or(err, model.InputErrorf("max-avg-power", "no powers within it were found for what is held"))
	}
	d, describeErr := describe(f.Problem, f.rounded(best, finiteDecimals), Load)
	if describeErr != nil {
		return nil, describeErr
	}
	if err == nil {
		err = f.confirm(ctx, d, best.Fitness)
	}
	if bad := (*model.InputError)(nil); errors.As(err, &bad) {
		return nil, err
	}
	d.Partial = err != nil
	return d, err
}

// highestLoad is above any that the search can carry within the target.
func (f *finiteSearch) highestLoad() float64 {
	levels := float64(f.levels)
	if f.Scenario.Fading == model.Rayleigh {
		levels++
	}
	if f.Scenario.PathLoss > 0 {
		levels += 1 + min(-math.Log10(f.Scenario.MinGain), 8)
	}
	return (0.5 + 1.3*levels) / (1 - f.TargetLoss)
}

// grain returns the number of loads that are told apart in a unit of load. With fixed
// arrivals they are whole users.
func (f *finiteSearch) grain() float64 {
	if f.Scenario.Arrivals == model.Poisson {
		return 100 * float64(f.Scenario.Slots)
	}
	return float64(f.Scenario.Slots)
}

// onGrid rounds loads to the grain, in ascending order. The lowest has one user l
// frame or, with Poisson arrivals, just enough of them to resolve the target.
func (f *finiteSearch) onGrid(loads []float64) []float64 {
	least := math.Ceil(f.grain() / float64(f.Scenario.Slots) * min(leastFrames/f.TargetLoss/float64(f.Frames), 1))
	for i, load := range loads {
		loads[i] = max(math.Round(min(load, f.highestLoad())*f.grain()), least) / f.grain()
	}
	slices.Sort(loads)
	return slices.Compact(loads)
}

// loadsAround returns loads that are dense near the best so far, or spread over
// the whole range if that is 0. Under a cap on iterations each costs a decode.
func (f *finiteSearch) loadsAround(best float64) []float64 {
	loads := []float64{0, 0.2, 0.4, 0.6, 0.75, 0.85, 0.91, 0.95, 0.98, 1, 1.02, 1.05, 1.1}
	if f.Scenario.MaxIterations > 0 {
		loads = []float64{0.3, 0.85, 0.98, 1.08}
	}
	if best <= 0 {
		best, loads = f.highestLoad(), floats.Span(make([]float64, 2*len(loads)), 0, 1)
		floats.Mul(loads, loads)
	}
	floats.Scale(best, loads)
	return f.onGrid(append(loads, best+1/float64(f.Scenario.Slots)))
}

func (f *finiteSearch) race(part int, best float64) race {
	// The confirmation takes the problem's own seed, so none of these is that one.
	return race{f.backend, subSeed(f.Seed, part), f.loadsAround(best), f.TargetLoss}
}

func (f *finiteSearch) share(ofConfirmation float64) uint64 {
	return uint64(max(ofConfirmation*float64(f.Frames), 1))
}

// search returns the best design, with its estimated load as its fitness.
func (f *finiteSearch) search(ctx context.Context) (best candidate, err error) {
	genes := [][]float64{nil}
	if f.size() > 0 {
		// The step keeps the name that checkpoints know it by.
		if genes, err = run.Once(run.Step(ctx, "founders"), f.initialPopulation); err != nil {
			return best, err
		}
	}
	done := 0.0
	for i, ph := range phases {
		e := evolution{fitness: f.fitness(f.race(i, best.Fitness), f.share(ph.frames)), seed: subSeed(f.Seed, i), generations: ph.generations}
		e.after = func(p *population) bool {
			f.report(done + (ph.done-done)*float64(p.Generation)/float64(ph.generations))
			return f.MaxTime == 0 || time.Since(f.started).Seconds() < ph.done*f.MaxTime.Seconds()
		}
		p, err := e.run(run.Step(ctx, "phase", i), genes[:min(len(genes), ph.members)])
		if p.Fitness != nil {
			genes = nil
			for _, j := range p.ranking() {
				genes = append(genes, p.Genes[j])
			}
			f.decode(genes[0], &best)
			best.Fitness = slices.Max(p.Fitness)
		}
		// A loss several times the target at a single user will not be mended.
		if done = ph.done; err != nil || i > 0 && best.Fitness < -1.5 {
			return best, err
		}
	}
	return f.final(run.Step(ctx, "final"), genes, best)
}

// initialPopulation returns random designs, and some near the best
// one for long frames, which knows good powers and shares.
func (f *finiteSearch) initialPopulation(ctx context.Context) ([][]float64, error) {
	n := phases[0].members
	genes := f.randomMembers(n, f.Seed)
	long := f.Problem
	long.TargetLoss, long.Progress, long.Codes = 0, nil, f.codes
	if !f.discrete() || f.levels > 4 && f.Levels > 0 {
		return genes, nil
	}
	c, err := longFrameOptimum(ctx, f.backend, long)
	if err != nil {
		return nil, err
	}
	for i, member := range f.membersAround(c, n/2, 0.05, f.Seed) {
		if i%2 == 1 { // short frames want other degrees
			copy(f.split(member).mix, genes[i])
		}
		genes[i] = member
	}
	return genes, nil
}

func (f *finiteSearch) fitness(r race, frames uint64) fitnessFunc {
	return func(ctx context.Context, trials [][]float64, parents []float64) ([]float64, error) {
		fitness := slices.Repeat([]float64{unfit}, len(trials))
		var runners []*runner
		for i, genes := range trials {
			var c candidate
			if _, excess := f.decode(genes, &c); excess > 0 {
				fitness[i] = unfit/2 - min(excess, 1e6)
				continue
			}
			runners = append(runners, r.enter(i, f.scenario(c)))
		}
		if err := r.score(ctx, runners, frames, parents, fitness); err != nil {
			return nil, err
		}
		return fitness, nil
	}
}

// final races the fittest members, and means of them, in which their noise cancels.
func (f *finiteSearch) final(ctx context.Context, ranked [][]float64, best candidate) (candidate, error) {
	if f.size() == 0 {
		return best, nil
	}
	finalists := slices.Clone(ranked[:5])
	for _, n := range []int{4, 8, 16} {
		mean := make([]float64, f.size())
		for _, genes := range ranked[:n] {
			floats.AddScaled(mean, 1/float64(n), genes)
		}
		finalists = append(finalists, mean)
	}
	r, designs := f.race(len(phases), best.Fitness), make([]candidate, len(finalists))
	var runners []*runner
	for i, genes := range finalists {
		if _, excess := f.decode(genes, &designs[i]); excess == 0 {
			runners = append(runners, r.enter(i, f.rounded(designs[i], finiteDecimals)))
		}
	}
	if len(runners) == 0 {
		return best, nil
	}
	winner, load, err := r.winner(ctx, runners, f.share(0.06))
	if err != nil {
		return best, err
	}
	f.report(0.8)
	designs[winner.index].Fitness = load
	return designs[winner.index], nil
}
