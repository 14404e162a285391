package evolve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/irsapc/irsapc/evolve/internal/patterns"
	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/run"
)

// The efforts of a search for patterns: to see whether other powers promise anything, to
// compare designs, and to finish the best.
var (
	screeningPatterns = patterns.Effort{Detail: asymptotic.SearchDetail, Rounds: 3, Radius: 0.05, LeastGain: 5e-4}
	comparingPatterns = patterns.Effort{Detail: asymptotic.SearchDetail, Rounds: 50, Radius: 0.05, LeastGain: 4e-5}
	pruningPatterns   = patterns.Effort{Detail: asymptotic.SearchDetail, Rounds: 10, Radius: 0.03, LeastGain: 4e-5}
	finishingPatterns = patterns.Effort{Detail: asymptotic.Detail{Count: 48, Steps: 50_000}, Rounds: 12, Radius: 0.004, LeastGain: 1e-5, Closed: true}
)

// search returns the best patterns. On an error it returns the best so far with it.
func (j *jointSearch) search(ctx context.Context) (patterns.Design, error) {
	best, err := j.fit(run.Step(ctx, "fit"), j.start)
	const mostRounds = 12
	tried := map[string]bool{notation.List(best.Powers): true}
	for round := 0; err == nil && j.held.Powers == nil && best.Figure > 0 && round < mostRounds; round++ {
		j.report(0.9 - 0.8/float64(round+1))
		starts := slices.DeleteFunc(j.moves(best), func(d patterns.Design) bool {
			key := notation.List(d.Powers)
			seen := tried[key]
			tried[key] = true
			return seen
		})
		var next patterns.Design
		if next, err = j.challenge(run.Step(ctx, "move", round), starts); next.Figure < best.Figure*(1+1e-4) {
			break
		}
		best = next
	}
	if err != nil || best.Figure == 0 {
		return best, err
	}
	if best, err = j.fit(run.Step(ctx, "refit"), best); err != nil {
		return best, err
	}
	if best, err = j.problem.Prune(ctx, best, pruningPatterns); err != nil {
		return best, err
	}
	return j.problem.Improve(ctx, best, finishingPatterns)
}

// fit returns the best mix on the powers of a start. Where it ends depends on how far its
// first steps reach, so it tries several.
func (j *jointSearch) fit(ctx context.Context, start patterns.Design) (patterns.Design, error) {
	radii := []float64{0.02, 0.08, 0.25, 1}
	found, err := improveEach(ctx, len(radii), func(ctx context.Context, i int) (patterns.Design, error) {
		e, from := comparingPatterns, start
		if e.Radius = radii[i]; i > 0 {
			from.Figure = 0 // which takes the first step even if that is downhill
		}
		return j.problem.Improve(ctx, from, e)
	})
	if found[0].Figure < start.Figure {
		return start, err
	}
	return found[0], err
}

// challenge returns the best design that comes of the most promising starts.
func (j *jointSearch) challenge(ctx context.Context, starts []patterns.Design) (patterns.Design, error) {
	const finalists = 4
	for stage, e := range []patterns.Effort{screeningPatterns, comparingPatterns} {
		found, err := improveEach(run.Step(ctx, stage), len(starts), func(ctx context.Context, i int) (patterns.Design, error) {
			return j.problem.Improve(ctx, starts[i], e)
		})
		if err != nil || len(found) == 0 {
			return patterns.Design{}, err
		}
		starts = found[:min(len(found), finalists)]
	}
	return starts[0], nil
}

// improveEach runs n improvements side by side, and returns their designs, best first.
func improveEach(ctx context.Context, n int, improve func(context.Context, int) (patterns.Design, error)) ([]patterns.Design, error) {
	found := make([]patterns.Design, n)
	err := run.Each(ctx, 0, n, func(_, i int) (err error) {
		found[i], err = run.Once(run.Step(ctx, i), func(ctx context.Context) (patterns.Design, error) { return improve(ctx, i) })
		return err
	})
	slices.SortStableFunc(found, func(a, b patterns.Design) int { return cmp.Compare(b.Figure, a.Figure) })
	return found, err
}

// moves returns the patterns of d on other powers nearby, and with one more level if that is allowed.
func (j *jointSearch) moves(d patterns.Design) (moved []patterns.Design) {
	for _, powers := range j.nearbyPowers(d.Powers) {
		moved = append(moved, patterns.Design{Powers: powers, Mix: d.Mix})
	}
	if len(d.Powers) == j.levels || j.HoldDelta {
		return moved
	}
	for i, power := range d.Powers {
		mix := slices.Clone(d.Mix)
		for k := range mix {
			mix[k].Counts = slices.Insert(slices.Clone(mix[k].Counts), i, 0)
		}
		targets := []float64{j.beta * (power + j.Scenario.Noise), j.beta * (2*power + j.Scenario.Noise)}
		if i > 0 {
			targets = append(targets, math.Sqrt(power*d.Powers[i-1]))
		}
		for _, target := range targets {
			moved = append(moved, patterns.Design{Powers: j.topped(j.topped(d.Powers[i:], target), d.Powers[:i]...), Mix: mix})
		}
	}
	return moved
}

// nearbyPowers moves one level, alone or with those above it.
func (j *jointSearch) nearbyPowers(powers []float64) (found [][]float64) {
	if j.discrete() {
		return j.neighbours(powers, 0.015)
	}
	for i := range len(powers) - 1 {
		for _, factor := range []float64{0.8, 0.95, 1.05, 1.25} {
			targets := slices.Clone(powers[:len(powers)-1])
			for k := i; k >= 0; k-- {
				if targets[k] *= factor; k == i || k == 0 {
					found = append(found, j.topped([]float64{1}, targets...))
				}
			}
		}
	}
	return distinct(found)
}
