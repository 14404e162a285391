package bench

import (
	"context"
	"reflect"
	"runtime"
	"time"

	"github.com/irsapc/irsapc/kernels"
)

// Timing is how a back end did on a workload.
type Timing struct {
	Workload     string  `json:"workload"`
	Backend      string  `json:"backend"`
	Unit         string  `json:"unit"`
	PerSecond    float64 `json:"per_second"`
	NsPerReplica float64 `json:"ns_per_replica,omitempty"`
	// Allocations is for each unit.
	Allocations float64 `json:"allocations"`
	// Agrees tells that a sample gave the results of the reference back end.
	Agrees bool `json:"agrees"`
}

// Time checks a back end against the reference, and times it for about so long.
func (w Work) Time(ctx context.Context, backend kernels.Backend, allowed time.Duration) (Timing, error) {
	t := Timing{Workload: w.Name, Backend: backend.Name(), Unit: w.Unit}
	sample := 1
	if w.Replicas > 0 {
		sample += int(20_000 / w.Replicas)
	}
	got, err := w.Run(ctx, backend, sample) // this also sizes the buffers
	if err != nil {
		return t, err
	}
	want, err := w.Run(ctx, kernels.Reference(0), sample)
	if err != nil {
		return t, err
	}
	t.Agrees = reflect.DeepEqual(got, want)
	for n := 1; ; {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		start := time.Now()
		_, err := w.Run(ctx, backend, n)
		took := max(time.Since(start), time.Microsecond)
		runtime.ReadMemStats(&after)
		if err != nil || took > allowed/2 {
			t.PerSecond, t.Allocations = float64(n)/took.Seconds(), float64(after.Mallocs-before.Mallocs)/float64(n)
			if w.Replicas > 0 {
				t.NsPerReplica = 1e9 / t.PerSecond / w.Replicas
			}
			return t, err
		}
		n = int(float64(n)*min(0.8*allowed.Seconds()/took.Seconds(), 30)) + 1
	}
}
