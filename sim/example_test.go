package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

func ExampleSimulate() {
	s, err := model.Scheme("irsa-dpc")
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Simulate(context.Background(), cpu.Best(), s, sim.Options{Loads: []float64{1.5, 1.6}, Frames: 10_000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range result.Points {
		fmt.Printf("load %g: loss %.4f (%.4f to %.4f)\n", p.Load, p.Loss, p.LossLow, p.LossHigh)
	}
	// Output:
	// load 1.5: loss 0.0017 (0.0016 to 0.0018)
	// load 1.6: loss 0.0568 (0.0537 to 0.0600)
}
