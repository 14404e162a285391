package mixlp

import (
	"math"
	"slices"

	"github.com/irsapc/irsapc/evolve/internal/simplex"
	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/numeric"
)

// Design is a mix of codes, with the shares Δ of the levels.
type Design struct {
	Mix, Delta []float64
	Threshold  float64
}

// Tuner finds the best mix and Δ near a design by sequential linear programming: it
// takes the slot function as linear in Δ, solves for both within a limit on the move of
// each share, and halves that limit whenever the share turns back.
type Tuner struct {
	// Series returns Q in f(x) = 1 − e⁻ˣ·Q(x), good up to x = reach. Q(0) must be 1.
	Series func(delta []float64, reach float64) []float64
	// Edges holds φ of each code and Rates its rate. Powers are those of the levels.
	Edges         [][]float64
	Rates, Powers []float64
	// Rate is the rate that the mix must have, or 0. Budget limits rate·Σ δᵢPᵢ, and may be infinite.
	Rate, Budget       float64
	HoldMix, HoldDelta bool
	// Repair moves a design within the budget, which a step keeps only to first order.
	// It reports whether it could.
	Repair func(Design) bool
	// Tolerance is the gain that is not worth another step.
	Tolerance float64
	// Bar is the threshold below which the result is of no interest.
	Bar float64
}

const (
	firstMove = 0.03 // of a share
	maxSteps  = 80
	// optimism is how many more steps like the present one a design is credited with,
	// before it is given up as below the bar.
	optimism = 2
	// keptPeaks is the number of earlier peaks that stay constraints.
	keptPeaks = 24
)

// Tune returns the best design that it meets on its way from d, whose Threshold is a
// guess. The threshold that it returns is 0 if d cannot be repaired.
func (t Tuner) Tune(d Design) (best Design) {
	d = Design{slices.Clone(d.Mix), slices.Clone(d.Delta), max(d.Threshold, 0.5)}
	limits, last := slices.Repeat([]float64{firstMove}, len(d.Delta)), make([]float64, len(d.Delta))
	var peaks []float64
	for step := 0; step < maxSteps && t.Repair(d); step++ {
		c := t.curve(d)
		var found []float64
		if d.Threshold, found = c.threshold(); d.Threshold > best.Threshold {
			best = d
		}
		peaks = append(peaks[max(len(peaks)-keptPeaks, 0):], found...)
		next, err := t.step(d, c, peaks, limits)
		promise := next.Threshold - best.Threshold
		hope := next.Threshold + float64(optimism*max(next.Threshold-d.Threshold, 0))
		if err != nil || math.Abs(promise) < t.Tolerance || hope < t.Bar {
			break
		}
		for i := range limits {
			move := next.Delta[i] - d.Delta[i]
			if move*last[i] < 0 {
				limits[i] *= 0.4
			} else if move*last[i] > 0 && math.Abs(move) > 0.99*limits[i] {
				limits[i] = min(1.4*limits[i], 4*firstMove)
			}
			last[i] = move
		}
		d = next
	}
	return best
}

// curve returns the curve of d, out to well beyond its fixed points, which are at most load·rate.
func (t Tuner) curve(d Design) curve {
	c := curve{rate: numeric.Dot(d.Mix, t.Rates)}
	c.reach = min(float64(1.2*d.Threshold*c.rate)+1, maxReach)
	c.slot = t.Series(d.Delta, c.reach)
	for i, share := range d.Mix {
		if share > 0 {
			c.edge = asymptotic.Accumulate(c.edge, t.Edges[i], share)
		}
	}
	return c
}

// column is a variable of the programme: the load of a code, or a move of share to or from a level.
type column struct {
	// use returns how much of the allowance at a point one unit takes.
	use func(point) float64
	// load, rate and power are what one unit adds to the load g, to g·rate, and to g·rate·Σ δᵢPᵢ.
	load, rate, power float64
	limit             float64 // or infinity
	// apply adds so many units to a design, whose mix is in loads.
	apply func(d *Design, units float64)
}

// step solves the programme around d. The threshold that it returns is what the
// linear model promises.
func (t Tuner) step(d Design, c curve, peaks, limits []float64) (Design, error) {
	columns := t.loadColumns(d, c)
	if !t.HoldDelta {
		columns = append(columns, t.moveColumns(d, c, limits)...)
	}
	var rows [][]float64
	var bounds []float64
	entries := func(entry func(column) float64) []float64 {
		row := make([]float64, len(columns))
		for j, column := range columns {
			row[j] = entry(column)
		}
		return row
	}
	constrain := func(entry func(column) float64, bound float64) {
		rows, bounds = append(rows, entries(entry)), append(bounds, bound)
	}
	for _, x := range append(c.grid(coarseGrid), peaks...) {
		at := c.at(x)
		constrain(func(v column) float64 { return v.use(at) }, 1)
	}
	constrain(func(v column) float64 { return v.rate }, c.reach)
	if !math.IsInf(t.Budget, 1) {
		constrain(func(v column) float64 { return v.power/t.Budget - v.load }, slack)
	}
	if t.Rate > 0 && !t.HoldMix {
		constrain(func(v column) float64 { return v.rate - float64(t.Rate*v.load) }, slack)
		constrain(func(v column) float64 { return float64(t.Rate*v.load) - v.rate }, slack)
	}
	for j, column := range columns {
		if !math.IsInf(column.limit, 1) {
			rows, bounds = append(rows, make([]float64, len(columns))), append(bounds, column.limit)
			rows[len(rows)-1][j] = 1
		}
	}
	units, err := simplex.Maximize(entries(func(v column) float64 { return v.load }), rows, bounds)
	if err != nil {
		return Design{}, err
	}
	next := Design{Mix: make([]float64, len(d.Mix)), Delta: slices.Clone(d.Delta)}
	for j, column := range columns {
		column.apply(&next, units[j])
	}
	if next.Threshold = numeric.Sum(next.Mix); next.Threshold < 1e-6 {
		return Design{}, ErrNoMix
	}
	for i := range next.Mix {
		next.Mix[i] /= next.Threshold
	}
	if t.HoldMix {
		copy(next.Mix, d.Mix)
	}
	return next, nil
}

// slack keeps the rows whose bound is 0 from making the first corner degenerate.
const slack = 1e-10

// loadColumns returns a column for each lossless code, or one for the mix that is held.
func (t Tuner) loadColumns(d Design, c curve) (columns []column) {
	power := numeric.Dot(d.Delta, t.Powers)
	add := func(edge []float64, rate float64, apply func(*Design, float64)) {
		use := func(p point) float64 { return numeric.Horner(edge, p.f) / p.x }
		columns = append(columns, column{use, 1, rate, rate * power, math.Inf(1), apply})
	}
	if t.HoldMix {
		add(c.edge, c.rate, func(next *Design, load float64) { next.Mix = asymptotic.Accumulate(next.Mix, d.Mix, load) })
		return columns
	}
	for i, edge := range t.Edges {
		if edge[0] == 0 {
			add(edge, t.Rates[i], func(next *Design, load float64) { next.Mix[i] += load })
		}
	}
	return columns
}

// moveColumns returns, for each level but the commonest, a column that gives it share
// from that one, and a column that gives share back.
func (t Tuner) moveColumns(d Design, c curve, limits []float64) (columns []column) {
	const nudge = 1e-7
	common := slices.Index(d.Delta, slices.Max(d.Delta))
	for i, share := range d.Delta {
		if i == common {
			continue
		}
		nudged := slices.Clone(d.Delta)
		nudged[i], nudged[common] = nudged[i]+nudge, nudged[common]-nudge
		change := asymptotic.Accumulate(t.Series(nudged, c.reach), c.slot, -1)
		for _, sign := range []float64{1, -1} {
			limit := min(limits[i], share)
			if sign > 0 {
				limit = min(limits[i], d.Delta[common]/float64(len(d.Delta)))
			}
			columns = append(columns, column{
				use:   func(p point) float64 { return sign * d.Threshold * p.sensitivity * numeric.Horner(change, p.x) / nudge },
				power: sign * d.Threshold * c.rate * (t.Powers[i] - t.Powers[common]),
				limit: limit,
				apply: func(next *Design, units float64) {
					moved := float64(sign * min(units, limit))
					next.Delta[i], next.Delta[common] = next.Delta[i]+moved, next.Delta[common]-moved
				},
			})
		}
	}
	return columns
}
