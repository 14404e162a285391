package asymptotic

import (
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// band is a share of some quantity, spread evenly from low to high dB. The two
// are equal where a value has a chance of its own.
type band struct{ low, high, share float64 }

func (b band) middle() float64 { return (b.low + b.high) / 2 }

func linear(decibels float64) float64 {
	return numeric.Exp(max(min(float64(decibels*(math.Ln10/10)), 700), -700))
}

func decibels(ratio float64) float64 { return float64(numeric.Log(ratio) * (10 / math.Ln10)) }

// gains is the distribution of the gain that a user keeps for all its replicas.
type gains struct {
	// low and high bound it in dB. Below is the chance of a gain under so many dB.
	low, high float64
	below     func(dB float64) float64
	// atTop is the chance of exactly 0 dB, which is then the highest.
	atTop float64
}

// lognormalReach is how many standard deviations are looked at on either side.
const lognormalReach = 5.5

func gainsOf(s model.Scenario) gains {
	g := gains{below: func(float64) float64 { return 0 }, atTop: 1}
	if s.PathLoss > 0 {
		low, slope := decibels(s.MinGain), s.PathLoss
		if s.Placement == model.Disc {
			slope /= 2
		}
		g.low, g.below = low, func(dB float64) float64 { return 1 - linear((low-dB)/slope) }
		g.atTop = 1 - g.below(0)
	}
	size := s.Spread.DB
	switch {
	case size == 0:
		return g
	case s.Spread.Kind == model.Uniform:
		return g.times(0, size, func(dB float64) float64 { return min(max(dB/size, 0), 1) })
	}
	return g.times(-lognormalReach*size, lognormalReach*size, func(dB float64) float64 {
		return numeric.NormalBelow(dB / size)
	})
}

// times returns the distribution of the product with an independent, continuous gain.
func (g gains) times(low, high float64, below func(float64) float64) gains {
	parts := g.classes(multiples(g.low, g.high, 0, (g.high-g.low)/300))
	return gains{low: g.low + low, high: g.high + high, below: func(dB float64) (chance float64) {
		for _, part := range parts {
			chance += float64(part.share * below(dB-part.middle()))
		}
		return chance
	}}
}

// classes cuts the distribution at those of the edges that lie within it.
func (g gains) classes(edges []float64) (classes []band) {
	edges = slices.DeleteFunc(slices.Clone(edges), func(dB float64) bool { return dB < g.low || dB > g.high })
	edges = distinct(append(edges, g.low, g.high))
	before := 0.0
	for i := 1; i < len(edges); i++ {
		below := 1 - g.atTop
		if i < len(edges)-1 {
			below = g.below(edges[i])
		}
		if below > before {
			classes, before = append(classes, band{edges[i-1], edges[i], below - before}), below
		}
	}
	if g.atTop > 0 {
		classes = append(classes, band{share: 1 - before})
	}
	return classes
}

// multiples returns the values that are whole steps from anchor, and span low to high.
func multiples(low, high, anchor, step float64) (values []float64) {
	if !(high > low) {
		return nil
	}
	for n := math.Floor((low - anchor) / step); n <= math.Ceil((high-anchor)/step); n++ {
		values = append(values, anchor+float64(n*step))
	}
	return values
}

// distinct sorts values in dB, and keeps one of any that are all but equal.
func distinct(values []float64) []float64 {
	slices.Sort(values)
	return slices.CompactFunc(values, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 })
}

// thresholdsOf returns the distribution of a replica's own threshold, from the lowest
// up, in bands of at most step dB.
func thresholdsOf(s model.Scenario, step float64) (bands []band) {
	if len(s.ErrorCurve) == 0 {
		beta := decibels(s.EffectiveBeta())
		return []band{{beta, beta, 1}}
	}
	add := func(low, high, share float64) {
		if share > 1e-15 {
			bands = append(bands, band{low + s.Margin, high + s.Margin, share})
		}
	}
	curve := s.SINRCurve()
	first, last := curve[0], curve[len(curve)-1]
	step = max(step, (last[0]-first[0])/200)
	add(first[0], first[0], 1-first[1])
	for i, row := range curve[1:] {
		from, rate := curve[i][0], curve[i][1]
		if row[1] == 0 {
			add(row[0], row[0], rate)
			continue
		}
		parts := math.Ceil((row[0] - from) / step)
		width, fall := (row[0]-from)/parts, numeric.Exp(numeric.Log(row[1]/rate)/parts)
		for range int(parts) {
			add(from, from+width, rate*(1-fall))
			from, rate = from+width, rate*fall
		}
	}
	add(last[0], last[0], last[1])
	return bands
}
