package cuda_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/kernels/cuda"
	"github.com/irsapc/irsapc/model"
)

// The tallies are the same on a GPU as on the processor that stands in for it.
func ExampleNew() {
	backend, err := cuda.New(nil)
	if errors.Is(err, cuda.ErrNoDevice) {
		backend = cpu.Best()
	} else if err != nil {
		log.Fatal(err)
	}
	scenario, err := model.Scheme("irsa-dpc")
	if err != nil {
		log.Fatal(err)
	}
	tallies, err := backend.Frames(context.Background(), []kernels.Job{{Scenario: scenario, Loads: []float64{1.7}, Count: 10}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tallies[0][0].Lost, "of", tallies[0][0].Users, "users are lost")
	// Output: 12019 of 17000 users are lost
}
