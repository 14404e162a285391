package kernels_test

import (
	"context"
	"fmt"
	"log"

	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// Two halves of a run merge to the whole.
func ExampleTally_Merge() {
	s := model.Scenario{Degrees: model.Degrees{3: 1}, Powers: []float64{1}, Delta: []float64{1}, Beta: 2, Slots: 100}
	frames := func(first, count uint64) kernels.Job {
		return kernels.Job{Scenario: s, Loads: []float64{0.75}, Seed: 1, First: first, Count: count}
	}
	tallies, err := kernels.Reference(0).Frames(context.Background(), []kernels.Job{frames(0, 200), frames(0, 100), frames(100, 100)})
	if err != nil {
		log.Fatal(err)
	}
	whole, halves := tallies[0][0], tallies[1][0]
	halves.Merge(tallies[2][0])
	fmt.Println(whole.Lost, "of", whole.Users, "users lost;", halves == whole)
	// Output: 1991 of 15000 users lost; true
}
