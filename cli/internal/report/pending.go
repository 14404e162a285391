package report

import (
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/theory"
)

// These stand where package theory has nothing yet.

func isScalar(*theory.Analysis) bool { return true }

func loadAt(a *theory.Analysis, loss float64) float64 {
	return numeric.Bisect(func(load float64) bool { return a.Loss(load) <= loss }, 0, model.MaxLoad)
}

// Analyze is [Question.Analyze] with no target and no floor.
func Analyze(s model.Scenario, loads []float64, exitLoad float64) (*Analysis, error) {
	q := Question{Loads: loads, ExitLoad: exitLoad}
	if f := approximationOf(s); f != nil && theory.Covers(s) != nil {
		r, err := q.Analyze(f.scenario)
		if err == nil {
			r.Scenario, r.Approximation, r.AvgPower, r.exact = s, &f.scenario, s.AvgPower(), nil
		}
		return r, err
	}
	return q.Analyze(s)
}
