package asymptotic_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/internal/testkit"
)

// enumerate is the plain twin: it cancels within the slot for every count vector.
func enumerate(powers, shares []float64, rule receiver.Rule, x float64, counts []int) float64 {
	if l := len(counts); l < len(powers) {
		sum, chance := 0.0, math.Exp(-x*shares[l])
		for c := 0; chance > 1e-13 || float64(c) < x; c++ {
			sum += chance * enumerate(powers, shares, rule, x, append(counts, c))
			chance *= x * shares[l] / float64(c+1)
		}
		return sum
	}
	fails := 0.0
	for own, share := range shares {
		left := slices.Clone(counts)
		left[own]++
		for l := 0; l <= own; l++ {
			total := 0.0
			for j := l; j < len(left); j++ {
				total += float64(left[j]) * powers[j]
			}
			if left[l] > 0 && !rule.Decodes(powers[l], total) {
				fails += share
				break
			}
		}
	}
	return fails
}

func TestDiagramAndPolynomialEqualEnumeration(t *testing.T) {
	var expander asymptotic.Expander
	testkit.Check(t, func(t *rapid.T) {
		s := testkit.Scheme("irsa")
		testkit.Receiver(t, &s, 4)
		powers, shares, rule := receiver.Of(s)
		d, x := asymptotic.NewDiagram(powers, rule, asymptotic.FullDetail), rapid.SampledFrom([]float64{3, 0, 0.01, 1, 7}).Draw(t, "x")
		slot, want := d.With(shares), enumerate(powers, shares, rule, x, nil)
		testkit.Near(t, "f", slot.At(x), want, 1e-11)
		testkit.Near(t, "f from Q", 1-math.Exp(-x)*numeric.Horner(expander.Expand(nil, d, shares, 60), x), want, 1e-11)
		testkit.Near(t, "f'(0)", slot.Slope(), (slot.At(1e-7)-slot.At(0))/1e-7, 1e-6)
	})
}

func TestHugeGapsGiveTheIdealFormula(t *testing.T) {
	shares := []float64{0.05, 0.1, 0.1, 0.1, 0.1, 0.15, 0.2, 0.2}
	slot := asymptotic.NewDiagram([]float64{1e21, 1e18, 1e15, 1e12, 1e9, 1e6, 1e3, 1}, receiver.NewRule(2, 0), asymptotic.FullDetail).With(shares)
	for _, x := range []float64{0.5, 10, 100} {
		want, reached := 1.0, 1.0
		for _, share := range shares {
			want -= share * math.Exp(-x*share) * reached
			reached *= (1 + x*share) * math.Exp(-x*share)
		}
		testkit.Near(t, "f", slot.At(x), want, 1e-12)
	}
}

func TestCutTailsDoNotShowWithEightUnevenLevels(t *testing.T) {
	for _, ratio := range []float64{math.Sqrt(3), math.Pi, math.E * math.E} {
		powers, shares := make([]float64, 8), []float64{0.04, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.25}
		for i := range powers {
			powers[i] = math.Pow(ratio, float64(7-i))
		}
		cut := asymptotic.NewDiagram(powers, receiver.NewRule(2, 0), asymptotic.FullDetail).With(shares)
		finer := asymptotic.NewDiagram(powers, receiver.NewRule(2, 0), asymptotic.Detail{Count: 64, Steps: 3_000_000}).With(shares)
		for _, x := range []float64{2, 10, 25, 60} {
			testkit.Near(t, "f", cut.At(x), finer.At(x), 1e-9)
		}
	}
}
