package evolve

import (
	"cmp"

	"github.com/irsapc/irsapc/internal/asymptotic"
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

// TrialResidual is the share of a cancelled replica that is left behind when a design
// for perfect cancellation is tried on a real receiver.
const TrialResidual = 0.01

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
	// ResidualThroughput is what is left of Throughput if cancellation leaves TrialResidual
	// behind. No load is lossless then, so a threshold gives way to the throughput within a
	// loss of 1%. It is nil if the scenario has a residue of its own.
	ResidualThroughput *float64 `json:"residual_throughput,omitempty"`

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
		l := newLongSearch(nil, p)
		if answer, err := l.bestMix(l.diagram(l.held.Powers, asymptotic.FullDetail).With(l.held.Delta), l.held); err == nil {
			return max(answer.Bound, analysis.Threshold())
		}
	}
	return analysis.Bounds().RateIndependent
}
