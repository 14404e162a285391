//go:build cuda

package cuda

import (
	"context"
	"fmt"
	"math"
	"reflect"

	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// check compares a small batch for every kernel with the reference back end.
func check(g *gpu) error {
	var jobs []kernels.Job
	for _, name := range []string{"irsa-3pc", "csa-r3-dpc"} {
		s, err := model.Scheme(name)
		if err != nil {
			return err
		}
		s.Slots, s.Arrivals = 150, model.Poisson
		jobs = append(jobs, kernels.Job{Scenario: s, Loads: []float64{1.4, 2.1}, Seed: 1 << 40, First: 1 << 33, Count: 4, ByClass: true})
	}
	// Two levels under ideal capture, to second order, with Λ = x³.
	batch := []kernels.Recursion{{Slot: []float64{1, 0.48, 0.07}, Edge: []float64{0, 0, 3}, Reach: 8, Load: 1.7}}
	ctx, cpu, alone := context.Background(), kernels.Reference(1), &backend{gpus: []*gpu{g}}
	wantTallies, err := cpu.Frames(ctx, jobs)
	if err != nil {
		return err
	}
	want, err := cpu.Evolve(ctx, batch)
	if err != nil {
		return err
	}
	mismatch := fmt.Errorf("%s does not match the CPU on a test batch, so it is not used", g.label)

	limit := g.sharedLimit
	for _, g.sharedLimit = range []int{0, limit} { // global memory, then shared
		tallies, err := alone.Frames(ctx, jobs)
		if err != nil {
			return err
		}
		if !reflect.DeepEqual(tallies, wantTallies) {
			return mismatch
		}
	}
	got, err := alone.Evolve(ctx, batch)
	if err == nil && !(math.Abs(got[0].Threshold-want[0].Threshold) < 1e-6 && math.Abs(got[0].FixedPoint-want[0].FixedPoint) < 1e-6) {
		return mismatch
	}
	return err
}
