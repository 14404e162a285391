package sim_test

import (
	"reflect"
	"testing"

	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

func TestClassesHaveTheNamesThatTheScenarioGives(t *testing.T) {
	for flags, want := range map[string]map[string]float64{
		"patterns=1.1:0.3,0.2:0.5,0.3:0.2": {"1.1": 0.3, "0.2": 0.5, "0.3": 0.2},
		"segments=2 codes=3:0.4,6:0.6":     {"3": 0.4, "6": 0.6},
	} {
		p := simulate(t, Flags(t, "slots=100 "+flags), sim.Options{Loads: []float64{1.2}, Frames: 400, ByClass: true}).Points[0]
		if len(p.Classes) != len(want) {
			t.Fatalf("%s: classes %+v", flags, p.Classes)
		}
		sum := 0.0
		for _, c := range p.Classes {
			Near(t, flags+": share", c.Share, want[string(c.Code)+string(c.Pattern)], 0.01)
			if sum += c.Share * c.Loss; c.LossLow >= c.Loss || c.LossHigh <= c.Loss {
				t.Errorf("%s: %+v has no interval", flags, c)
			}
		}
		Near(t, flags+": loss", sum, p.Loss, 1e-12)
	}
}

func TestALiteralNeedsOnlyTheFieldsThatItUses(t *testing.T) {
	literal := model.Scenario{Degrees: model.Degrees{2: 1}, Powers: []float64{1}, Delta: []float64{1}, Beta: 2, Slots: 50}
	o := sim.Options{Loads: []float64{0.001, 0.31}, Frames: 20}
	got, want := simulate(t, literal, o), simulate(t, Scheme("crdsa", Slots(50)), o)
	if !reflect.DeepEqual(got.Points, want.Points) || !reflect.DeepEqual(merge(t, got, want).Points, want.Points) {
		t.Errorf("got %+v\nwant %+v", got.Points, want.Points)
	}
}

func TestSpectralEfficiency(t *testing.T) {
	s, o := Scheme("irsa", Slots(50)), sim.Options{Loads: []float64{0.5}, Frames: 20}
	if p := simulate(t, s, o).Points[0]; p.SpectralEfficiency != nil {
		t.Errorf("with no bits a symbol: %+v", p)
	}
	s.BitsPerSymbol = 2
	p := simulate(t, s, o).Points[0]
	Near(t, "spectral efficiency", *p.SpectralEfficiency, 2*p.Throughput, 0)
}
