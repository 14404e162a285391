package mixlp

import "github.com/irsapc/irsapc/internal/numeric"

// curve is φ(f(x))/x of one design: how much of the allowance at x a unit of load
// takes. The threshold is one over its highest peak.
type curve struct {
	slot, edge  []float64 // Q and φ
	rate, reach float64
}

const (
	maxReach = 400
	// nearZero stands for the limit x → 0, in which f is all rounding.
	nearZero = 1e-7
	// The points that constrain a step besides the peaks, and those between which peaks are sought.
	coarseGrid, fineGrid = 24, 64
)

// point is a place on a curve.
type point struct {
	x, f float64
	// sensitivity is the derivative of the curve by Q(x).
	sensitivity float64
}

func (c curve) at(x float64) point {
	empty := numeric.Exp(-x)
	f, slope := max(1-float64(empty*numeric.Horner(c.slot, x)), 0), 0.0
	for i := len(c.edge) - 1; i > 0; i-- {
		slope = float64(slope*f) + float64(float64(i)*c.edge[i])
	}
	return point{x, f, -empty * slope / x}
}

func (c curve) use(x float64) float64 {
	return numeric.Horner(c.edge, max(1-float64(numeric.Exp(-x)*numeric.Horner(c.slot, x)), 0)) / x
}

// grid returns n points up to the reach. They are closest near 0, where the curve changes fastest.
func (c curve) grid(n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = max(c.reach*float64(i*(i+n/2))/float64((n-1)*(n-1+n/2)), nearZero)
	}
	return xs
}

// threshold returns the threshold, or as much as is sure within the reach, and where the peaks are.
func (c curve) threshold() (threshold float64, peaks []float64) {
	xs := c.grid(fineGrid)
	uses := make([]float64, len(xs))
	for i, x := range xs {
		uses[i] = c.use(x)
	}
	worst := max(uses[0], c.rate/c.reach)
	for i := range len(xs) - 1 {
		before := max(i-1, 0)
		if uses[i] < uses[before] || uses[i] <= uses[i+1] {
			continue
		}
		x, peak := numeric.Minimize(func(x float64) float64 { return -c.use(x) }, xs[before], xs[i+1])
		if x > 1e-4 {
			worst, peaks = max(worst, -peak), append(peaks, x)
		}
	}
	return 1 / worst, peaks
}
