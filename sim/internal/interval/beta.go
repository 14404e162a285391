package interval

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// betaQuantile returns the point p of the Beta distribution with this mean and variance.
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
