package paper

import (
	"maps"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// These are the paper's own formulas for two ideal levels, apart from package theory.
// They check a claim that the paper's method gives our value rather than its print.

// ownThreshold returns the highest load at which the paper's recursion clears every user.
func ownThreshold(s model.Scenario) float64 {
	delta, edge := s.Delta[0], make([]float64, slices.Max(slices.Collect(maps.Keys(s.Degrees))))
	for degree, share := range s.Degrees {
		edge[degree-1] = float64(degree) * share
	}
	clears := func(load float64) bool {
		p := 1.0
		for range 5000 {
			x := load * numeric.Horner(edge, p)
			next := 1 - delta*math.Exp(-x*delta) - (1-delta)*(1+x*delta)*math.Exp(-x)
			if next < 1e-6 || next > p-1e-12 {
				return next < 1e-6
			}
			p = next
		}
		return false
	}
	return numeric.Bisect(clears, 0, 2)
}

// ownUB1 returns the highest throughput that meets the inequality of its Upper Bound 1.
func ownUB1(s model.Scenario) float64 {
	delta, rate := s.Delta[0], s.Rate()
	holds := func(throughput float64) bool {
		z := rate * throughput
		return (delta*delta-2)/z+math.Exp(-z)*((1-delta*delta)/z+delta*(1-delta))+math.Exp(-z*delta)/z+1/rate <= 0
	}
	return numeric.Bisect(holds, 0.1, 2)
}

// ownUB3 returns its Upper Bound 3.
func ownUB3(s model.Scenario) float64 {
	delta := s.Delta[0]
	return min(2-delta*delta, 1/(2*s.Degrees[2]*(1-2*delta+2*delta*delta)))
}
