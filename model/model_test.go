package model_test

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/model"
)

func TestEverySchemeIsValid(t *testing.T) {
	for _, name := range model.Schemes() {
		if err := Scheme(name).Validate(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestMixesReadBackExactly(t *testing.T) {
	Check(t, func(t *rapid.T) {
		s := Scheme("irsa")
		if Access(t, &s); len(s.Codes) > 0 {
			if back := Must(model.ParseCodes(s.Codes.String()))(t); !maps.Equal(back, s.Codes) {
				t.Fatalf("%v reads back as %v", s.Codes, back)
			}
		} else if back := Must(model.ParseDegrees(s.Degrees.String()))(t); !maps.Equal(back, s.Degrees) {
			t.Fatalf("%v reads back as %v", s.Degrees, back)
		}
	})
}

func TestLevelsAreSortedAndJoined(t *testing.T) {
	powers, shares := model.Scenario{Powers: []float64{1, 5, 10, 1}, Delta: []float64{0.25, 0, 0.5, 0.25}}.Levels()
	if !slices.Equal(powers, []float64{10, 1}) || !slices.Equal(shares, []float64{0.5, 0.5}) {
		t.Errorf("levels %v with shares %v", powers, shares)
	}
}

func TestThePapersApproximationOfPathLoss(t *testing.T) {
	a := Must(Scheme("irsa", func(s *model.Scenario) { s.PathLoss = 3 }).Approximation())(t)
	if !slices.Equal(a.Powers, []float64{1, 0.1, 0.01}) || a.Validate() != nil {
		t.Fatalf("%+v", a)
	}
	for i, want := range []float64{0.340, 0.392, 0.268} {
		Near(t, "share", a.Delta[i], want, 5e-4)
	}
}
