package evolve

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// How many frames confirm a design, times the target loss. One burst can lose most
// of a frame, so no fewer than leastFrames can tell that the target is met.
const (
	usualFrames = 1000
	leastFrames = 20
)

// Work is counted in replicas rather than in seconds, so that the answer does not
// depend on the machine. Two recent cores take about a second for workPerSecond.
const (
	workPerSecond = 6e8
	usualWork     = 40 * workPerSecond
	mostWork      = 300 * workPerSecond
	// passes is the work of a whole search, in confirmations.
	passes = 7
)

// frames returns the number that confirm a design, or why the target is out of reach.
func (f *finiteSearch) frames(ctx context.Context) (uint64, error) {
	target := f.TargetLoss
	least, usual := math.Ceil(leastFrames/target), math.Round(max(usualFrames/target, 1e5))
	if f.Frames > 0 {
		if float64(f.Frames) < least {
			return 0, model.InputErrorf("target-loss", "%g cannot be resolved in %d frames; that takes --frames %.0f, and these resolve %.2g",
				target, f.Frames, least, leastFrames/float64(f.Frames))
		}
		return f.Frames, nil
	}
	perSecond, allowed, limit := workPerSecond/(passes*f.work()), usualWork/workPerSecond, mostWork/workPerSecond
	if f.MaxTime > 0 {
		measured, err := run.Once(run.Step(ctx, "speed"), f.speed)
		if err != nil {
			return 0, err
		}
		perSecond, allowed, limit = 0.8*measured/passes, f.MaxTime.Seconds(), f.MaxTime.Seconds()
	}
	if least > perSecond*limit || least > 1<<46 {
		return 0, model.InputErrorf("target-loss", "%g cannot be resolved in the %s allowed, which reach a loss of about %.1e; it needs about %s (--max-time)",
			target, roughly(limit), 1.1*leastFrames/(perSecond*limit), roughly(1.2*least/perSecond))
	}
	return uint64(max(min(usual, perSecond*allowed, 1<<46), least)), nil
}

func roughly(seconds float64) string {
	switch {
	case seconds > 1e8:
		return fmt.Sprintf("%.1e years", seconds/3.156e7)
	case seconds > 7200:
		return fmt.Sprintf("%.0fh", math.Ceil(seconds/3600))
	case seconds > 120:
		return fmt.Sprintf("%.0fm", math.Ceil(seconds/60))
	}
	return fmt.Sprintf("%.3gs", seconds)
}

// typical returns a design and a load like those that the search will simulate.
func (f *finiteSearch) typical() (model.Scenario, float64) {
	var c candidate
	genes := slices.Repeat([]float64{0.5}, f.size())
	mix := f.split(genes).mix
	for j := 4; j < len(mix); j++ {
		mix[j] = 0
	}
	f.decode(genes, &c)
	return f.scenario(c), min(f.highestLoad()*0.45, 3)
}

// work estimates the cost of one frame.
func (f *finiteSearch) work() float64 {
	s, load := f.typical()
	work := 100 + float64(s.Slots)*load*s.Rate()
	if s.Fading == model.Rayleigh || s.PathLoss > 0 || len(s.Codes) > 0 {
		work *= 4
	}
	if s.MaxIterations > 0 {
		work *= float64(len(f.loadsAround(load)))
	}
	return work
}

// speed measures how many frames the back end simulates in a second.
func (f *finiteSearch) speed(ctx context.Context) (float64, error) {
	s, load := f.typical()
	job := kernels.Job{Scenario: s, Loads: f.loadsAround(load), Count: 2}
	for ; ; job.Count *= 2 {
		start := time.Now()
		if _, err := f.backend.Frames(ctx, []kernels.Job{job}); err != nil {
			return 0, err
		}
		if took := time.Since(start); took > min(f.MaxTime/50, 100*time.Millisecond) {
			return float64(job.Count) / took.Seconds(), nil
		}
	}
}
