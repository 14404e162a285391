//go:build cuda

// These tests run against the emulator under `make test-cuda`, and against a real
// card under `make test-gpu`. With neither, they fail.
package cuda_test

import (
	"context"
	"errors"
	"os"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/bench"
	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/evolve"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/kernels/cuda"
	"github.com/irsapc/irsapc/model"
)

var emulated = os.Getenv("EMULATOR_ORDER") != ""

func open(t *testing.T) kernels.Backend {
	return Must(cuda.New(func(err error) { t.Error(err) }))(t)
}

func inEachOrder(t *testing.T, test func(*testing.T, kernels.Backend), orders ...string) {
	if !emulated {
		orders = []string{"real"}
	}
	for _, order := range orders {
		t.Run(order, func(t *testing.T) {
			t.Setenv("EMULATOR_ORDER", order)
			test(t, open(t))
		})
	}
}

func agree(t rapid.TB, gpu kernels.Backend, jobs ...kernels.Job) {
	t.Helper()
	got, want := Must(gpu.Frames(context.Background(), jobs))(t), Must(cpu.Best().Frames(context.Background(), jobs))(t)
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("the GPU gives %v\nwant %v\nfor %+v", got, want, jobs)
	}
}

func TestFramesEqualTheCPU(t *testing.T) {
	inEachOrder(t, func(t *testing.T, gpu kernels.Backend) {
		Check(t, func(t *rapid.T) { agree(t, gpu, Job(t, true), Job(t, true)) })
	}, "forward", "reverse", "shuffled")
}

func TestLargeFramesEqualTheCPU(t *testing.T) {
	inEachOrder(t, func(t *testing.T, gpu kernels.Backend) {
		// In shared memory; in global memory; with tags too long to pack; with several frames a block.
		agree(t, gpu, kernels.Job{Scenario: Scheme("irsa-dpc"), Loads: []float64{1.5, 1.7, 1}, Count: 3})
		agree(t, gpu, kernels.Job{Scenario: Scheme("irsa-3pc", Slots(5000)), Loads: []float64{2, 2.3}, Count: 2, ByClass: true})
		agree(t, gpu, kernels.Job{Scenario: Scheme("csa-r3-dpc", Slots(12_000)), Loads: []float64{1.4, 1.8}, Count: 1})
		agree(t, gpu, kernels.Job{Scenario: Scheme("irsa-dpc", Slots(30)), Loads: []float64{1.3}, Count: 60}, kernels.Job{Scenario: Scheme("sa"), Loads: []float64{1}})
	}, "forward", "reverse", "shuffled", "parallel")
}

func TestDensityEvolutionEqualsTheCPU(t *testing.T) {
	inEachOrder(t, func(t *testing.T, gpu kernels.Backend) {
		Check(t, func(t *rapid.T) {
			batch := make([]kernels.Recursion, rapid.IntRange(0, 3).Draw(t, "designs"))
			for i := range batch {
				s := Scheme("irsa")
				Access(t, &s)
				Receiver(t, &s, 4)
				batch[i] = bench.Recursion(s)
				batch[i].Load = float64(rapid.IntRange(0, 25).Draw(t, "load")) / 10
			}
			want := Must(cpu.Best().Evolve(context.Background(), batch))(t)
			for i, got := range Must(gpu.Evolve(context.Background(), batch))(t) {
				Near(t, "threshold", got.Threshold, want[i].Threshold, 1e-6)
				Near(t, "fixed point", got.FixedPoint, want[i].FixedPoint, 1e-6)
			}
		})
	}, "forward", "reverse", "shuffled", "parallel")
}

func TestSearchesEqualTheCPU(t *testing.T) {
	gpu := open(t)
	for _, p := range []evolve.Problem{
		{Scenario: Scheme("irsa-dpc"), MaxDegree: 4},
		{Scenario: Scheme("irsa-dpc", Slots(10)), MaxDegree: 3, TargetLoss: 0.1, Frames: 200},
	} {
		got, want := Must(evolve.Optimize(t.Context(), gpu, p))(t), Must(evolve.Optimize(t.Context(), cpu.Best(), p))(t)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("the GPU finds %+v\nwant %+v", got, want)
		}
	}
}

func TestUncoveredAndCancelledJobsAreRefused(t *testing.T) {
	gpu, job := open(t), kernels.Job{Scenario: Scheme("irsa"), Loads: []float64{1}, Count: 1e12}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := gpu.Frames(ctx, []kernels.Job{job}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	job.Scenario.Fading = model.Rayleigh
	if _, err := gpu.Frames(t.Context(), []kernels.Job{job}); !errors.As(err, new(*model.InputError)) {
		t.Errorf("fading: %v", err)
	}
}
