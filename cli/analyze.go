package cli

import (
	"errors"

	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

type analyzeCmd struct {
	scenarioFlags
	Load     string `group:"Run" placeholder:"LIST" help:"Loads of the curve: 1.5, or 1,1.5,2, or start:step:stop."`
	ExitLoad string `group:"Run" placeholder:"LOAD" help:"The load of the EXIT chart. The default is a single --load, or 95% of the threshold."`
	backendFlags
	outputFlags
}

func (analyzeCmd) Help() string {
	return `Examples:

	irsapc analyze --scheme irsa-dpc
	irsapc analyze --degrees "0.5x^2+0.5x^3" --powers 10,1 --delta 0.4,0.6 --load 1:0.1:2
	irsapc analyze --scheme irsa-dpc --chart exit --plot exit.pdf`
}

func (analyzeCmd) Run(s *session) error {
	scenario, err := s.Scenario(false)
	if err != nil {
		return err
	}
	loads, exitLoad := s.Loads(), 0.0
	if len(loads) == 1 {
		exitLoad = loads[0]
	}
	if settings.Read(s.Settings, "exit-load", settings.Positive(notation.Number), &exitLoad); exitLoad > model.MaxLoad {
		s.Fail("exit-load", "%g is above the limit of %d", exitLoad, model.MaxLoad)
	}
	if _, err := s.backend(); err != nil {
		return err
	}
	out, err := s.output(report.ThroughputChart, report.LossChart, report.ExitChart)
	if err != nil {
		return err
	}
	result, err := report.Analyze(scenario, loads, exitLoad)
	if bad, found := errors.AsType[*model.InputError](err); found {
		return model.InputErrorf(bad.Field, "%s; simulate covers it", bad.Reason)
	} else if err != nil {
		return err
	}
	s.noteLongFrames("simulate shows finite frames")
	if result.Approximation != nil {
		s.Notice("path-loss", "there is no exact theory for it, so this is the paper's n-level approximation; simulate runs the true model")
	}
	if s.Typed("backend") {
		s.Notice("backend", "it has no effect here: one design is analysed in plain Go")
	}
	return out.emit(result)
}

// noteLongFrames tells of flags that make no difference to density evolution.
func (s *session) noteLongFrames(advice string) {
	for _, name := range []string{"slots", "arrivals"} {
		if s.Typed(name) {
			s.Notice(name, "it has no effect in the limit of long frames; "+advice)
		}
	}
}
