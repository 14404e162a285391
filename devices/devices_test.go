package devices_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/devices"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

func TestEveryNameOpensAndAgrees(t *testing.T) {
	jobs := []kernels.Job{{Scenario: Scheme("irsa-dpc", Slots(40)), Loads: []float64{1.2, 1.6}, Count: 5}, {Scenario: Scheme("sa"), Loads: []float64{1}}}
	want := Must(kernels.Reference(1).Frames(t.Context(), jobs))(t)
	for _, name := range cpu.Names() {
		if !slices.Contains(devices.Names(), name) {
			t.Errorf("%s is not among %v", name, devices.Names())
		}
	}
	for _, name := range devices.Names() {
		backend, err := devices.Open(name, 0, nil)
		if name == "cuda" && errors.As(err, new(*model.InputError)) {
			continue // there is no GPU
		}
		got := Must(Must(backend, err)(t).Frames(t.Context(), jobs))(t)
		if name == "auto" {
			name = cpu.Names()[0]
		}
		if backend.Name() != name || !reflect.DeepEqual(got, want) {
			t.Errorf("%s opens %s, which gives %v, want %v", name, backend.Name(), got, want)
		}
	}
}

func TestACancelledCallReturnsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	auto := Must(devices.Open("auto", 0, nil))(t)
	if tallies, err := auto.Frames(ctx, []kernels.Job{{Scenario: Scheme("irsa"), Loads: []float64{1}, Count: 1e12}}); tallies != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", tallies, err)
	}
}

func TestAnUnknownNameIsRefusedWithTheChoices(t *testing.T) {
	_, err := devices.Open("abacus", 0, nil)
	if bad, ok := errors.AsType[*model.InputError](err); !ok || !strings.Contains(bad.Reason, "portable") {
		t.Errorf("got %v", err)
	}
}
