package evolve

import (
	"context"
	"slices"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// findings is what the long-frame searches of one frontier pass on to those after them.
type findings struct {
	// outcomes holds what searchLevels returned.
	outcomes map[point][]outcome
	// latest is the design that was finished last, or nil.
	latest *Design
}

// point is a place on a frontier.
type point struct {
	budget, targetLoss float64
	levels             int
}

func pointOf(p Problem) point { return point{p.budget(), p.TargetLoss, p.Levels} }

func newFindings() *findings { return &findings{outcomes: map[point][]outcome{}} }

// borrow fits the latest design to p's budget, and climbs on from it if it then beats
// p's own outcome with as many levels. Otherwise it returns an empty outcome.
//
// It leaves designs of few levels alone. Their own search is thorough, and so a frontier
// of them does not depend on how its budgets are divided into shards.
func (f *findings) borrow(ctx context.Context, backend kernels.Backend, p Problem, own []outcome) (outcome, error) {
	if f.latest == nil || p.Levels == 0 {
		return outcome{}, nil
	}
	powers, _ := f.latest.Scenario.Levels()
	i := slices.IndexFunc(own, func(o outcome) bool { return len(o.Powers) == len(powers) })
	if i < 0 || len(powers) <= fewLevels {
		return outcome{}, nil
	}
	p.Levels, p.Progress = len(powers), nil
	l := newLongSearch(backend, p)
	start := l.adopted(f.latest.Scenario)
	leaders, err := l.challenge(run.Step(ctx, "start"), []candidate{own[i].candidate}, []candidate{start}, l.schedule().comparing)
	if err != nil || leaders[0].Fitness <= own[i].Fitness {
		return outcome{}, err
	}
	return l.finish(run.Step(ctx, "finish"), leaders[:1])
}
