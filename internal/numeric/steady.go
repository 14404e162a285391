package numeric

import "math"

// Exp and Log give the same bits on every processor, which those of package math
// do not promise. Each product is converted to float64 before it is added, since
// that keeps the compiler from fusing the two into one rounding.

// The constants of Exp, which the vector and CUDA kernels repeat.
const (
	// Shifter, added to a small number, leaves the nearest integer in the low bits.
	Shifter = 0x1.8p52
	Ln2High = 0x1.62e42fee00000p-1
	Ln2Low  = math.Ln2 - Ln2High
)

// ExpSeries holds 1/n!, for n from 0 to 12.
var ExpSeries = [...]float64{
	1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320,
	1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600,
}

// Horner evaluates the polynomial whose coefficient of xⁱ is c[i].
func Horner(c []float64, x float64) float64 {
	sum := c[len(c)-1]
	for i := len(c) - 2; i >= 0; i-- {
		sum = float64(sum*x) + c[i]
	}
	return sum
}

// Exp returns eˣ for |x| ≤ 700, to a relative error of 1e-15.
func Exp(x float64) float64 {
	shifted := float64(x*math.Log2E) + Shifter
	n := shifted - Shifter
	r := x - float64(n*Ln2High) - float64(n*Ln2Low)
	return math.Float64frombits(math.Float64bits(Horner(ExpSeries[:], r)) + math.Float64bits(shifted)<<52)
}

// Log returns the natural logarithm of a positive x, to a relative error of 1e-15.
func Log(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = 2*fraction, exponent-1
	}
	z, sum := (fraction-1)/(fraction+1), 0.0
	for n := 23.0; n > 0; n -= 2 { // log fraction = 2·atanh z
		sum = float64(sum*float64(z*z)) + 1/n
	}
	return float64(float64(exponent)*math.Ln2) + float64(2*z*sum)
}

// NormalBelow returns the chance that a standard normal variable is below z, to about 1e-15.
func NormalBelow(z float64) float64 {
	z = min(max(z, -8), 8)
	square, sum := float64(z*z), 0.0
	for term, n := z, 3.0; sum+term != sum; n += 2 { // Σ z^(2k+1)/(2k+1)!!
		sum, term = sum+term, float64(term*square)/n
	}
	return min(max(0.5+float64(sum*Exp(-square/2))/(math.Sqrt2*math.SqrtPi), 0), 1)
}
