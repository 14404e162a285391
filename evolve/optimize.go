package evolve

import (
	"context"
	"errors"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// Optimize returns the best design that it finds. The same problem gives the same
// design on every back end. If ctx ends or the back end fails, it returns the error
// together with the best design so far, if there is one, marked as partial.
func Optimize(ctx context.Context, backend kernels.Backend, p Problem) (*Design, error) {
	if backend == nil {
		return nil, errNoBackend
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	p = p.completed().withOrderlyProgress()
	timed := ctx
	if p.MaxTime > 0 && !p.finiteFrames() {
		var cancel context.CancelFunc
		timed, cancel = context.WithTimeout(ctx, p.MaxTime)
		defer cancel()
	}
	d, err := optimize(timed, backend, p)
	if ctx.Err() == nil && timed.Err() != nil && errors.Is(err, context.DeadlineExceeded) {
		if d == nil {
			return nil, model.InputErrorf("max-time", "%v was too short to find a design; allow a few seconds for each budget", p.MaxTime)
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
func optimize(ctx context.Context, backend kernels.Backend, p Problem) (*Design, error) {
	switch {
	case p.Joint:
		independent := p.stretch(0, 0.5)
		independent.Joint = false
		start, err := optimize(ctx, backend, independent)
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
	return optimizeLong(ctx, backend, p)
}

func optimizeLong(ctx context.Context, backend kernels.Backend, p Problem) (*Design, error) {
	// The answer for fewer levels is a candidate too, so more levels never do worse.
	var fewer *Design
	if p.Levels > 1 && !p.HoldDelta {
		smaller := p.stretch(0, 0.3)
		smaller.Levels--
		var err error
		if fewer, err = optimizeLong(run.Step(ctx, "fewer"), backend, smaller); fewer != nil {
			fewer.Search.Levels = p.Levels
		}
		if err != nil {
			return fewer, err
		}
		p = p.stretch(0.3, 1)
	}
	l := newLongSearch(backend, p)
	best, err := run.Once(run.Step(ctx, "search"), l.search)
	d := fewer
	if best.Mix != nil && l.repair(&best) == 0 {
		goal := Threshold
		if l.maxLoad > 0 {
			goal = Capacity
		}
		found, reportErr := describe(p, l.rounded(best, longDecimals), goal)
		if err = errors.Join(err, reportErr); reportErr == nil && (d == nil || found.Throughput > d.Throughput+1e-6) {
			d = found
		}
	}
	if d != nil {
		d.Partial = err != nil
	} else if err == nil {
		err = model.InputErrorf("max-avg-power", "no powers within it were found for what is held")
	}
	return d, err
}
