// Package mixlp finds the best mix of degrees or codes for one slot function.
//
// With y the load of each code, it is a linear programme: maximise Σy subject
// to Σ y·φ(f(x)) ≤ x for all x. Few x are binding, so it starts with a handful
// and adds those at which the answer breaks the constraint. A [Tuner] repeats such
// programmes to find the shares of the levels too.
package mixlp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/evolve/internal/simplex"
	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/numeric"
)

// Problem is a choice of codes for a slot function with f(0) = 0.
type Problem struct {
	Slot *asymptotic.Slot
	// Edges holds φ of each code, and Rates its rate.
	Edges [][]float64
	Rates []float64
	// The mix's rate must lie between these.
	MinRate, MaxRate float64
}

// Answer is the best mix.
type Answer struct {
	Shares    []float64
	Threshold float64
	// Bound is above the threshold of every allowed mix, since it is the optimum
	// under only some of the constraints.
	Bound float64
}

// ErrNoMix reports that no allowed mix has a threshold above 0.
var ErrNoMix = errors.New("no mix of the codes is lossless at this rate")

const (
	gridPoints = 400
	gap        = 2e-8 // between bound and threshold, at which to stop
	maxRounds  = 60
)

// Solve returns the best mix.
func (p Problem) Solve() (Answer, error) {
	corners := p.corners()
	if len(corners) == 0 {
		return Answer{}, ErrNoMix
	}
	var xs, fs []float64
	for x := 1e-3; len(xs) < gridPoints; x *= 1.033 { // up to 420
		xs, fs = append(xs, x), append(fs, p.Slot.At(x))
	}
	slope := p.Slot.Slope()
	// use returns how much of the allowance at x a unit of load takes.
	use := func(edge []float64, x, f float64) float64 {
		if x == 0 {
			return edge[1] * slope
		}
		return numeric.Horner(edge, f) / x
	}
	var rows [][]float64
	addRow := func(x float64) {
		f, uses := p.Slot.At(x), make([]float64, len(p.Edges))
		for i, edge := range p.Edges {
			if len(edge) > 1 {
				uses[i] = use(edge, x, f)
			}
		}
		row := make([]float64, len(corners))
		for j, c := range corners {
			row[j] = float64((1-c.share)*uses[c.low]) + float64(c.share*uses[c.high])
		}
		rows = append(rows, row)
	}
	for _, x := range []float64{0, 18, 0.7, 2, 4, 7} {
		addRow(x)
	}
	const kept = 2

	best := Answer{Bound: math.Inf(1)}
	for round := range maxRounds {
		loads, err := simplex.Maximize(slices.Repeat([]float64{1}, len(corners)), rows, slices.Repeat([]float64{1}, len(rows)))
		if err != nil && round == 0 {
			return Answer{}, fmt.Errorf("linear programme: %w", err)
		}
		if loads == nil {
			break // the rows have come too close for the simplex; what we have is valid
		}
		bound := numeric.Sum(loads)
		shares, edge := p.mix(corners, loads)
		worst := use(edge, 0, 0)
		uses := make([]float64, len(xs))
		for i, x := range xs {
			uses[i] = use(edge, x, fs[i])
		}
		before := len(rows)
		for i := 1; i < len(xs)-1; i++ {
			if uses[i] <= uses[i-1] || uses[i] < uses[i+1] {
				continue
			}
			x, peak := numeric.Minimize(func(x float64) float64 { return -use(edge, x, p.Slot.At(x)) }, xs[i-1], xs[i+1])
			if worst = max(worst, -peak); -peak*bound > 1+gap {
				addRow(x)
			}
		}
		best.Bound = min(best.Bound, bound)
		if 1/worst > best.Threshold {
			best.Shares, best.Threshold = shares, 1/worst
		}
		if len(rows) == before {
			break
		}
		// Rows with room to spare slow the simplex down, and make it unstable as they
		// crowd around a peak. The first ones stay, to keep the programme bounded.
		rows = append(rows[:kept], slices.DeleteFunc(rows[kept:], func(row []float64) bool { return numeric.Dot(row, loads) < 1-gap })...)
	}
	return best, nil
}

// corner is an extreme allowed mix: one code, or two that meet a limit on the
// rate. Working with these keeps the limits, which would be degenerate rows, out
// of the programme.
type corner struct {
	low, high int
	share     float64 // of high
}

func (p Problem) corners() []corner {
	var corners []corner
	lossless := func(i int) bool { return len(p.Edges[i]) > 1 && p.Edges[i][0] == 0 }
	for i, rate := range p.Rates {
		if !lossless(i) {
			continue
		}
		if rate >= p.MinRate-1e-9 && rate <= p.MaxRate+1e-9 {
			corners = append(corners, corner{i, i, 0})
		}
		for j, higher := range p.Rates {
			for _, limit := range slices.Compact([]float64{p.MinRate, p.MaxRate}) {
				if lossless(j) && rate < limit-1e-9 && higher > limit+1e-9 {
					corners = append(corners, corner{i, j, (limit - rate) / (higher - rate)})
				}
			}
		}
	}
	return corners
}

func (p Problem) mix(corners []corner, loads []float64) (shares, edge []float64) {
	shares = make([]float64, len(p.Edges))
	for j, c := range corners {
		shares[c.low] += float64(loads[j] * (1 - c.share))
		shares[c.high] += float64(loads[j] * c.share)
	}
	floats.Scale(1/numeric.Sum(shares), shares)
	for i, share := range shares {
		if share > 0 {
			edge = asymptotic.Accumulate(edge, p.Edges[i], share)
		}
	}
	return shares, edge
}
