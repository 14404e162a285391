package evolve

import (
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

// scenario returns the problem's scenario with the design in it.
func (s *space) scenario(c candidate) model.Scenario {
	made := s.Scenario.Clone()
	if !s.HoldMix {
		made.Degrees, made.Codes = nil, nil
		for i, share := range c.Mix {
			switch {
			case share == 0:
			case len(s.Scenario.Codes) > 0 || len(s.Codes) > 0:
				made.Codes = put(made.Codes, s.names[i], share)
			default:
				made.Degrees = put(made.Degrees, s.codes[i].N(), share)
			}
		}
	}
	switch {
	case s.Levels > 0:
		made.Powers, made.Delta = slices.Clone(c.Powers), slices.Clone(c.Delta)
		if !s.HoldDelta {
			made.Powers, made.Delta = made.Levels()
			for i, share := range made.Delta {
				made.Delta[i] = notation.Tidy(share) // equal levels have been added up
			}
		}
	case !s.HoldDelta: // the powers keep the order in which they were given
		clear(made.Delta)
		for i, power := range c.Powers {
			made.Delta[slices.Index(made.Powers, power)] = c.Delta[i]
		}
	}
	return made
}

func put[M ~map[K]float64, K comparable](m M, key K, share float64) M {
	if m == nil {
		m = M{}
	}
	m[key] = share
	return m
}

// The decimals of a printed share. Simulation can tell no more than finiteDecimals apart.
const (
	longDecimals   = 6
	finiteDecimals = 4
)

// rounded returns the scenario of a design whose searched shares have so many
// decimals. What is reported is computed from this, so it holds as printed.
func (s *space) rounded(c candidate, decimals int) model.Scenario {
	if s.held.Mix == nil {
		if s.Rate > 0 { // coarser shares would miss it
			decimals = longDecimals
		}
		c.Mix = s.roundShares(c.Mix, decimals)
	}
	if s.held.Delta == nil {
		c.Delta = s.roundDelta(c.Delta, decimals)
	}
	return s.scenario(c)
}

func (s *space) roundDelta(delta []float64, decimals int) []float64 {
	delta = slices.Clone(delta)
	slices.Reverse(delta)
	delta = s.roundShares(delta, decimals)
	slices.Reverse(delta)
	return delta
}

// roundShares rounds shares that are ordered from the cheapest. The cheapest one
// that is not tiny takes up the difference.
func (s *space) roundShares(shares []float64, decimals int) []float64 {
	// Under a budget, rounding must not make a design dearer.
	round := math.Round
	if s.MaxAvgPower > 0 {
		round = func(v float64) float64 { return math.Floor(v + 1e-7) }
	}
	scale, rounded := math.Pow10(decimals), make([]float64, len(shares))
	balance := slices.IndexFunc(shares, func(share float64) bool { return share*scale >= float64(len(shares)) })
	rest := scale
	for i, share := range shares {
		if i != balance && (i < balance || share*scale >= 10) {
			units := round(float64(share * scale))
			if i < balance && s.MaxAvgPower > 0 {
				units = math.Ceil(float64(share*scale) - 1e-7)
			}
			rounded[i], rest = units/scale, rest-units
		}
	}
	rounded[balance] = rest / scale
	return rounded
}
