package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/irsapc/irsapc/cli/internal/checkpoint"
	"github.com/irsapc/irsapc/cli/internal/paper"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
)

type optimizeCmd struct {
	scenarioFlags
	Levels      string `group:"Search" placeholder:"N" sweep:"count" help:"Search up to so many powers too, with the weakest at 1."`
	MaxAvgPower string `group:"Search" placeholder:"POWER" sweep:"ratio" help:"The most that a user may spend on average, over all its replicas."`
	searchFlags
	sweepFlag
	caseShardFlag
	checkpointFlag
	runFlags
	outputFlags
}

func (optimizeCmd) Help() string {
	return `Examples:

	irsapc optimize --powers 10,1
	irsapc optimize --levels 3 --max-avg-power 6.5 --margin 0.5dB -o best.json
	irsapc optimize --powers 10,1 --slots 200 --target-loss 1e-3
	irsapc optimize --levels 3 --max-avg-power 16.56 --residual 2% --slots inf --target-loss 1e-2
	irsapc optimize --powers 6,2,1 --max-avg-power 5 --joint
	irsapc optimize --scheme csa-r3-dpc --rate 5/2
	irsapc optimize --powers 10,1 --sweep max-degree=3:8 --plot degree.png`
}

func (optimizeCmd) Run(s *session, parsed *kong.Context) error {
	return s.readAndPerform(parsed, readOptimization)
}

// optimization is the job of optimize.
type optimization struct {
	s       *session
	problem evolve.Problem
	// leftOut names the paper's design if run could not judge it.
	leftOut []string
}

func readOptimization(s *session) (job, error) {
	p, err := s.problem()
	if err != nil {
		return nil, err
	}
	settings.Read(s.Settings, "max-avg-power", settings.Positive(notation.Ratio), &p.MaxAvgPower)
	if settings.Read(s.Settings, "levels", settings.Positive(settings.Int), &p.Levels); s.heldPowers(p, p.Levels) {
		p.Levels = 0
	}
	if err := cmp.Or(s.Err(), p.Validate()); err != nil {
		return nil, err
	}
	s.noteHeldPowers(p)
	if p.Levels == 0 {
		s.noteUselessLevels(p.Scenario)
	}
	return &optimization{s: s, problem: p}, nil
}

func (j *optimization) charts() []report.Chart {
	charts := []report.Chart{report.ThroughputChart, report.LossChart, report.FrontierChart, report.EfficiencyChart}
	if j.s.Has("chart") && !j.problem.Joint && report.HasExitChart(j.problem.Scenario) {
		charts = append(charts, report.ExitChart)
	}
	return charts
}

func (j *optimization) identity() checkpoint.Identity {
	return newIdentity("optimize", j.problem.Scenario, j.s.searchOptions(j.problem))
}

func (j *optimization) run(ctx context.Context, w worker) (report.Plottable, error) {
	p := j.problem
	p.Progress = w.progress
	d, err := evolve.Optimize(ctx, w.backend, p)
	if d == nil {
		return nil, err
	}
	r := &report.Optimum{Header: report.NewHeader("optimize"), Design: *d}
	if err == nil {
		var rivals []report.Rival
		if rivals, err = paper.Rivals(ctx, w.backend, *d, len(d.Scenario.Powers)); len(rivals) > 0 {
			r.Paper = &rivals[0]
		} else if err == nil {
			j.leftOut = paper.LeftOut(rivals, *d, len(d.Scenario.Powers))
		}
	}
	r.Backend = w.backend.Name()
	return r, err
}

func (j *optimization) remark(result report.Plottable) {
	s, p, r := j.s, j.problem, result.(*report.Optimum)
	s.noteTimeUp(p, r.Partial)
	s.noteLeftOut(j.leftOut)
	if r.Fragile {
		s.warnFragile(fmt.Sprintf("this design is fragile: it keeps only %.0f%% of its throughput", 100*r.WorseThroughput/r.Throughput))
	}
	// With nothing held or limited, the rival was one of the candidates.
	free := !p.HoldMix && !p.HoldDelta && p.MaxAvgPower == 0 && p.MaxDegree == 0
	if rival := r.Paper; free && rival != nil && r.Confirmation != nil && rival.Load > r.Load && slices.Equal(rival.Scenario.Powers, r.Scenario.Powers) {
		s.Notice("frames", fmt.Sprintf("%s carries more than this design; a search with more than %d frames tells designs apart better", rival.Scheme, r.Search.Frames))
	}
}
