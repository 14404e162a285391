package asymptotic_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/model"
)

func TestStoppingSetsLoseMoreAsTheLoadRises(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := testkit.Scheme("irsa", testkit.Slots(rapid.SampledFrom([]int{20, 50, 333, 4e6}).Draw(t, "slots")))
		testkit.Receiver(t, &s, 3)
		shares := testkit.Shares(t, 2)
		s.Degrees = model.Degrees{rapid.IntRange(1, 3).Draw(t, "low"): shares[0], rapid.IntRange(4, 20).Draw(t, "high"): shares[1]}
		sets, before := asymptotic.NewStoppingSets(s, asymptotic.SmallSets), 0.0
		for _, load := range []float64{0, 0.1, 0.2} {
			loss, rim := sets.Loss(load)
			if loss += sets.LongLoss(load); !(loss >= before-1e-12 && loss <= 1+1e-12 && rim >= 0 && rim <= loss) {
				t.Fatalf("loss %v with rim %v at load %v, after %v", loss, rim, load, before)
			}
			before = loss
		}
	})
}
