package bench

import (
	"testing"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/internal/workload"
	"github.com/irsapc/irsapc/kernels"
)

// onEachBackend runs a benchmark on one thread of each back end.
func onEachBackend(b *testing.B, name string, run func(*testing.B, kernels.Backend)) {
	for _, backendName := range append(cpu.Names(), "reference") {
		backend, err := cpu.New(backendName, 1)
		if err != nil {
			backend = kernels.Reference(1)
		}
		b.Run(name+"/"+backendName, func(b *testing.B) {
			b.ReportAllocs()
			run(b, backend)
		})
	}
}

// One operation is one frame.
func BenchmarkFrames(b *testing.B) {
	for _, w := range workload.Simulations() {
		onEachBackend(b, w.Name, func(b *testing.B, backend kernels.Backend) {
			simulate := func(frames int) {
				w.Job.Count = uint64(frames)
				if _, err := backend.Frames(b.Context(), []kernels.Job{w.Job}); err != nil {
					b.Fatal(err)
				}
			}
			simulate(1) // sizes the buffers
			b.ResetTimer()
			simulate(b.N)
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/w.Replicas(), "ns/replica")
		})
	}
}
