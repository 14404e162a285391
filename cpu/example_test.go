package cpu_test

import (
	"context"
	"fmt"
	"log"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// One job gives a whole curve, and the same one on every processor.
func ExampleBest() {
	s, err := model.Scheme("irsa-dpc")
	if err != nil {
		log.Fatal(err)
	}
	s.Slots, s.Residual = 200, 0.001
	job := kernels.Job{Scenario: s, Loads: []float64{1.2, 1.5}, Seed: 1, Count: 500}
	tallies, err := cpu.Best().Frames(context.Background(), []kernels.Job{job})
	if err != nil {
		log.Fatal(err)
	}
	for i, tally := range tallies[0] {
		fmt.Printf("load %v: %d of %d users lost\n", job.Loads[i], tally.Lost, tally.Users)
	}
	// Output:
	// load 1.2: 271 of 120000 users lost
	// load 1.5: 12376 of 150000 users lost
}
