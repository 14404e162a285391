package evolve_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	gonum "gonum.org/v1/gonum/optimize"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/model"
)

func ExampleOptimize() {
	s, err := model.Scheme("irsa")
	if err != nil {
		log.Fatal(err)
	}
	s.Margin = 0.5
	d, err := evolve.Optimize(context.Background(), cpu.Best(), evolve.Problem{Scenario: s, Levels: 2, MaxAvgPower: 6.5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("threshold %.3f with powers %v\n", d.Threshold, d.Scenario.Powers)
	// Output: threshold 1.483 with powers [4.48808 1]
}

// The objective is a plain function, so any minimiser can drive it.
func ExampleObjective() {
	s, err := model.Scheme("irsa-dpc")
	if err != nil {
		log.Fatal(err)
	}
	objective, err := evolve.NewObjective(cpu.Best(), evolve.Problem{Scenario: s, HoldMix: true})
	if err != nil {
		log.Fatal(err)
	}
	start := slices.Repeat([]float64{0.5}, objective.Dim())
	best, err := gonum.Minimize(gonum.Problem{Func: objective.Func}, start, nil, &gonum.NelderMead{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("threshold %.3f at δ = %.3f\n", -best.F, objective.Scenario(best.X).Delta[0])
	// Output: threshold 1.684 at δ = 0.347
}
