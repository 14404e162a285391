package bench

import (
	"testing"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/testkit"
)

// BenchmarkLongSearch times searches for long frames on all cores, and reports the load that each finds.
func BenchmarkLongSearch(b *testing.B) {
	for _, c := range []struct {
		name, flags    string
		levels         int
		budget, target float64
	}{
		{"3-levels", "", 3, 112.46, 0},
		{"5-levels", "", 5, 112.46, 0},
		{"6-levels", "", 6, 112.46, 0},
		{"8-levels", "", 8, 112.46, 0},
		{"residue", "residual=2% slots=inf", 3, 16.56, 0.01},
		{"fading", "fading=rayleigh noise=0.01 slots=inf", 2, 16.56, 0.01},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := evolve.Problem{Scenario: testkit.Flags(b, c.flags), Levels: c.levels, MaxAvgPower: c.budget, TargetLoss: c.target, Seed: 1}
			for b.Loop() {
				b.ReportMetric(testkit.Must(evolve.Optimize(b.Context(), cpu.Best(), p))(b).Load, "load")
			}
		})
	}
}
