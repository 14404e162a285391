package asymptotic

import (
	"math"

	"github.com/irsapc/irsapc/internal/numeric"
)

// The shape of the search that back ends run, which the CUDA kernel repeats. They differ
// only in how they compute the ratio x/φ(f(x)), the load at which x is a fixed point.
const (
	Grid       = 128 // points in the first pass
	Zoom       = 32  // points in each later pass
	DipZooms   = 2   // passes around a local minimum
	CrossZooms = 6   // passes around the fixed point
)

// Recursion is kernels.Recursion.
type Recursion struct {
	Slot, Edge  []float64
	Reach, Load float64
}

// Scratch holds the points of a pass and the ratios at them.
type Scratch struct {
	X, Ratio [Grid]float64
	grid     [Grid]float64
}

// Ratios fills s.Ratio[:n] from s.X[:n], for an n that is a multiple of Zoom.
type Ratios func(slot, edge []float64, s *Scratch, n int)

// ScalarRatios is the plain Ratios. Vector versions give the same bits.
func ScalarRatios(slot, edge []float64, s *Scratch, n int) {
	for i, x := range s.X[:n] {
		f := max(1-float64(numeric.Exp(-x)*numeric.Horner(slot, x)), 0)
		s.Ratio[i] = x / numeric.Horner(edge, f)
	}
}

// Origin returns the limit of the ratio as x falls to 0.
func (r Recursion) Origin() float64 {
	if numeric.Horner(r.Edge, 1-r.Slot[0]) > 0 {
		return 0
	}
	if len(r.Edge) < 2 {
		return math.Inf(1)
	}
	slope := r.Slot[0]
	if len(r.Slot) > 1 {
		slope -= r.Slot[1]
	}
	return 1 / (r.Edge[1] * slope)
}

// Solve returns the least ratio, and the largest x whose ratio is within r.Load.
func (r Recursion) Solve(ratios Ratios, s *Scratch) (threshold, fixedPoint float64) {
	for i, share := range &spacing {
		s.X[i] = r.Reach * share
	}
	ratios(r.Slot, r.Edge, s, Grid)
	s.grid = s.Ratio
	threshold, cell, grid := r.Origin(), -1, &s.grid
	for i := 0; i < Grid; i++ {
		// Most points are on a slope, where nothing but the load can be met.
		if r.Load == 0 {
			for i < Grid-1 && grid[i+1] < grid[i] {
				i++
			}
		}
		x, ratio := r.point(i), grid[i]
		if i > 0 && i < Grid-1 && ratio < grid[i-1] && ratio <= grid[i+1] {
			x, ratio = r.dip(ratios, s, r.point(i-1), r.point(i+1))
		}
		if ratio < threshold {
			threshold = ratio
		}
		if ratio <= r.Load {
			fixedPoint, cell = x, i
		}
		if r.Load == 0 {
			for i < Grid-1 && grid[i+1] >= grid[i] {
				i++
			}
		}
	}
	if r.Load == 0 || cell == Grid-1 {
		return threshold, fixedPoint
	}
	step := r.point(cell+1) - fixedPoint
	for range CrossZooms {
		step /= Zoom
		r.pass(ratios, s, fixedPoint, step)
		for i, ratio := range s.Ratio[:Zoom] {
			if ratio <= r.Load {
				fixedPoint = s.X[i]
			}
		}
	}
	return threshold, fixedPoint
}

// spacing is quadratic, since the ratio changes fastest near 0.
var spacing = func() (shares [Grid]float64) {
	for i := range shares {
		shares[i] = float64((i+1)*(i+1)) / (Grid * Grid)
	}
	return shares
}()

func (r Recursion) point(i int) float64 { return float64(r.Reach * spacing[i]) }

// dip narrows down the minimum between low and high.
func (r Recursion) dip(ratios Ratios, s *Scratch, low, high float64) (x, least float64) {
	step := (high - low) / Zoom
	for range DipZooms {
		r.pass(ratios, s, low, step)
		x, least = s.X[0], s.Ratio[0]
		for i, ratio := range s.Ratio[:Zoom] {
			if ratio < least {
				x, least = s.X[i], ratio
			}
		}
		low, step = x-step, step*(2./Zoom)
	}
	return x, least
}

func (r Recursion) pass(ratios Ratios, s *Scratch, from, step float64) {
	for i, n := 0, 1.0; i < Zoom; i, n = i+1, n+1 {
		s.X[i] = from + float64(step*n)
	}
	ratios(r.Slot, r.Edge, s, Zoom)
}
