package evolve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/theory"
)

// optimizeLong solves a valid problem for long frames.
func optimizeLong(ctx context.Context, backend kernels.Backend, p Problem, known *findings) (*Design, error) {
	outcomes, err := searchLevels(ctx, backend, p, known)
	if err == nil {
		var borrowed outcome
		borrowed, err = known.borrow(run.Step(ctx, "borrow"), backend, p, outcomes)
		outcomes = append(outcomes, borrowed)
	}
	s, goal, chooseErr := choose(p, outcomes)
	if chooseErr != nil {
		return nil, cmp.Or(err, chooseErr)
	}
	d, describeErr := describe(p, s, goal)
	if describeErr != nil {
		return nil, errors.Join(err, describeErr)
	}
	if err == nil && d.Goal == Load && d.Load == 0 {
		return nil, unreachable(p, s)
	}
	d.Partial = err != nil
	return d, err
}

// choose returns the best of the outcomes as printed, by the full analysis. Those for fewer
// levels are among them, so more levels never do worse.
func choose(p Problem, outcomes []outcome) (best model.Scenario, goal Goal, err error) {
	most := math.Inf(-1)
	for _, o := range outcomes {
		outclasses := func(other outcome) bool { return !other.missing() && other.less(0.03) > o.Fitness }
		if o.missing() || slices.ContainsFunc(outcomes, outclasses) {
			continue
		}
		l := newLongSearch(nil, p.withLevelsOf(o.candidate))
		for _, c := range slices.Concat([]candidate{o.candidate}, o.Known) {
			c.Mix, c.Delta = slices.Clone(c.Mix), slices.Clone(c.Delta)
			if l.repair(&c) > 0 {
				continue
			}
			s := l.printed(c)
			throughput, err := throughputOf(s, l.goal, p.TargetLoss)
			if err != nil {
				return best, goal, err
			}
			if throughput > most+1e-6 {
				best, goal, most = s, l.goal, throughput
			}
		}
	}
	if goal == "" {
		err = model.InputErrorf("max-avg-power", "no powers within it were found for what is held")
	}
	return best, goal, err
}

// unreachable says that even the best design, s, misses the target loss at any load.
func unreachable(p Problem, s model.Scenario) error {
	analysis, err := theory.Analyze(s)
	if err != nil {
		return err
	}
	least := analysis.Loss(0)
	return model.InputErrorf("target-loss", "no load reaches %g: the best design found loses %.2g even when a user is alone; a target of %.2g would be possible",
		p.TargetLoss, least, min(1.2*least, (1+least)/2))
}

// withLevelsOf returns the problem in whose space c lies, which may have fewer levels.
func (p Problem) withLevelsOf(c candidate) Problem {
	if p.Levels > 0 {
		p.Levels = len(c.Powers)
	}
	return p
}

// searchLevels returns the outcome for each number of levels up to p.Levels, or just the
// one if that number is fixed. On an error it returns those so far with it.
func searchLevels(ctx context.Context, backend kernels.Backend, p Problem, known *findings) (outcomes []outcome, err error) {
	if outcomes := known.outcomes[pointOf(p)]; outcomes != nil {
		return slices.Clone(outcomes), nil
	}
	var fewer outcome
	if p.Levels > 1 && !p.HoldDelta {
		smaller := p.stretch(0, 0.4)
		smaller.Levels--
		if outcomes, err = searchLevels(run.Step(ctx, "fewer"), backend, smaller, known); err != nil {
			return outcomes, err
		}
		p, fewer = p.stretch(0.4, 1), outcomes[len(outcomes)-1]
	}
	o, err := run.Once(run.Step(ctx, "search"), func(ctx context.Context) (outcome, error) {
		l := newLongSearch(backend, p)
		guess, err := l.losslessGuess(run.Step(ctx, "lossless"), known)
		if err != nil {
			return outcome{}, err
		}
		guesses := slices.DeleteFunc([]candidate{guess, l.papersDesign()}, candidate.missing)
		o, err := l.search(ctx, fewer, guesses)
		if !l.batched && l.size() > 0 {
			o.Known = guesses
		}
		return o, err
	})
	outcomes = append(outcomes, o)
	if err == nil {
		known.outcomes[pointOf(p)] = slices.Clone(outcomes)
	}
	return outcomes, err
}

// losslessGuess returns the design with the highest threshold as a start for a target loss,
// which it meets. It is missing unless linear programming finds that design cheaply.
func (l *longSearch) losslessGuess(ctx context.Context, known *findings) (candidate, error) {
	p := l.Problem
	p.TargetLoss, p.Progress = 0, nil
	if possible := p.Validate() == nil; !possible || l.goal != Load || l.size() == 0 {
		return candidate{}, nil
	}
	lossless := newLongSearch(l.backend, p)
	if !lossless.programmable() {
		return candidate{}, nil
	}
	outcomes, err := searchLevels(ctx, l.backend, p, known)
	if err != nil {
		return candidate{}, err
	}
	c := outcomes[len(outcomes)-1].candidate
	if c.missing() {
		return c, nil
	}
	// The target may allow single replicas too, which come first.
	c.Mix = append(make([]float64, len(l.codes)-len(c.Mix)), c.Mix...)
	return c, nil
}

// longFrameOptimum returns the best design with all of p's levels in long frames, with a
// share for each code that p allows. It is where a search for finite frames starts.
func longFrameOptimum(ctx context.Context, backend kernels.Backend, p Problem) (candidate, error) {
	outcomes, err := searchLevels(ctx, backend, p, newFindings())
	return outcomes[len(outcomes)-1].candidate, err
}
