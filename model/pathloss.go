package model

import (
	"math"

	"github.com/irsapc/irsapc/internal/notation"
)

// levelGap is the paper's k: neighbouring levels are a factor k·β apart.
const levelGap = 5

// Zone is a ring around the receiver whose users count as one power level.
type Zone struct {
	Gain     float64
	Distance float64 // at which the true gain is Gain
	Outer    float64 // the ring's outer radius
	Share    float64 // of the users
}

// Radius returns the distance at which the gain falls to MinGain.
func (s Scenario) Radius() float64 { return math.Pow(s.MinGain, -1/s.PathLoss) }

// Zones returns the rings of the paper's approximation of path loss, innermost
// first: gains a factor 5β apart, with borders midway between their distances.
// It returns nil without path loss, or without a threshold β above 1.
func (s Scenario) Zones() []Zone {
	if s.PathLoss == 0 || s.Beta <= 1 || len(s.ErrorCurve) > 0 {
		return nil
	}
	gap := levelGap * s.Beta
	zones := make([]Zone, int(-math.Log(s.MinGain)/math.Log(gap)+1e-9)+1)
	for i := range zones {
		zones[i].Gain = notation.Tidy(math.Pow(gap, -float64(i)))
		zones[i].Distance = math.Pow(gap, float64(i)/s.PathLoss)
	}
	inside := 0.0
	for i := range zones {
		zones[i].Outer = s.Radius()
		if i+1 < len(zones) {
			zones[i].Outer = (zones[i].Distance + zones[i+1].Distance) / 2
		}
		within := zones[i].Outer / s.Radius()
		if s.Placement == Disc {
			within *= within
		}
		zones[i].Share, inside = notation.Tidy(within-inside), within
	}
	return zones
}

// Approximation returns the paper's stand-in for path loss: no path loss, and
// one power level for each of s.Zones(), drawn afresh for every replica.
func (s Scenario) Approximation() (Scenario, error) {
	powers, _ := s.Levels()
	zones := s.Zones()
	switch {
	case s.PathLoss == 0:
		return Scenario{}, InputErrorf("path-loss", "there is no path loss to approximate")
	case len(zones) == 0:
		return Scenario{}, InputErrorf("path-loss", "the paper's n-level approximation needs a threshold β above 1")
	case len(powers) > 1 || len(s.Patterns) > 0:
		return Scenario{}, InputErrorf("path-loss", "the paper's n-level approximation takes one transmit power, and no patterns")
	case len(zones) > MaxLevels:
		return Scenario{}, InputErrorf("min-gain", "the approximation would need %d levels; the limit is %d", len(zones), MaxLevels)
	}
	a := s.Clone()
	a.PathLoss, a.PowerPer, a.Powers, a.Delta = 0, PerReplica, nil, nil
	for _, zone := range zones {
		a.Powers, a.Delta = append(a.Powers, powers[0]*zone.Gain), append(a.Delta, zone.Share)
	}
	return a, nil
}
