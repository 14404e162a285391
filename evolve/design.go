package evolve

import (
	"cmp"
	"context"
	"errors"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
	"github.com/irsapc/irsapc/theory"
)

// Goal is what a search makes as high as it can.
type Goal string

// The goals.
const (
	Threshold Goal = "threshold"
	// Capacity is the goal where no design is lossless, as in slotted ALOHA.
	Capacity Goal = "capacity"
	// Load is the load that finite frames carry within the target loss.
	Load Goal = "load"
)

// WorseBy is the step in dB at which every design is tried for fragility.
const WorseBy = 0.5

// Design is the answer to a [Problem]. Its figures are those of its Scenario
// exactly as it stands, with the receiver made worse by Scenario.Margin.
type Design struct {
	Scenario model.Scenario `json:"scenario"`
	Rate     float64        `json:"rate"`
	AvgPower float64        `json:"avg_power"`
	// Search is the problem, with what it left open filled in.
	Search Problem `json:"search"`
	Goal   Goal    `json:"goal"`
	// Partial tells that the search was cut short. Finite frames are then unconfirmed.
	Partial bool `json:"partial"`

	// Load is the threshold, the load of the capacity, or the load carried within
	// the target loss. Throughput is what is sure to get through at that load.
	Load       float64 `json:"load"`
	Throughput float64 `json:"throughput"`
	// WorseThroughput is what is left of it with a receiver WorseBy dB worse than β.
	// The design is Fragile if that is less than nine tenths.
	WorseThroughput float64 `json:"worse_throughput"`
	Fragile         bool    `json:"fragile"`

	// Limits is nil for variants that have no theory.
	*Limits
	// Confirmation is the simulation at Load, on frames that the search never saw:
	// the first Search.Frames of Search.Seed.
	Confirmation *sim.Point `json:"confirmation,omitempty"`
	// Curve holds the other loads too that were simulated on those frames.
	Curve []sim.Point `json:"curve,omitempty"`
}

// Limits is what a design does in long frames.
type Limits struct {
	Threshold float64 `json:"threshold"`
	Capacity  float64 `json:"capacity"`
	// UpperBound is above the threshold of every mix that the problem allows with
	// this Δ and these powers. It says nothing of other Δ or powers. Where no mix
	// is lossless it is the rate-independent bound.
	UpperBound float64 `json:"upper_bound"`
}

// Optimize returns the best design that it finds. The same problem gives the same
// design on every back end. If ctx ends or the back end fails, it returns the error
// together with the best design so far, if there is one, marked as partial.
func Optimize(ctx context.Context, backend kernels.Backend, p Problem) (*Design, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if p.TargetLoss > 0 {
		return optimizeFinite(ctx, backend, p)
	}
	// The answer for fewer levels is a candidate too, so more levels never do worse.
	var fewer *Design
	if p.Levels > 1 && !p.HoldDelta {
		smaller := p.part(0, 0.3)
		smaller.Levels--
		var err error
		if fewer, err = Optimize(run.Step(ctx, "fewer"), backend, smaller); fewer != nil {
			fewer.Search.Levels = p.Levels
		}
		if err != nil {
			return fewer, err
		}
		p = p.part(0.3, 1)
	}
	a := newLongSearch(backend, p)
	best, err := run.Once(run.Step(ctx, "search"), a.search)
	d := fewer
	if best.Mix != nil && a.repair(&best) == 0 {
		goal := Threshold
		if a.maxLoad > 0 {
			goal = Capacity
		}
		found, reportErr := describe(p, a.printable(best, longDecimals), goal)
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

// describe fills in what theory can say of a design.
func describe(p Problem, s model.Scenario, goal Goal) (*Design, error) {
	p.Scenario, p.Progress, p.MaxTime = model.Scenario{}, nil, 0
	d := &Design{Scenario: s, Rate: s.Rate(), AvgPower: s.AvgPower(), Search: p, Goal: goal}
	if covered := theory.Covers(s) == nil; goal == Load && !covered {
		return d, nil
	}
	analysis, err := theory.Analyze(s)
	if err != nil {
		return nil, err
	}
	d.Limits = &Limits{Threshold: analysis.Threshold(), UpperBound: upperBound(p, s, analysis)}
	d.Capacity, d.Load = analysis.Capacity()
	if goal == Load {
		d.Load = 0
		return d, nil
	}
	s.Margin = WorseBy
	worse, err := theory.Analyze(s)
	if err != nil {
		return nil, err
	}
	if goal == Capacity {
		capacity, _ := worse.Capacity()
		d.setThroughput(d.Capacity, capacity)
	} else {
		d.Load = d.Threshold
		d.setThroughput(d.Threshold, worse.Threshold())
	}
	return d, nil
}

func (d *Design) setThroughput(throughput, worse float64) {
	d.Throughput, d.WorseThroughput, d.Fragile = throughput, worse, worse < 0.9*throughput
}

func upperBound(p Problem, s model.Scenario, analysis *theory.Analysis) float64 {
	if analysis.Threshold() > 0 {
		if mix := s.Mix(); p.HoldMix && len(s.Codes) == 0 {
			p.MaxDegree = max(cmp.Or(p.MaxDegree, defaultMaxDegree), mix[len(mix)-1].Code.N())
		}
		p.Scenario, p.Levels, p.HoldMix, p.HoldDelta, p.TargetLoss = s, 0, false, true, 0
		a := newLongSearch(nil, p)
		if answer, err := a.bestMix(a.diagram(a.held.Powers, asymptotic.FullDetail).With(a.held.Delta), a.held); err == nil {
			return max(answer.Bound, analysis.Threshold())
		}
	}
	return analysis.Bounds().RateIndependent
}
