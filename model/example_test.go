package model_test

import (
	"fmt"
	"log"

	"github.com/irsapc/irsapc/model"
)

// A literal needs only the fields that it uses.
func ExampleScenario() {
	s := model.Scenario{
		Degrees: model.Degrees{2: 0.5, 3: 0.5},
		Powers:  []float64{4, 1}, Delta: []float64{0.25, 0.75},
		Beta: 2, Residual: 0.02,
	}
	if err := s.Validate(); err != nil {
		log.Fatal(err)
	}
	fmt.Println("rate", s.Rate(), "average power", s.AvgPower(), "variants", s.Variants())
	// Output: rate 2.5 average power 4.375 variants [residual]
}

// Fields read what the flags of the same names do.
func ExampleFields() {
	s, err := model.Scheme("irsa")
	if err != nil {
		log.Fatal(err)
	}
	flags := map[string]string{"noise": "-10dB", "spread": "uniform:7dB"}
	for _, field := range model.Fields() {
		if text, given := flags[field.Name]; given {
			if err := field.Parse(&s, text); err != nil {
				log.Fatal(err)
			}
			fmt.Println(field.Describe(s))
		}
	}
	// Output:
	// noise 0.1
	// uniform spread of 7 dB
}
