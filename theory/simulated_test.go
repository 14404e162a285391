package theory_test

import (
	"os"
	"strings"
	"testing"

	"github.com/irsapc/irsapc/cpu"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/sim"
)

// At a loss of a fifth or more, a few frames pin the load down to 0.5%.
func TestLongFramesCarryTheAnalysedLoad(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates frames of 100,000 slots")
	}
	turbo := "error-curve=" + strings.Join(strings.Fields(string(Must(os.ReadFile(Root(t, "testdata/turbo-100-bits.txt")))(t))), ",")
	for flags, target := range map[string]float64{
		"residual=2%": 0.2, "powers=1 path-loss=3": 0.5, "power-per=user erasure=0.05": 0.5, "fading=rayleigh beta=0.7 noise=0.2": 0.7,
		"powers=1 degrees=x^3 noise=0.9 spread=uniform:7 residual=2% " + turbo: 0.75,
		"powers=4,1 patterns=1.1:0.5,0.3:0.5 spread=lognormal:3 residual=5%":   0.3,
	} {
		s := Flags(t, flags+" slots=1e5")
		load := analyze(t, s).LoadAt(target)
		points := Must(sim.Simulate(t.Context(), cpu.Best(), s, sim.Options{Loads: []float64{0.995 * load, 1.005 * load}, Frames: 6}))(t).Points
		if points[0].Loss > target || points[1].Loss < target {
			t.Errorf("%.60s: around load %v the loss goes from %v to %v, not past %v", flags, load, points[0].Loss, points[1].Loss, target)
		}
	}
}
