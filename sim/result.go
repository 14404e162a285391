package sim

import (
	"slices"

	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim/internal/interval"
)

// Result is a simulated curve.
type Result struct {
	Scenario model.Scenario `json:"scenario"`
	Loads    []float64      `json:"loads"`
	// Partial tells that a run was interrupted, or that shards are missing.
	Partial bool `json:"partial"`
	// Capacity is the highest throughput among the points, at CapacityLoad.
	Capacity     float64 `json:"capacity"`
	CapacityLoad float64 `json:"capacity_load"`
	// Points has one entry for each load, or none if no frame was finished.
	Points []Point `json:"points"`
	// Runs is the record from which all of the above follows.
	Runs []Run `json:"runs"`
}

// Point is the estimate at one load.
type Point struct {
	Load float64 `json:"load"`
	// Users is round(load·slots), the number in each frame unless arrivals are Poisson.
	Users  int    `json:"users"`
	Frames uint64 `json:"frames"`
	// Throughput is in decoded packets a slot.
	Throughput float64 `json:"throughput"`
	Estimate
	Classes []Class `json:"by_degree,omitempty"`
}

// Estimate is a loss with its 95% confidence interval.
type Estimate struct {
	Loss     float64 `json:"loss"`
	LossLow  float64 `json:"loss_low"`
	LossHigh float64 `json:"loss_high"`
}

// Class is the loss among the users of one degree or code.
type Class struct {
	// Degree is the number of replicas or coded segments.
	Degree int        `json:"degree"`
	Code   model.Code `json:"code,omitempty"`
	// Share is the part of the simulated users that drew this class.
	Share float64 `json:"share"`
	Estimate
}

// Stop is why a run ended.
type Stop string

// The ways in which a run ends. AtPrecision covers loads that fell below [Options.MinLoss].
const (
	AtFrames    Stop = "frames"
	AtPrecision Stop = "precision"
	AtTime      Stop = "time"
	Interrupted Stop = "interrupted"
)

// Run is an unbroken stretch of the frames of one seed.
type Run struct {
	Seed uint64 `json:"seed"`
	// The run holds the frames First to First+Frames−1, out of Planned frames
	// that were split into Shards. A load that met its precision holds fewer.
	First   uint64 `json:"first"`
	Frames  uint64 `json:"frames"`
	Planned uint64 `json:"planned"`
	Shards  int    `json:"shards"`
	Stop    Stop   `json:"stop"`
	// Tallies are laid out as [kernels.Job.Width] says. Bursts has, for each of them,
	// the most users lost in a frame at a slightly higher load.
	Tallies []kernels.Tally `json:"tallies"`
	Bursts  []uint64        `json:"bursts"`
}

// clone returns a copy of r that shares no memory with it.
func (r Run) clone() Run {
	r.Tallies, r.Bursts = slices.Clone(r.Tallies), slices.Clone(r.Bursts)
	return r
}

// plus returns r with the tallies of other added.
func (r Run) plus(other Run) Run {
	r = r.clone()
	r.Frames += other.Frames
	for i, tally := range other.Tallies {
		r.Tallies[i].Merge(tally)
		r.Bursts[i] = max(r.Bursts[i], other.Bursts[i])
	}
	return r
}

// nobody reports whether no frame at a load has a user to lose.
func nobody(s model.Scenario, load float64) bool {
	return load == 0 || s.Arrivals != model.Poisson && s.Users(load) == 0
}

// summarize derives the points from the runs.
func (r *Result) summarize() {
	total := r.Runs[0]
	for _, run := range r.Runs[1:] {
		total = total.plus(run)
	}
	r.Partial = slices.ContainsFunc(r.Runs, func(run Run) bool { return run.Stop == Interrupted })
	r.Points = []Point{}
	if total.Frames == 0 {
		return
	}
	estimate := func(i int) (e Estimate) {
		e.Loss, e.LossLow, e.LossHigh = interval.Loss(total.Tallies[i], total.Bursts[i])
		return e
	}
	s, width := r.Scenario, len(total.Tallies)/len(r.Loads)
	mix := s.Mix()
	for i, load := range r.Loads {
		tally := total.Tallies[i*width]
		p := Point{Load: load, Users: s.Users(load), Frames: tally.Frames, Estimate: estimate(i * width)}
		if s.Arrivals != model.Poisson {
			load = float64(p.Users) / float64(s.Slots)
		}
		if nobody(s, p.Load) {
			p.LossHigh = 0
		}
		p.Throughput = load * (1 - p.Loss)
		for c, choice := range mix[:width-1] {
			j := i*width + 1 + c
			class := Class{Degree: choice.Code.N(), Share: float64(total.Tallies[j].Users) / float64(max(tally.Users, 1)), Estimate: estimate(j)}
			if len(s.Codes) > 0 {
				class.Code = choice.Code
			}
			p.Classes = append(p.Classes, class)
		}
		if i == 0 || p.Throughput > r.Capacity {
			r.Capacity, r.CapacityLoad = p.Throughput, p.Load
		}
		r.Points = append(r.Points, p)
	}
}
