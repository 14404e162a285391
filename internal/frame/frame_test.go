package frame_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/numeric"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/model"
)

func TestFastFunctionsEqualPackageMath(t *testing.T) {
	gains := map[float64]*frame.Quantiles{}
	for _, alpha := range []float64{3, 20} {
		gains[alpha] = frame.NewPlan(Scheme("irsa", func(s *model.Scenario) { s.PathLoss = alpha }), []float64{1}).Gain
	}
	Check(t, func(t *rapid.T) {
		for _, word := range rapid.SliceOfN(rapid.Uint32(), 20, 20).Draw(t, "words") {
			for _, word := range []uint32{word, ^word} {
				Near(t, "fade", float64(frame.Fade(word))/-math.Log((float64(word>>1)+0.5)*0x1p-31), 1, 1e-6)
				u := (float64(word) + 0.5) * 0x1p-32
				Near(t, "gain", gains[3].At(word)/(0.01*math.Pow(u, -3)), 1, 1e-8)
				Near(t, "steep gain", gains[20].At(word)/(0.01*math.Pow(u, -20)), 1, 1e-5)
				Near(t, "log", numeric.Log(u)/math.Log(u), 1, 1e-15)
				Near(t, "exp", numeric.Exp(1400*u-700)/math.Exp(1400*u-700), 1, 1e-15)
			}
		}
	})
}

func TestArrivalsArePoisson(t *testing.T) {
	s := Scheme("sa", func(s *model.Scenario) { s.Arrivals = model.Poisson })
	for _, load := range []float64{1e-5, 0.0007, 1.5, 900} {
		a := frame.NewPlan(s, []float64{load}).Arrivals[0]
		for i := 0; i < len(a.Cuts); i += 1 + len(a.Cuts)/20 {
			Near(t, "cumulative chance", float64(a.Cuts[i])*0x1p-64, distuv.Poisson{Lambda: 1000 * load}.CDF(float64(a.Least+i)), 1e-7)
		}
	}
}
