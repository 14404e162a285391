package evolve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/run"
)

// climb is the state of a beam search over the powers.
type climb struct {
	// Leaders are the best designs so far, best first. No two are of one family.
	Leaders []candidate
	// Explored holds the powers whose neighbours have been tried.
	Explored [][]float64
}

// outOfReach is the share by which a design is too far behind the best to be explored.
const outOfReach = 0.015

// less returns the fitness that is worse than that of c by a share of it.
func (c candidate) less(share float64) float64 { return c.Fitness - float64(share*math.Abs(c.Fitness)) }

// climb moves the leaders to neighbouring steps of the powers, if there are any, until none
// can gain. On an error it returns the leaders so far with it.
func (l *longSearch) climb(ctx context.Context, leaders []candidate, e effort) ([]candidate, error) {
	state := climb{Leaders: leaders[:min(len(leaders), e.beam)]}
	if l.held.Powers != nil || !l.discrete() {
		return state.Leaders, nil
	}
	if _, err := run.Load(ctx, &state); err != nil {
		return leaders, err
	}
	tried := map[string]bool{}
	untried := func(powers []float64) (fresh [][]float64) {
		tried[notation.List(powers)] = true
		for _, neighbour := range l.neighbours(powers, e.leastMove) {
			if key := notation.List(neighbour); !tried[key] {
				tried[key], fresh = true, append(fresh, neighbour)
			}
		}
		return fresh
	}
	for _, powers := range state.Explored {
		untried(powers)
	}
	for len(state.Explored) < e.rounds {
		next := slices.IndexFunc(state.Leaders, func(c candidate) bool {
			return !slices.ContainsFunc(state.Explored, func(powers []float64) bool { return slices.Equal(powers, c.Powers) })
		})
		if next < 0 || state.Leaders[next].Fitness < state.Leaders[0].less(outOfReach) {
			break
		}
		from := state.Leaders[next]
		var starts []candidate
		for _, powers := range untried(from.Powers) {
			starts = append(starts, from)
			starts[len(starts)-1].Powers = powers
		}
		leaders, err := l.challenge(run.Step(ctx, len(state.Explored)), state.Leaders, starts, e)
		if err != nil {
			return state.Leaders, err
		}
		state = climb{leaders, append(state.Explored, from.Powers)}
		if err := run.Save(ctx, state); err != nil {
			return leaders, err
		}
		l.report(1 - 0.6/(1+float64(len(state.Explored))/float64(e.beam)))
	}
	return state.Leaders, nil
}

// challenge polishes the starts, and returns the leaders of them and of those so far.
// On an error it returns the leaders of what was finished with it.
func (l *longSearch) challenge(ctx context.Context, leaders, starts []candidate, e effort) ([]candidate, error) {
	starts, err := l.promising(ctx, starts, e)
	if err != nil {
		return leaders, err
	}
	found := make([]candidate, len(starts))
	err = run.Each(ctx, 0, len(starts), func(_, i int) error {
		bar := float64(unfit)
		if rival := slices.IndexFunc(leaders, l.familyOf(starts[i])); rival >= 0 {
			bar = leaders[rival].Fitness + e.leastGain
		} else if len(leaders) == e.beam {
			bar = leaders[e.beam-1].Fitness
		}
		if len(leaders) > 0 {
			bar = max(bar, leaders[0].less(2*outOfReach))
		}
		c, err := l.polish(run.Step(ctx, i), starts[i], bar, e)
		if c.Fitness > bar {
			found[i] = c
		}
		return err
	})
	return l.leadersOf(slices.Concat(leaders, found), e.beam), err
}

// leadersOf returns the best design of each family, for the n best families.
func (l *longSearch) leadersOf(designs []candidate, n int) (leaders []candidate) {
	slices.SortStableFunc(designs, func(a, b candidate) int { return cmp.Compare(b.Fitness, a.Fitness) })
	for _, c := range designs {
		if len(leaders) < n && c.Mix != nil && !slices.ContainsFunc(leaders, l.familyOf(c)) {
			leaders = append(leaders, c)
		}
	}
	return leaders
}

// familyOf returns a test for designs in which each level captures over as many replicas
// of the next as in c. Such designs are much alike, and would crowd out all others.
func (l *longSearch) familyOf(c candidate) func(candidate) bool {
	rows := l.capturesOf(c.Powers)
	return func(other candidate) bool {
		return slices.EqualFunc(rows, l.capturesOf(other.Powers), func(a, b []float64) bool { return a[0] == b[0] })
	}
}
