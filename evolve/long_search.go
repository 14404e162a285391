package evolve

import (
	"context"
	"slices"

	"github.com/irsapc/irsapc/internal/run"
)

// outcome is the best design of a search. The runners-up are further starts for a
// search with one more level.
type outcome struct {
	candidate
	RunnersUp []candidate `json:",omitempty"`
	// Known holds designs that the answer must not be worse than, if the search rated
	// designs too coarsely to be sure of that.
	Known []candidate `json:",omitempty"`
}

func outcomeOf(leaders []candidate) outcome {
	if len(leaders) == 0 {
		return outcome{}
	}
	return outcome{candidate: leaders[0], RunnersUp: leaders[1:]}
}

// designs returns all that the outcome holds, best first.
func (o outcome) designs() []candidate {
	if o.Mix == nil {
		return nil
	}
	return slices.Concat([]candidate{o.candidate}, o.RunnersUp)
}

// search returns the best design for long frames. It grows the designs of fewer, which have
// one level less, and tries the guesses. On an error it returns the best so far with it.
//
// The powers make the landscape rugged, so it starts from many designs, and the best of
// them climb from one set of powers to the next.
func (l *longSearch) search(ctx context.Context, fewer outcome, guesses []candidate) (outcome, error) {
	if l.size() == 0 && l.Levels == 0 {
		var c candidate
		l.decode(nil, &c)
		return outcome{candidate: c}, nil
	}
	e := l.schedule().comparing
	starts, err := l.starts(ctx, fewer, guesses)
	if err != nil {
		return outcomeOf(starts), err
	}
	l.report(0.2)
	leaders, err := run.Once(run.Step(ctx, "leaders"), func(ctx context.Context) ([]candidate, error) {
		// The first few set a bar, below which the rest are given up early.
		few := min(len(starts), mostIslands)
		leaders, err := l.challenge(run.Step(ctx, "first"), nil, starts[:few], e)
		if err != nil {
			return leaders, err
		}
		return l.challenge(run.Step(ctx, "rest"), leaders, starts[few:], e)
	})
	if err == nil {
		leaders, err = l.climb(run.Step(ctx, "beam"), leaders, e)
	}
	if err != nil {
		return outcomeOf(leaders), err
	}
	return l.finish(run.Step(ctx, "finish"), leaders)
}

// finish looks at the leaders in full, and lets the best climb on by gains that did not show before.
func (l *longSearch) finish(ctx context.Context, leaders []candidate) (outcome, error) {
	e := l.schedule().finishing
	best, err := run.Once(run.Step(ctx, "leaders"), func(ctx context.Context) ([]candidate, error) {
		return l.challenge(ctx, nil, leaders, e)
	})
	if err != nil {
		return outcomeOf(leaders), err
	}
	best, err = l.climb(run.Step(ctx, "beam"), best, e)
	return outcomeOf(slices.Concat(best, leaders)), err
}
