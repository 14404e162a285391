package receiver_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/internal/testkit"
)

func TestBorderEqualsListingEverySum(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		const most = 4
		var powers []float64
		sums := []float64{0}
		for _, quarters := range slices.Backward(slices.Sorted(slices.Values(rapid.SliceOfN(rapid.IntRange(1, 99), 0, 4).Draw(t, "powers")))) {
			powers = append(powers, float64(quarters)/4)
			for _, sum := range slices.Clone(sums) {
				for n := 1; n <= most; n++ {
					sums = append(sums, sum+float64(n*quarters)/4)
				}
			}
		}
		allowance, want := float64(rapid.IntRange(0, 1500).Draw(t, "eighths"))/8, receiver.Border{Beyond: math.Inf(1), Complete: true}
		for _, sum := range sums {
			if sum <= allowance {
				want.Within = max(want.Within, sum)
			} else {
				want.Beyond = min(want.Beyond, sum)
			}
		}
		if got := receiver.FindBorder(powers, allowance, most, 1000); got != want {
			t.Fatalf("got %+v, want %+v", got, want)
		}
		if hasty := receiver.FindBorder(powers, allowance, most, 2); !slices.Contains(sums, hasty.Within) || hasty.Within > allowance || hasty.Complete && hasty != want {
			t.Fatalf("in two steps: %+v", hasty)
		}
	})
}
