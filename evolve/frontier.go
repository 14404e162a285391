package evolve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// Tradeoff solves p for each budget of average power and each number of levels,
// and returns the [Frontier] of the designs. Levels may be nil to keep p.Levels.
// On an error it returns the designs that were finished with it.
func Tradeoff(ctx context.Context, backend kernels.Backend, p Problem, budgets []float64, levels []int) ([]Design, error) {
	if len(levels) == 0 {
		levels = []int{p.Levels}
	}
	var problems []Problem
	for _, p.Levels = range levels {
		for _, p.MaxAvgPower = range budgets {
			if err := p.Validate(); err != nil {
				return nil, err
			}
			problems = append(problems, p)
		}
	}
	designs, n := []Design{}, float64(len(problems))
	for i, problem := range problems {
		problem = problem.stretch(float64(i)/n, float64(i+1)/n)
		problem.MaxTime /= time.Duration(n)
		d, err := run.Once(run.Step(ctx, "design", i), func(ctx context.Context) (*Design, error) { return Optimize(ctx, backend, problem) })
		if err != nil {
			return Frontier(designs), err
		}
		designs = append(designs, *d)
	}
	return Frontier(designs), nil
}

// Frontier orders designs of one problem by Search.Levels and Search.MaxAvgPower.
// It replaces each by any better one that needs no more of either, so throughput
// never falls as the budget grows. Frontiers of parts join to that of the whole.
func Frontier(designs []Design) []Design {
	designs = slices.Clone(designs)
	slices.SortStableFunc(designs, func(a, b Design) int {
		return cmp.Or(cmp.Compare(a.Search.Levels, b.Search.Levels), cmp.Compare(a.Search.budget(), b.Search.budget()), better(a, b))
	})
	designs = slices.CompactFunc(designs, func(a, b Design) bool {
		return a.Search.Levels == b.Search.Levels && a.Search.MaxAvgPower == b.Search.MaxAvgPower
	})
	for i := range designs {
		d := &designs[i]
		for _, cheaper := range designs[:i] {
			if d.Search.allows(cheaper.Search) && better(cheaper, *d) < 0 {
				cheaper.Search.Levels, cheaper.Search.MaxAvgPower = d.Search.Levels, d.Search.MaxAvgPower
				*d = cheaper
			}
		}
	}
	return designs
}

// budget returns the limit on average power, which is infinite if there is none.
func (p Problem) budget() float64 { return cmp.Or(p.MaxAvgPower, math.Inf(1)) }

// allows reports whether p admits every answer to another problem of its frontier.
// Held powers are not among those that are searched, nor the other way round.
func (p Problem) allows(other Problem) bool {
	return other.budget() <= p.budget() && other.Levels <= p.Levels && (other.Levels == 0) == (p.Levels == 0)
}

// better is negative if a is the better design.
func better(a, b Design) int {
	return cmp.Or(cmp.Compare(b.Throughput, a.Throughput), cmp.Compare(a.AvgPower, b.AvgPower))
}
