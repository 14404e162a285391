package asymptotic

import "github.com/irsapc/irsapc/internal/numeric"

// faded is the SlotModel of one level under Rayleigh fading, with β of at least 1
// and perfect cancellation. With B the mean SNR,
//
//	1 − f(x) = Σ x^(t−1)·(1+β)^(−t(t−1)/2)·exp(−((1+β)^t − 1)/B − x·(1 − (1+β)^−t)),
//
// where term t is the chance of being the t-th replica to be decoded.
type faded struct {
	beta  float64
	noise float64 // 1/B
}

func (m faded) Fail(live, _, fail []float64) {
	x, decoded, factor, growth := live[0], 0.0, 1.0, 1+m.beta
	for factor > 1e-20 {
		exponent := float64((growth-1)*m.noise) + float64(x*(1-1/growth))
		if exponent > 700 {
			break
		}
		decoded += float64(factor * numeric.Exp(-exponent))
		factor, growth = factor*x/growth, float64(growth*(1+m.beta))
	}
	fail[0] = max(1-decoded, 0)
}
