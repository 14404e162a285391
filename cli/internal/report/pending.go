package report

import "github.com/irsapc/irsapc/model"

// Analyze is [Question.Analyze] with no target and no floor.
func Analyze(s model.Scenario, loads []float64, exitLoad float64) (*Analysis, error) {
	return Question{Loads: loads, ExitLoad: exitLoad}.Analyze(s)
}
