package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/irsapc/irsapc/cli/internal/paper"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/theory"
)

type optimizeCmd struct {
	scenarioFlags
	Levels      string `group:"Search" placeholder:"N" help:"Search up to so many powers too, with the weakest at 1."`
	MaxAvgPower string `group:"Search" placeholder:"POWER" help:"The most that a user may spend on average, over all its replicas."`
	searchFlags
	checkpointFlag
	runFlags
	outputFlags
}

func (optimizeCmd) Help() string {
	return `Examples:

	irsapc optimize --powers 10,1
	irsapc optimize --levels 3 --max-avg-power 6.5 --margin 0.5dB -o best.json
	irsapc optimize --powers 10,1 --slots 200 --target-loss 1e-3
	irsapc optimize --scheme csa-r3-dpc --rate 5/2`
}

// heldPowers reports whether --powers is typed, which holds them whatever --levels says.
func (s *session) heldPowers(p evolve.Problem, levels ...int) bool {
	for _, n := range levels {
		if s.Typed("powers") && n > 0 && n != len(p.Scenario.Powers) {
			s.Fail("levels", "--powers holds %d levels, so %d cannot be searched; give one or the other", len(p.Scenario.Powers), n)
		}
	}
	return s.Typed("powers")
}

func (optimizeCmd) Run(s *session) error {
	p, err := s.problem()
	if err != nil {
		return err
	}
	settings.Read(s.Settings, "max-avg-power", settings.Positive(notation.Ratio), &p.MaxAvgPower)
	if settings.Read(s.Settings, "levels", settings.Positive(settings.Int), &p.Levels); s.heldPowers(p, p.Levels) {
		p.Levels = 0
	}
	if err := cmp.Or(s.Err(), p.Validate()); err != nil {
		return err
	}
	charts := []report.Chart{report.ThroughputChart, report.LossChart, report.FrontierChart, report.EfficiencyChart}
	if theory.Covers(p.Scenario) == nil {
		charts = append(charts, report.ExitChart)
	}
	out, err := s.output(charts...)
	if err != nil {
		return err
	}
	backend, err := s.backend()
	if err != nil {
		return err
	}
	done, err := s.resume(p.Scenario, searchOptions(p))
	if err != nil {
		return err
	}
	defer done()

	var d *evolve.Design
	err = s.timed(p, func(ctx context.Context) (found bool, err error) {
		d, err = evolve.Optimize(ctx, backend, p)
		return d != nil, err
	})
	if d == nil {
		return err
	}
	r := &report.Optimum{Header: report.NewHeader("optimize"), Design: *d}
	if err == nil {
		var rivals []report.Rival
		if rivals, err = paper.Rivals(s.ctx, backend, *d, len(d.Scenario.Powers)); len(rivals) > 0 {
			r.Paper = &rivals[0]
		}
	}
	r.Backend = backend.Name()
	if err = out.emitAfter(r, false, err); d.Fragile {
		s.warnFragile(fmt.Sprintf("this design is fragile: it keeps only %.0f%% of its throughput", 100*d.WorseThroughput/d.Throughput))
	}
	// With nothing held or limited, the rival was one of the candidates.
	free := !p.HoldMix && !p.HoldDelta && p.MaxAvgPower == 0 && p.MaxDegree == 0
	if rival := r.Paper; free && rival != nil && d.Goal == evolve.Load && rival.Load > d.Load && slices.Equal(rival.Scenario.Powers, d.Scenario.Powers) {
		s.Notice("frames", fmt.Sprintf("%s carries more than this design; a search with more than %d frames tells designs apart better", rival.Scheme, d.Search.Frames))
	}
	return err
}
