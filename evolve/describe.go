package evolve

import (
	"cmp"
	"math"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/theory"
)

// describe returns the design of a scenario, with all that theory can say of it. The
// load and throughputs of finite frames are left for simulation to fill in.
func describe(p Problem, s model.Scenario, goal Goal) (*Design, error) {
	simulated := p.finiteFrames()
	p.Scenario, p.Progress, p.MaxTime = model.Scenario{}, nil, 0
	d := &Design{Scenario: s, Rate: s.Rate(), AvgPower: s.AvgPower(), Search: p, Goal: goal}
	s.MaxIterations = 0
	analysis, err := theory.Analyze(s)
	if err != nil {
		return nil, err
	}
	d.Limits = &Limits{Threshold: analysis.Threshold(), UpperBound: upperBound(p, s, analysis)}
	d.Capacity, _ = analysis.Capacity()
	if simulated {
		return d, nil
	}

	worse := s
	worse.Margin = WorseBy
	worseThroughput, err := throughputOf(worse, goal, p.TargetLoss)
	if err != nil {
		return nil, err
	}
	d.Throughput, d.Load = carried(analysis, goal, p.TargetLoss)
	d.setThroughput(d.Throughput, worseThroughput)

	if hasResidualTrial(s) {
		target := p.TargetLoss
		if s.Residual = TrialResidual; goal == Threshold {
			goal, target = Load, trialLoss
		}
		left, err := throughputOf(s, goal, target)
		if err != nil {
			return nil, err
		}
		d.ResidualThroughput = &left
	}
	return d, nil
}

// hasResidualTrial reports whether a design is for perfect cancellation, and could have a residue.
func hasResidualTrial(s model.Scenario) bool { return s.Residual == 0 && s.Capture != model.Ideal }

// trialLoss is the loss that a lossless design is allowed once there is a residue.
const trialLoss = 0.01

// carried returns the throughput that long frames are sure of by a goal, and its load.
func carried(analysis *theory.Analysis, goal Goal, target float64) (throughput, load float64) {
	switch goal {
	case Capacity:
		return analysis.Capacity()
	case Load:
		load = analysis.LoadAt(target)
		return load * (1 - target), load
	}
	return analysis.Threshold(), analysis.Threshold()
}

func throughputOf(s model.Scenario, goal Goal, target float64) (float64, error) {
	analysis, err := theory.Analyze(s)
	if err != nil {
		return 0, err
	}
	throughput, _ := carried(analysis, goal, target)
	return throughput, nil
}

func (d *Design) setThroughput(throughput, worse float64) {
	d.Throughput, d.WorseThroughput, d.Fragile = throughput, worse, worse < 0.9*throughput
}

// upperBound returns [Limits.UpperBound] for the design s of a problem.
func upperBound(p Problem, s model.Scenario, analysis *theory.Analysis) float64 {
	if !analysis.Scalar() {
		return 0
	}
	if analysis.Threshold() > 0 {
		if mix := s.Mix(); p.HoldMix && len(s.Codes) == 0 {
			p.MaxDegree = max(cmp.Or(p.MaxDegree, defaultMaxDegree), mix[len(mix)-1].Code.N())
		}
		p.Scenario, p.Levels, p.HoldMix, p.HoldDelta, p.TargetLoss = s, 0, false, true, 0
		l := newLongSearch(nil, p.completed())
		slot := asymptotic.NewLink(s, l.held.Powers, asymptotic.FullDetail).Slot(asymptotic.PerReplica{Shares: l.held.Delta})
		if answer, err := l.bestMix(slot, l.held); err == nil {
			return max(answer.Bound, analysis.Threshold())
		}
	}
	if bound := analysis.Bounds().RateIndependent; bound <= math.MaxFloat64 {
		return bound
	}
	return 0
}
