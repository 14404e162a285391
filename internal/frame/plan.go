// Package frame turns a scenario into the tables from which every back end
// draws and decodes the same frames.
package frame

import (
	"cmp"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/model"
)

// Plan is a scenario and its loads, ready to simulate.
type Plan struct {
	// Slices is the number of places for a replica or segment: K a slot.
	Slices int
	K      int
	// Classes holds the columns of each degree or code, in the order of the mix.
	Classes   [][]uint8
	ClassCuts Cuts
	// Longest is the most replicas or segments that a user sends.
	Longest int

	// Powers are the levels, strongest first.
	Powers    []float64
	LevelCuts Cuts
	Rule      receiver.Rule
	PerUser   bool // a user's first replica picks the level for all
	Fading    bool
	// Gain gives a user's path gain, once capped at 1. It is nil without path loss.
	Gain *Quantiles

	// Rounds caps the iterations; it is math.MaxInt32 when there is no cap.
	Rounds int
	// Arrivals has an entry for each load, highest load first.
	Arrivals []Arrivals

	cost float64
}

// NewPlan prepares a valid scenario.
func NewPlan(s model.Scenario, loads []float64) *Plan {
	p := &Plan{PerUser: s.PowerPer == model.PerUser, Fading: s.Fading == model.Rayleigh, Rounds: cmp.Or(s.MaxIterations, math.MaxInt32), cost: Cost(s, loads)}
	if s.PathLoss > 0 {
		p.Gain = gains(s)
	}
	var shares []float64
	for _, choice := range s.Mix() {
		columns := choice.Code.Columns()
		p.K, p.Longest = choice.Code.K(), max(p.Longest, len(columns))
		p.Classes, shares = append(p.Classes, columns), append(shares, choice.Share)
	}
	p.Slices, p.ClassCuts = p.K*s.Slots, NewCuts(shares)
	p.Powers, shares, p.Rule = receiver.Of(s)
	p.LevelCuts = NewCuts(shares)

	for i, load := range loads {
		a := Arrivals{Index: i, Least: s.Users(load)}
		if s.Arrivals == model.Poisson {
			a.Least, a.Cuts = poisson(load * float64(s.Slots))
		}
		p.Arrivals = append(p.Arrivals, a)
	}
	slices.SortStableFunc(p.Arrivals, func(a, b Arrivals) int { return cmp.Compare(loads[b.Index], loads[a.Index]) })
	return p
}

// Capped reports whether iterations are capped. Then each load needs a decode
// of its own; otherwise a lower load goes on from where a higher one stopped.
func (p *Plan) Capped() bool { return p.Rounds < math.MaxInt32 }

// Discrete reports whether replicas arrive at exactly the powers of the levels.
func (p *Plan) Discrete() bool { return !p.Fading && p.Gain == nil }

// ColumnBits returns the number of bits that name a segment's column. A replica needs none.
func (p *Plan) ColumnBits() int {
	if p.K == 1 {
		return 0
	}
	return p.K
}

// Work returns the [Cost] of one frame.
func (p *Plan) Work() float64 { return p.cost }

// MostUsers returns the most users that any frame holds.
func (p *Plan) MostUsers() int {
	most := 0
	for _, a := range p.Arrivals {
		most = max(most, a.Least+len(a.Cuts))
	}
	return most
}
