package evolve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// race simulates designs on the same frames and at the same loads, so that luck
// mostly cancels when they are compared.
type race struct {
	backend kernels.Backend
	seed    uint64
	loads   []float64 // ascending
	target  float64
}

// runner is a design in a race.
type runner struct {
	index    int
	scenario model.Scenario
	lost     []float64 // at each load
	users    []float64
}

// advance simulates the frames from first up to end for every runner.
func (r race) advance(ctx context.Context, runners []*runner, first, end uint64) error {
	if len(runners) == 0 {
		return nil
	}
	state := struct {
		Next        uint64
		Lost, Users [][]float64
	}{Next: first}
	jobs := make([]kernels.Job, len(runners))
	for i, run := range runners {
		jobs[i] = kernels.Job{Scenario: run.scenario, Loads: r.loads, Seed: r.seed}
		state.Lost, state.Users = append(state.Lost, run.lost), append(state.Users, run.users)
	}
	ctx = run.Step(ctx, "frames", first)
	if _, err := run.Load(ctx, &state); err != nil {
		return err
	}
	pace := run.NewSlicer(float64(len(runners)*jobs[0].Scenario.Slots) * slices.Max(r.loads))
	for state.Next < end {
		start, count := time.Now(), min(pace.Next(time.Hour), end-state.Next)
		for i := range jobs {
			jobs[i].First, jobs[i].Count = state.Next, count
		}
		results, err := r.backend.Frames(ctx, jobs)
		if err != nil {
			return err
		}
		for i, tallies := range results {
			for j, tally := range tallies {
				state.Lost[i][j] += float64(tally.Lost)
				state.Users[i][j] += float64(tally.Users)
			}
		}
		state.Next += count
		pace.Took(count, time.Since(start))
		if err := run.Save(ctx, state); err != nil {
			return err
		}
	}
	for i, run := range runners {
		run.lost, run.users = state.Lost[i], state.Users[i]
	}
	return nil
}

func (r race) enter(index int, s model.Scenario) *runner {
	return &runner{index, s, make([]float64, len(r.loads)), make([]float64, len(r.loads))}
}

// carried estimates the load at which a runner's loss crosses the target, between
// the loads and on a logarithmic scale. If even the lowest load loses too much, it
// is negative, and the more so the greater that loss.
func (r race) carried(run *runner, target float64) float64 {
	before := 0.0
	for j, load := range r.loads {
		// A tenth of a user keeps the logarithm finite.
		over := math.Log(max(run.lost[j], min(0.1, run.users[j]*target/2)) / max(run.users[j], 1) / target)
		switch {
		case run.users[j] == 0:
			over = -1
		case over > 0 && j == 0:
			return -over
		case over > 0:
			return r.loads[j-1] + (load-r.loads[j-1])*before/(before-over)
		}
		before = over
	}
	return r.loads[len(r.loads)-1] * (1 - before/100)
}

// score sets the fitness of the runners, and spends its frames in three stages. After each, it drops
// the runners that would miss their parent's load even with a good deal of luck.
func (r race) score(ctx context.Context, runners []*runner, frames uint64, parents, fitness []float64) error {
	done := uint64(0)
	for _, end := range []uint64{frames / 8, frames / 3} {
		if parents == nil || end == done {
			continue
		}
		if err := r.advance(ctx, runners, done, end); err != nil {
			return err
		}
		done = end
		// The fewer bursts so many frames should show, the more a runner is forgiven.
		lenient := r.target * (1 + 1/math.Sqrt(float64(end)*r.target))
		runners = slices.DeleteFunc(runners, func(run *runner) bool { return r.carried(run, lenient) < parents[run.index] })
	}
	if err := r.advance(ctx, runners, done, frames); err != nil {
		return err
	}
	for _, run := range runners {
		fitness[run.index] = r.carried(run, r.target)
	}
	return nil
}

// winner halves the field and doubles the frames until one is left.
func (r race) winner(ctx context.Context, runners []*runner, frames uint64) (best *runner, load float64, err error) {
	for done := uint64(0); ; done, frames = frames, 2*frames {
		if err := r.advance(ctx, runners, done, frames); err != nil {
			return nil, 0, err
		}
		slices.SortStableFunc(runners, func(a, b *runner) int { return cmp.Compare(r.carried(b, r.target), r.carried(a, r.target)) })
		if runners = runners[:(len(runners)+1)/2]; len(runners) == 1 {
			return runners[0], r.carried(runners[0], r.target), nil
		}
	}
}
