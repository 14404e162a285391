// Package interval gives the 95% confidence interval of a simulated loss.
//
// Users of one frame are lost together, so the sample is the frames. Its mean is
// skewed, and may hang on a burst too rare to have been seen. Each end is
// therefore found as if one more frame had turned out extreme: it is the 2.5%
// point of the Beta distribution with the mean and variance that the Bayesian
// bootstrap gives that larger sample. For frames that lose all or nothing, this
// is the Clopper–Pearson interval.
package interval

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// Probes returns how many of the first n frames are also decoded at ProbeLoad,
// to learn how large a burst could be: under 2% of a long run.
func Probes(n uint64) uint64 { return max(uint64(math.Sqrt(float64(n))), 1) - 1 + n/128 }

// ProbeLoad returns the load with 2√N more users than the N at load. That is about
// twice the spread of the load at which decoding stalls, so a stall that is rare
// at load is common there, and one that is not seen there is negligible at load.
func ProbeLoad(load float64, slots int) float64 {
	return min(load+2*math.Sqrt(load/float64(slots)), model.MaxLoad)
}

// Loss returns the loss of a tally and its interval. Burst is the most users
// that a probe has lost.
func Loss(t kernels.Tally, burst uint64) (loss, low, high float64) {
	if t.Frames == 0 || t.Users == 0 {
		return 0, 0, 1
	}
	frames := float64(min(t.Frames, t.Users)) // frames with no users are no evidence
	users := float64(t.Users) / frames
	loss = float64(t.Lost) / float64(t.Users)
	// The variance of lost − loss·users, since the users of a frame may vary too.
	variance := max(wide(t.LostSquared)-float64(2*loss*wide(t.LostUsers))+float64(loss*loss*wide(t.UsersSquared)), 0) / frames / (users * users)

	worst := min(float64(max(t.Worst, burst))/users, 1)
	best := max(loss-max(worst-loss, 4*math.Sqrt(variance)), 0)
	if frames < 4 || variance <= 1e-14*loss*loss { // the frames say nothing about their spread
		worst, best = 1, 0
	}
	end := func(extreme, quantile float64) float64 {
		shift := (extreme - loss) / (frames + 1)
		mean := loss + shift
		spread := (float64(variance*frames)/(frames+1) + float64(shift*shift*frames)) / (frames + 2)
		return betaQuantile(mean, spread, quantile)
	}
	// Maths libraries differ in the last bits, so the ends keep seven digits.
	return loss, min(notation.Round(end(best, 0.025), 7), loss), max(notation.Round(end(worst, 0.975), 7), loss)
}

func wide(v [2]uint64) float64 { return float64(float64(v[0])*0x1p64) + float64(v[1]) }

func betaQuantile(mean, variance, p float64) float64 {
	if variance <= 0 || mean <= 0 || mean >= 1 {
		return min(max(mean, 0), 1)
	}
	if mean > 0.5 {
		return 1 - betaQuantile(1-mean, variance, 1-p)
	}
	size := max(mean*(1-mean)/variance-1, 1e-3)
	a, b := mean*size, (1-mean)*size
	// Beyond these sizes the exact inverse loses digits, and the limits hold to five.
	switch {
	case a > 1e4:
		z, skew := distuv.UnitNormal.Quantile(p), 2*(1-2*mean)*math.Sqrt(variance)/(mean*(1-mean))
		return mean + math.Sqrt(variance)*(z+skew*(z*z-1)/6)
	case b > 1e6:
		g := distuv.Gamma{Alpha: a, Beta: 1}.Quantile(p)
		return -math.Expm1(-g / (b + (a-1)/2))
	}
	return distuv.Beta{Alpha: a, Beta: b}.Quantile(p)
}
