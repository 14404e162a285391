package bench

import (
	"context"
	"testing"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/theory"
)

// frameCounter is a back end that counts its frames.
type frameCounter struct {
	kernels.Backend
	frames uint64
}

func (c *frameCounter) Frames(ctx context.Context, jobs []kernels.Job) ([][]kernels.Tally, error) {
	for _, job := range jobs {
		c.frames += job.Count
	}
	return c.Backend.Frames(ctx, jobs)
}

// BenchmarkFiniteSearch times whole searches for short frames, on all cores.
func BenchmarkFiniteSearch(b *testing.B) {
	for _, c := range []struct {
		name    string
		problem evolve.Problem
	}{
		{"loss=1e-3", evolve.Problem{Scenario: scheme("irsa-dpc", 200), TargetLoss: 1e-3}},
		{"loss=1e-5", evolve.Problem{Scenario: scheme("irsa-dpc", 200), TargetLoss: 1e-5}},
		{"levels=8", evolve.Problem{Scenario: scheme("irsa", 100), TargetLoss: 1e-2, Levels: 8, MaxAvgPower: 30}},
	} {
		b.Run(c.name, func(b *testing.B) {
			c.problem.Seed = 1
			for b.Loop() {
				backend := &frameCounter{Backend: cpu.Best()}
				d, err := evolve.Optimize(b.Context(), backend, c.problem)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(d.Load, "load")
				b.ReportMetric(float64(backend.frames), "frames/op")
			}
		})
	}
}

// BenchmarkFloor times the floor of a design at ten loads.
func BenchmarkFloor(b *testing.B) {
	for b.Loop() {
		floor, err := theory.NewFloor(scheme("irsa-dpc", 200))
		if err != nil {
			b.Fatal(err)
		}
		for tenths := 1; tenths <= 10; tenths++ {
			floor.At(float64(tenths) / 10)
		}
	}
}
