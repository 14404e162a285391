package bench

import (
	"errors"
	"runtime"
	"testing"

	"github.com/irsapc/irsapc/devices"
	"github.com/irsapc/irsapc/model"
)

func BenchmarkFrames(b *testing.B)   { run(b, "frames") }
func BenchmarkDensity(b *testing.B)  { run(b, "designs") }
func BenchmarkOptimize(b *testing.B) { run(b, "searches") }

// run times the workloads of a unit. One operation is one unit.
func run(b *testing.B, unit string) {
	for _, w := range All() {
		for _, name := range devices.Names()[1:] {
			if w.Unit != unit || w.Large && name == "reference" {
				continue
			}
			b.Run(w.Name+"/"+name, func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
				backend, err := devices.Open(name, 1, func(notice string) { b.Log(notice) })
				if err == nil {
					_, err = w.Run(b.Context(), backend, 1) // sizes the buffers
				}
				if _, absent := errors.AsType[*model.InputError](err); absent {
					b.Skip(err)
				}
				b.ReportAllocs()
				b.ResetTimer()
				if _, runErr := w.Run(b.Context(), backend, b.N); err != nil || runErr != nil {
					b.Fatal(err, runErr)
				}
				b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), unit+"/s")
				if w.Replicas > 0 {
					b.ReportMetric(float64(b.Elapsed())/float64(b.N)/w.Replicas, "ns/replica")
				}
			})
		}
	}
}
