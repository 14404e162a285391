package cuda

import (
	"context"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// launchRecursions keeps a launch of the density kernel short.
const launchRecursions = 1 << 14

// recursion is Recursion in device/density.cuh.
type recursion struct {
	slot, slotTerms, edge, edgeTerms uint64
	reach, load, origin              float64
}

func (b *backend) Evolve(ctx context.Context, batch []kernels.Recursion) ([]kernels.Solution, error) {
	for _, r := range batch {
		if err := r.Validate(); err != nil {
			return nil, err
		}
	}
	solutions := make([]kernels.Solution, len(batch))
	size := min(len(batch)/len(b.gpus)+1, launchRecursions)
	err := run.Each(ctx, len(b.gpus), (len(batch)+size-1)/size, func(worker, task int) error {
		first, end := task*size, min((task+1)*size, len(batch))
		output, err := b.gpus[worker].run(launch{
			kernel: "density", blocks: end - first, threads: asymptotic.Zoom, shared: 8 * (asymptotic.Grid + asymptotic.Zoom),
			input: encodeRecursions(batch[first:end]), outputWords: 2 * (end - first),
		})
		if err == nil {
			decodeSolutions(output, solutions[first:end])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return solutions, nil
}

func encodeRecursions(batch []kernels.Recursion) []uint64 {
	var recursions []recursion
	var pool []float64
	for _, r := range batch {
		recursions = append(recursions, recursion{
			slot: uint64(len(pool)), slotTerms: uint64(len(r.Slot)), edge: uint64(len(pool) + len(r.Slot)), edgeTerms: uint64(len(r.Edge)),
			reach: r.Reach, load: r.Load, origin: asymptotic.Recursion(r).Origin(),
		})
		pool = append(append(pool, r.Slot...), r.Edge...)
	}
	return slices.Concat(words(recursions...), words(pool...))
}

func decodeSolutions(output []uint64, into []kernels.Solution) {
	for i := range into {
		into[i] = kernels.Solution{Threshold: math.Float64frombits(output[2*i]), FixedPoint: math.Float64frombits(output[2*i+1])}
	}
}
