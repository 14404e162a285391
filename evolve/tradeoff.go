package evolve

import (
	"context"
	"errors"
	"time"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// Tradeoff solves p for each budget of average power and each number of levels,
// and returns the [Frontier] of the designs. A budget of 0 is no limit, and levels may be
// nil to keep p.Levels. MaxTime is for the whole. On an error it returns the designs that
// were finished with it.
//
// Each design is at least as good as that of [Optimize]. With more than four levels it may
// be better, since the search then tries the design of the budget before it too.
func Tradeoff(ctx context.Context, backend kernels.Backend, p Problem, budgets []float64, levels []int) ([]Design, error) {
	if backend == nil {
		return nil, errNoBackend
	}
	problems, err := p.withOrderlyProgress().grid(budgets, levels)
	if err != nil {
		return nil, err
	}
	designs, known, started, n := []Design{}, newFindings(), time.Now(), len(problems)
	for i, problem := range problems {
		problem = problem.stretch(float64(i)/float64(n), float64(i+1)/float64(n))
		if p.MaxTime > 0 {
			problem.MaxTime = max(p.MaxTime/time.Duration(n), 1)
		}
		if p.MaxTime > 0 && !p.finiteFrames() { // which may end early, and leave time to the rest
			problem.MaxTime = max(problem.MaxTime, (p.MaxTime-time.Since(started))/time.Duration(n-i))
		}
		d, err := run.Once(run.Step(ctx, "design", i), func(ctx context.Context) (*Design, error) {
			d, err := optimizeInTime(ctx, backend, problem, known)
			if err == nil && d.Partial {
				return d, errOutOfTime
			}
			return d, err
		})
		if errors.Is(err, errTooShort) {
			return Frontier(designs), p.tooShort()
		}
		if err != nil && !errors.Is(err, errOutOfTime) {
			return Frontier(designs), err
		}
		if d, err = refreshed(problem, d); err != nil {
			return Frontier(designs), err
		}
		designs, known.latest = append(designs, *d), d
	}
	return Frontier(designs), nil
}

// refreshed adds the figures that a design for long frames lacks if an older release saved it.
func refreshed(p Problem, d *Design) (*Design, error) {
	if p.finiteFrames() || d.ResidualThroughput != nil || !hasResidualTrial(d.Scenario) {
		return d, nil
	}
	return describe(p, d.Scenario, d.Goal)
}

// errOutOfTime keeps a partial design from being saved as a finished step.
var errOutOfTime = errors.New("out of time")

// grid returns a valid problem for each number of levels and each budget.
func (p Problem) grid(budgets []float64, levels []int) (problems []Problem, err error) {
	if len(levels) == 0 {
		levels = []int{p.Levels}
	}
	for _, p.Levels = range levels {
		for _, p.MaxAvgPower = range budgets {
			if err := p.Validate(); err != nil {
				return nil, err
			}
			problems = append(problems, p.completed())
		}
	}
	return problems, nil
}
