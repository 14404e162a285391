package theory_test

import (
	"fmt"
	"log"

	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/theory"
)

func ExampleAnalyze() {
	s, err := model.Scheme("irsa")
	if err != nil {
		log.Fatal(err)
	}
	s.Powers, s.Delta = []float64{10, 1}, []float64{0.4, 0.6}
	a, err := theory.Analyze(s)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("threshold %.4f, loss at load 2: %.4f\n", a.Threshold(), a.Loss(2))
	// Output: threshold 1.6701, loss at load 2: 0.9031
}
