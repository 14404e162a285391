package evolve

import (
	"context"
	"errors"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// Optimize returns the best design that it finds. The same problem gives the same
// design on every back end and, for long frames, on every processor.
// If ctx ends or the back end fails, it returns the error
// together with the best design so far, if there is one, marked as partial.
func Optimize(ctx context.Context, backend kernels.Backend, p Problem) (*Design, error) {
	if backend == nil {
		return nil, errNoBackend
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	d, err := optimizeInTime(ctx, backend, p.completed().withOrderlyProgress(), newFindings())
	if errors.Is(err, errTooShort) {
		return nil, p.tooShort()
	}
	return d, err
}

var errTooShort = errors.New("the time was up before there was a design")

func (p Problem) tooShort() error {
	return model.InputErrorf("max-time", "%v was too short to find a design; allow a few seconds for each budget", p.MaxTime)
}

// optimizeInTime is optimize, but stops a search for long frames at p.MaxTime.
func optimizeInTime(ctx context.Context, backend kernels.Backend, p Problem, known *findings) (*Design, error) {
	timed := ctx
	if p.MaxTime > 0 && !p.finiteFrames() {
		var cancel context.CancelFunc
		timed, cancel = context.WithTimeout(ctx, p.MaxTime)
		defer cancel()
	}
	d, err := optimize(timed, backend, p, known)
	if ctx.Err() == nil && timed.Err() != nil && errors.Is(err, context.DeadlineExceeded) {
		if d == nil {
			return nil, errTooShort
		}
		err = nil
	}
	if err == nil {
		p.report(1)
	}
	return d, err
}

var errNoBackend = errors.New("evolve: the back end is nil")

// optimize solves a valid problem.
func optimize(ctx context.Context, backend kernels.Backend, p Problem, known *findings) (*Design, error) {
	switch {
	case p.Joint:
		if p.finiteFrames() && p.MaxTime > 0 { // each half fits its effort to the time
			p.MaxTime = max(p.MaxTime/2, 1)
		}
		independent := p.stretch(0, 0.5)
		independent.Joint = false
		start, err := optimize(ctx, backend, independent, known)
		if start != nil {
			start.Search.Joint = true
		}
		if err != nil {
			return start, err
		}
		return optimizeJoint(run.Step(ctx, "joint"), backend, p.stretch(0.5, 1), start)
	case p.finiteFrames():
		return optimizeFinite(ctx, backend, p)
	}
	return optimizeLong(ctx, backend, p, known)
}
