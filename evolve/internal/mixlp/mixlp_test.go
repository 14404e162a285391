package mixlp

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/receiver"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/model"
)

// Tuning must end where no other mix and no nearby Δ does better, by the plain programme.
func TestTunedDesignsAreLocalOptimaOfTheProgramme(t *testing.T) {
	Check(t, func(t *rapid.T) {
		powers := []float64{float64(rapid.IntRange(2, 20).Draw(t, "power")), 1}
		diagram := asymptotic.NewDiagram(powers, receiver.NewRule(2, 0), asymptotic.FullDetail)
		var expander asymptotic.Expander
		tuner := Tuner{
			Series: func(delta []float64, _ float64) []float64 { return expander.Expand(nil, diagram, delta, 50) },
			Repair: func(Design) bool { return true }, Powers: powers, Budget: math.Inf(1), Tolerance: 1e-8,
		}
		for degree := range rapid.IntRange(1, 9).Draw(t, "degrees") {
			tuner.Edges, tuner.Rates = append(tuner.Edges, asymptotic.UserOf(model.Repetition(degree+2)).Edge), append(tuner.Rates, float64(degree+2))
		}
		start := Design{Mix: make([]float64, len(tuner.Rates)), Delta: []float64{0.5, 0.5}}
		start.Mix[0] = 1
		tuned := tuner.Tune(start)
		best := func(shift float64) Answer {
			slot := diagram.With([]float64{tuned.Delta[0] + shift, tuned.Delta[1] - shift})
			return Must(Problem{Slot: slot, Edges: tuner.Edges, Rates: tuner.Rates, MaxRate: math.Inf(1)}.Solve())(t)
		}
		Near(t, "threshold", tuned.Threshold, best(0).Bound, 1e-6)
		if nearby := best(rapid.SampledFrom([]float64{-0.01, -0.002, 0.002, 0.01}).Draw(t, "shift")); nearby.Threshold > tuned.Threshold+1e-7 {
			t.Errorf("%+v is below %v nearby", tuned, nearby.Threshold)
		}
	})
}
