package sim

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim/internal/interval"
)

// Simulate runs frames of s. If ctx ends or the back end fails, it returns the
// error together with the frames that were finished, marked as partial.
func Simulate(ctx context.Context, backend kernels.Backend, s model.Scenario, o Options) (*Result, error) {
	if err := o.Validate(s); err != nil {
		return nil, err
	}
	r := newRunner(s, o)
	if _, err := run.Load(ctx, &r.state); err != nil {
		return nil, err
	}
	err := r.finish(ctx, backend)
	if err != nil {
		r.Run.Stop = Interrupted
	}
	result := &Result{Scenario: s.Clone(), Loads: slices.Clone(o.Loads), Runs: []Run{r.Run}}
	result.summarize()
	return result, err
}

// state is what a checkpoint keeps of a run.
type state struct {
	Run Run
	// Open lists the loads that are not yet precise enough.
	Open    []int
	Elapsed time.Duration
}

type runner struct {
	state
	scenario model.Scenario
	options  Options
	width    int
	frames   uint64 // the most that this shard runs
}

func newRunner(s model.Scenario, o Options) *runner {
	planned, shards := o.planned(s.Slots), max(o.Shards, 1)
	r := &runner{scenario: s, options: o, width: kernels.Job{Scenario: s, ByClass: o.ByClass}.Width()}
	r.Run = Run{Seed: o.Seed, First: shardStart(planned, o.Shard, shards), Planned: planned, Shards: shards}
	r.Run.Tallies, r.Run.Bursts = make([]kernels.Tally, len(o.Loads)*r.width), make([]uint64, len(o.Loads)*r.width)
	r.frames = shardStart(planned, o.Shard+1, shards) - r.Run.First
	for i := range o.Loads {
		r.Open = append(r.Open, i)
	}
	return r
}

func (r *runner) finish(ctx context.Context, backend kernels.Backend) error {
	s, o := r.scenario, r.options
	pace := run.NewSlicer(frame.Cost(s, o.Loads))
	for r.Run.Stop = r.stop(); r.Run.Stop == ""; r.Run.Stop = r.stop() {
		start, left := time.Now(), time.Duration(math.MaxInt64)
		if o.MaxTime > 0 {
			left = o.MaxTime - r.Elapsed
		}
		check := r.nextCheck()
		count := min(pace.Next(left), check-r.Run.Frames)
		if err := r.advance(ctx, backend, count); err != nil {
			return err
		}
		pace.Took(count, time.Since(start))
		if o.Precision > 0 && r.Run.Frames == check {
			r.Open = slices.DeleteFunc(r.Open, func(i int) bool { return r.ripeness(i) >= 1 })
		}
		r.Elapsed += time.Since(start)
		if err := run.Save(ctx, r.state); err != nil {
			return err
		}
		if o.Progress != nil {
			o.Progress(r.done())
		}
	}
	return nil
}

func (r *runner) stop() Stop {
	switch {
	case len(r.Open) == 0:
		return AtPrecision
	case r.Run.Frames == r.frames:
		return AtFrames
	case r.options.MaxTime > 0 && r.Elapsed >= r.options.MaxTime:
		return AtTime
	}
	return ""
}

// nextCheck returns the number of frames at which precision is next looked at.
// The numbers are fixed, so that the stop does not depend on the machine's speed.
func (r *runner) nextCheck() uint64 {
	if r.options.Precision == 0 {
		return r.frames
	}
	check := uint64(16)
	for check <= r.Run.Frames {
		check += check / 4
	}
	return min(check, r.frames)
}

// ripeness returns about what share of its frames a load has run, out of those that it
// needs to meet the precision or to fall below the least loss. At 1 it has done so.
func (r *runner) ripeness(load int) float64 {
	tally := r.Run.Tallies[load*r.width]
	if nobody(r.scenario, r.options.Loads[load]) {
		return 1
	}
	loss, low, high := interval.Loss(tally, r.Run.Bursts[load*r.width])
	narrowness := r.options.Precision * loss / ((high - low) / 2)
	return max(narrowness*narrowness, r.options.MinLoss/high)
}

func (r *runner) done() float64 {
	done := float64(r.Run.Frames) / float64(r.frames)
	if r.options.MaxTime > 0 {
		done = max(done, r.Elapsed.Seconds()/r.options.MaxTime.Seconds())
	}
	if r.options.Precision > 0 {
		least := 1.0
		for _, i := range r.Open {
			least = min(least, r.ripeness(i))
		}
		done = max(done, least)
	}
	return min(done, 1)
}

// advance simulates the next frames at the open loads, and their share of probes.
func (r *runner) advance(ctx context.Context, backend kernels.Backend, count uint64) error {
	job := kernels.Job{Scenario: r.scenario, Seed: r.Run.Seed, First: r.Run.First + r.Run.Frames, Count: count, ByClass: r.options.ByClass}
	probe := job
	probe.First = interval.Probes(job.First)
	probe.Count = interval.Probes(job.First+count) - probe.First
	for _, i := range r.Open {
		load := r.options.Loads[i]
		job.Loads, probe.Loads = append(job.Loads, load), append(probe.Loads, interval.ProbeLoad(load, r.scenario.Slots))
	}
	if probe.Validate() != nil { // at the very limit of the frame's size
		probe.Loads = job.Loads
	}
	tallies, err := backend.Frames(ctx, []kernels.Job{job, probe})
	if err != nil {
		return err
	}
	for j, tally := range tallies[0] {
		i := r.Open[j/r.width]*r.width + j%r.width
		r.Run.Tallies[i].Merge(tally)
		r.Run.Bursts[i] = max(r.Run.Bursts[i], tallies[1][j].Worst)
	}
	r.Run.Frames += count
	return nil
}
