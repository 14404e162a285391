package evolve

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/model"
)

// Problem says what to search for. Fields left at zero set no limit.
type Problem struct {
	// Scenario has the receiver, the channel and whatever is held. It need not have
	// the degrees, shares or powers that are searched.
	Scenario model.Scenario `json:"-"`
	// HoldMix keeps its degrees or codes, and HoldDelta its shares of the levels.
	HoldMix   bool `json:"hold_mix"`
	HoldDelta bool `json:"hold_delta"`
	// Levels asks for up to so many powers to be searched, with the weakest at 1.
	// With 0, the scenario's powers are held.
	Levels int `json:"levels"`
	// Joint searches power patterns, in which a user draws its degree and the levels
	// of its replicas together.
	Joint bool `json:"joint,omitempty"`
	// MaxDegree is the most replicas a user may send; 0 means 8.
	MaxDegree int `json:"max_degree"`
	// Codes are what a coded scenario may mix. With none, those with k = 2 mix the
	// most even codes of up to 2·MaxDegree segments, and others their own codes.
	Codes []model.Code `json:"codes,omitempty"`
	// Rate is the rate that the mix must have.
	Rate         float64 `json:"rate"`
	MaxAvgPower  float64 `json:"max_avg_power"`
	MaxPeakPower float64 `json:"max_peak_power"`

	// TargetLoss asks for the highest load at which frames of Scenario.Slots lose no more.
	TargetLoss float64 `json:"target_loss"`
	// Frames is the number that confirm such a design; the search takes about six
	// times as many. With 0 it follows from TargetLoss, and from MaxTime if set.
	Frames uint64 `json:"frames"`
	// MaxTime is the time to take. A search of finite frames fits its effort to it. One
	// for long frames stops there, and gives its best so far as a partial design.
	MaxTime time.Duration `json:"-"`

	Seed uint64 `json:"seed"`
	// Progress, if set, is called now and then with the share of the work that is done.
	// Calls never overlap, and the share never falls.
	Progress func(done float64) `json:"-"`
}

const defaultMaxDegree = 8

// completed returns p with a stand-in for each searched part that its scenario leaves
// out. It shares no memory with p.
func (p Problem) completed() Problem {
	s := p.Scenario.Clone()
	if !p.HoldMix && len(s.Degrees) == 0 && len(s.Codes) == 0 {
		s.Degrees = model.Degrees{1: 1}
	}
	if p.Levels > 0 && len(s.Powers) == 0 {
		s.Powers = slices.Repeat([]float64{1}, max(len(s.Delta), 1))
	}
	if !p.HoldDelta && len(s.Delta) == 0 {
		s.Delta = slices.Repeat([]float64{1 / float64(len(s.Powers))}, len(s.Powers))
	}
	p.Scenario, p.Codes = s, slices.Clone(p.Codes)
	return p
}

// finiteFrames reports whether designs are compared by simulation.
func (p Problem) finiteFrames() bool { return p.TargetLoss > 0 && p.Scenario.Slots > 0 }

// usablePowers returns the held powers that are worth a share.
func (p Problem) usablePowers() []float64 {
	s := p.Scenario
	rule := receiver.NewRule(s.EffectiveBeta(), s.Noise)
	return slices.DeleteFunc(slices.Clone(s.Powers), func(power float64) bool {
		return !p.HoldDelta && s.Fading != model.Rayleigh && rule.Allowance(power) < 0
	})
}

// allowedCodes returns the codes that the mix may use, lowest rate first.
func (p Problem) allowedCodes() (codes []model.Code) {
	s, most := p.Scenario, cmp.Or(p.MaxDegree, defaultMaxDegree)
	switch {
	case p.HoldMix:
		for _, choice := range s.Mix() {
			codes = append(codes, choice.Code)
		}
	case len(p.Codes) > 0:
		codes = slices.Clone(p.Codes)
	case len(s.Codes) > 0 && s.Mix()[0].Code.K() != 2:
		codes = slices.Collect(maps.Keys(s.Codes))
	case len(s.Codes) > 0:
		for n := 3; n <= min(max(2*most, 3), model.MaxCodeLength); n++ {
			codes = append(codes, model.TwoSegment((n+2)/3, (n+1)/3, n/3))
		}
	default:
		// A single replica is lost at a rate near the load, so it suits only loose targets.
		least := 2
		cheap := p.MaxAvgPower > 0 && p.MaxAvgPower < 2*p.leastPower() || p.Rate > 0 && p.Rate < 2
		if most == 1 || p.TargetLoss >= 0.02 || p.TargetLoss > 0 && (s.Slots <= 2 || cheap) {
			least = 1
		}
		for degree := least; degree <= most; degree++ {
			codes = append(codes, model.Repetition(degree))
		}
	}
	slices.SortFunc(codes, model.Code.Compare)
	return slices.DeleteFunc(slices.Compact(codes), func(c model.Code) bool { return p.TargetLoss > 0 && c.N() > c.K()*s.Slots })
}

// leastPower returns the least mean power that a replica can have.
func (p Problem) leastPower() float64 {
	switch {
	case p.Levels > 0:
		return 1
	case p.HoldDelta:
		return p.Scenario.AvgPower() / p.Scenario.Rate()
	}
	return slices.Min(p.usablePowers())
}
