package interval

import (
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/kernels"
)

func binomial(frames, lost uint64) kernels.Tally {
	return kernels.Tally{
		Frames: frames, Users: frames, Lost: lost, Worst: 1,
		LostSquared: [2]uint64{0, lost}, LostUsers: [2]uint64{0, lost}, UsersSquared: [2]uint64{0, frames},
	}
}

func TestAllOrNothingFramesGiveClopperPearson(t *testing.T) {
	for _, c := range [][2]uint64{{20, 3}, {1000, 1}, {1000, 999}, {2_000_000, 50}, {100_000, 20_000}} {
		n, k := float64(c[0]), float64(c[1])
		_, low, high := Loss(binomial(c[0], c[1]), 0)
		Near(t, "upper end", high/distuv.Beta{Alpha: k + 1, Beta: n - k}.Quantile(0.975), 1, 1e-5)
		if k < n/2 {
			Near(t, "lower end", low/distuv.Beta{Alpha: k, Beta: n - k + 1}.Quantile(0.025), 1, 1e-5)
		}
	}
}

func TestVeryLongRuns(t *testing.T) {
	_, _, high := Loss(binomial(1e15, 0), 0)
	Near(t, "upper end with no loss", high*1e15, 3.68888, 1e-4)
	var tally kernels.Tally
	tally.Add(1e7, 4e6)
	tally.Add(1e7, 6e6)
	for range 20 { // the squares outgrow 64 bits
		tally.Merge(tally)
	}
	loss, low, high := Loss(tally, 0)
	Near(t, "loss", loss, 0.5, 0)
	Near(t, "width", high-low, 2*1.96*0.1/1448.15, 1e-6)
}

func TestAProbeWidensTheUpperEnd(t *testing.T) {
	var tally kernels.Tally
	for i := range 1000 {
		tally.Add(1000, 2*(i%2))
	}
	_, _, calm := Loss(tally, 0)
	if _, _, wary := Loss(tally, 600); calm > 0.0011 || wary < 2*calm {
		t.Errorf("upper ends %v without a burst and %v with one", calm, wary)
	}
}
