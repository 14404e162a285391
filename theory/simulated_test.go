package theory_test

import (
	"flag"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/irsapc/irsapc/cpu"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/sim"
)

func turboCurve(t *testing.T) string {
	return "error-curve=" + strings.Join(strings.Fields(string(Must(os.ReadFile(Root(t, "testdata/turbo-100-bits.txt")))(t))), ",")
}

// At a loss of a fifth or more, a few frames pin the load down to 0.5%.
func TestLongFramesCarryTheAnalysedLoad(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates frames of 100,000 slots")
	}
	turbo := turboCurve(t)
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

var million = flag.Bool("million", false, "compare loads at a loss of 1% with frames of a million slots, which takes minutes")

func TestAMillionSlotsCarryTheAnalysedLoad(t *testing.T) {
	if !*million {
		t.Skip("needs -million")
	}
	const target = 0.01
	turbo := turboCurve(t)
	for _, flags := range []string{
		"powers=1 residual=10%", "residual=2% beta=0.7 powers=3.3,1 erasure=0.02", "powers=20,6,2,1 delta=0.12,0.2,0.28,0.4 residual=0.1%",
		"power-per=user", "powers=1 path-loss=3", "powers=2,1 path-loss=4 placement=disc beta=1", "powers=1 path-loss=3 min-gain=0.1 residual=1% noise=0.01",
		"fading=rayleigh noise=0.02", "powers=1 fading=rayleigh beta=0.25 residual=5%", "powers=1 spread=lognormal:3 noise=0.05",
		"codes=3:0.3,6:0.7 segments=2 spread=uniform:6", "powers=6,2,1 patterns=0.1.1:0.5,1.0.1:0.3,0.0.6:0.2 margin=0.3 spread=uniform:2",
		"noise=0.3 " + turbo, "noise=0.3 residual=2% " + turbo, "powers=1 degrees=x^3 noise=0.9 spread=uniform:7 residual=2% " + turbo,
		"powers=3,1 degrees=x^3 noise=0.02 fading=rayleigh spread=lognormal:2 residual=1% erasure=0.02 " + turbo,
	} {
		s := Flags(t, flags+" slots=1e6")
		load := analyze(t, s).LoadAt(target)
		o := sim.Options{Frames: 2}
		for step := -20.0; step <= 20; step++ {
			o.Loads = append(o.Loads, load*(1+step/2000))
		}
		points := Must(sim.Simulate(t.Context(), cpu.Best(), s, o))(t).Points
		first := slices.IndexFunc(points, func(p sim.Point) bool { return p.Loss > target })
		miss := float64(first-20)/20 - 0.025 // in per cent
		if t.Logf("%.90s: %.4f, and simulation %+.2f%%", flags, load, miss); first < 0 || math.Abs(miss) > 0.5 {
			t.Error("that is over 0.5% apart")
		}
	}
}
