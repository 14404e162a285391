package devices_test

import (
	"context"
	"fmt"
	"log"

	"github.com/irsapc/irsapc/devices"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

// The result is the same whichever devices the machine turns out to have.
func ExampleOpen() {
	backend, err := devices.Open("auto", 0, func(notice string) { log.Print(notice) })
	if err != nil {
		log.Fatal(err)
	}
	scenario, err := model.Scheme("irsa-dpc")
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Simulate(context.Background(), backend, scenario, sim.Options{Loads: []float64{1.6}, Frames: 200})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("throughput %.3f\n", result.Points[0].Throughput)
	// Output: throughput 1.486
}
