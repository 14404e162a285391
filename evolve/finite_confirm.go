package evolve

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

// confirm finds the load that a design carries, on frames that had no part in
// choosing it, so that the luck of the search cannot flatter it.
func (f *finiteSearch) confirm(ctx context.Context, d *Design, estimate float64) error {
	passed, failed, curve, err := f.crossing(run.Step(ctx, "confirm"), d.Scenario, estimate, f.Frames, f.stretch(0.8, 0.95).Progress)
	if err != nil {
		return err
	}
	if passed == nil {
		return model.InputErrorf("target-loss", "no load reaches %g: at the lowest that these frames resolve, %.4g, the best design found loses %.2g; a target of %.2g would be possible",
			f.TargetLoss, failed.Load, failed.Loss, failed.LossHigh*1.1)
	}
	worse := passed
	if s := d.Scenario; s.Margin != WorseBy {
		s.Margin = WorseBy
		// Where frames are plenty, a quarter of them will do. They err on the low side.
		frames := min(f.Frames, max(f.Frames/4, uint64(usualFrames/4/f.TargetLoss)))
		if worse, _, _, err = f.crossing(run.Step(ctx, "worse"), s, passed.Load, frames, f.stretch(0.95, 1).Progress); err != nil {
			return err
		}
	}
	if worse == nil {
		worse = &sim.Point{}
	}
	d.Load, d.Confirmation, d.Curve = passed.Load, passed, curve
	d.setThroughput(passed.Load*(1-f.TargetLoss), worse.Load*(1-f.TargetLoss))
	return nil
}

// crossing returns the points on either side of where the upper end of the interval
// first passes the target, going up in load. Either is nil if it is out of range.
// The curve holds every point that was simulated.
func (f *finiteSearch) crossing(ctx context.Context, s model.Scenario, estimate float64, frames uint64, progress func(float64)) (passed, failed *sim.Point, curve []sim.Point, err error) {
	points, step := 24, 1/f.grain()
	if s.MaxIterations > 0 {
		points = 4
	}
	loads := append(floats.Span(make([]float64, points), 0.94, 1.02), 0)
	if s.MaxIterations == 0 {
		loads = append(loads, 0.2, 0.35, 0.5, 0.6, 0.7, 0.78, 0.85, 0.9)
	}
	floats.Scale(max(estimate, 0), loads)
	for round := 0; ; round++ {
		o := sim.Options{Loads: f.onGrid(loads), Seed: f.Seed, Frames: frames, Progress: progress}
		result, err := sim.Simulate(run.Step(ctx, round), f.backend, s, o)
		if err != nil {
			return nil, nil, nil, err
		}
		curve = append(curve, result.Points...)
		slices.SortStableFunc(curve, func(a, b sim.Point) int { return cmp.Compare(a.Load, b.Load) })
		first := slices.IndexFunc(result.Points, func(p sim.Point) bool { return p.LossHigh > f.TargetLoss })
		if first < 0 {
			first = len(result.Points)
		} else {
			failed = &result.Points[first]
		}
		if first > 0 {
			passed = &result.Points[first-1]
		}
		if passed == nil {
			return nil, failed, curve, nil
		}
		low, high := passed.Load+step, min(1.25*passed.Load+4*step, f.highestLoad())
		if failed != nil {
			high = failed.Load - step
		}
		if high < low-step/2 || high < 1.003*passed.Load {
			return passed, failed, curve, nil
		}
		loads = floats.Span(make([]float64, points), low, high)
	}
}
