package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/irsapc/irsapc/cli/internal/checkpoint"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

type simulateCmd struct {
	scenarioFlags
	Approximate bool   `group:"Receiver and channel" help:"Simulate the paper's n-level approximation of --path-loss instead."`
	Load        string `group:"Run" placeholder:"LIST" sweep:"number" help:"Users a slot: 1.5, or 1,1.5,2, or start:step:stop. The default is a curve past the peak."`
	Frames      string `group:"Run" placeholder:"N" sweep:"count" help:"Stop after so many frames. The default is 10,000 of 1000 slots, and in proportion."`
	Precision   string `group:"Run" placeholder:"SHARE" sweep:"number" help:"Stop each load once its interval is within this share of its loss, such as 10%."`
	MinLoss     string `group:"Run" placeholder:"LOSS" sweep:"number" help:"With --precision, stop a load once its interval lies below this loss."`
	MaxTime     string `group:"Run" placeholder:"TIME" sweep:"number" help:"Stop after this long, such as 90s or 2h."`
	ByDegree    bool   `group:"Run" help:"Break the loss down by degree, code or pattern."`
	sweepFlag
	Shard string `group:"Run" placeholder:"I/N|slurm" help:"Run part I of N of the frames, counted from 0. Join the parts with merge."`
	checkpointFlag
	runFlags
	outputFlags
}

func (simulateCmd) Help() string {
	return `Examples:

	irsapc simulate --scheme irsa-dpc --load 0.1:0.1:2 --plot curve.png
	irsapc simulate --scheme irsa-dpc --slots 200 --precision 10% --min-loss 1e-4 --by-degree
	irsapc simulate --fading rayleigh --noise -20dB --load 1:0.1:1.6 --frames 2000 -o fading.json
	irsapc simulate --scheme irsa-dpc --load 1.2 --frames 1000 --sweep residual=0:0.005:0.03`
}

func (c simulateCmd) Run(s *session, parsed *kong.Context) error {
	return s.readAndPerform(parsed, c.read)
}

// simulation is the job of simulate.
type simulation struct {
	s        *session
	scenario model.Scenario
	// options has no loads unless they were given.
	options  sim.Options
	formulas *report.Formulas
}

func (c simulateCmd) read(s *session) (job, error) {
	scenario, err := s.Scenario(false)
	if err == nil && c.Approximate {
		if scenario.PathLoss == 0 {
			return nil, model.InputErrorf("approximate", "there is nothing to approximate without --path-loss")
		}
		scenario, err = scenario.Approximation()
	}
	if err != nil {
		return nil, err
	}
	o := sim.Options{Loads: s.Loads(), Seed: s.Seed()}
	settings.Read(s.Settings, "frames", settings.Positive(notation.Count), &o.Frames)
	settings.Read(s.Settings, "precision", settings.Positive(notation.Number), &o.Precision)
	settings.Read(s.Settings, "min-loss", settings.Positive(notation.Number), &o.MinLoss)
	settings.Read(s.Settings, "max-time", notation.Duration, &o.MaxTime)
	settings.Read(s.Settings, "by-degree", settings.Bool, &o.ByClass)
	j := &simulation{s, scenario, o, report.NewFormulas(scenario)}
	if err := cmp.Or(s.Err(), j.checkShard(shard{})); err != nil {
		return nil, err
	}
	s.noteRoundedUsers(scenario, o.Loads)
	s.noteUselessLevels(scenario)
	return j, nil
}

// loads returns those that were given, or else a curve past the peak. That takes an
// analysis, so a sweep does not ask for it until a case is run.
func (j *simulation) loads() []float64 {
	if j.options.Loads != nil {
		return j.options.Loads
	}
	loads := j.formulas.DefaultLoads()
	for len(loads) > 1 && j.scenario.ValidateFrames(loads) != nil {
		loads = loads[:len(loads)-1] // the longest frames hold only so many users
	}
	return loads
}

func (*simulation) charts() []report.Chart {
	return []report.Chart{report.ThroughputChart, report.LossChart}
}

func (j *simulation) identity() checkpoint.Identity {
	o := j.options
	return newIdentity("simulate", j.scenario, map[string]any{
		"load": notation.List(j.loads()), "seed": o.Seed, "frames": o.Frames, "precision": o.Precision, "max-time": o.MaxTime, "by-degree": o.ByClass,
		"min-loss": ifSet(o.MinLoss),
	})
}

func (j *simulation) checkShard(part shard) error {
	o := j.options
	if o.Shard, o.Shards = part.index, part.count; o.Loads == nil {
		o.Loads = []float64{0}
	}
	return o.Validate(j.scenario)
}

func (j *simulation) made(result report.Plottable) bool {
	r, isSimulation := result.(*report.Simulation)
	if !isSimulation || j.scenario.Differs(r.Scenario) != "" || !slices.Equal(j.loads(), r.Loads) {
		return false
	}
	return r.Seed == j.options.Seed && (j.options.Frames == 0 || j.options.Frames == r.Runs[0].Planned)
}

func (j *simulation) run(ctx context.Context, w worker) (report.Plottable, error) {
	o := j.options
	o.Loads, o.Shard, o.Shards, o.Progress = j.loads(), w.part.index, w.part.count, w.progress
	result, err := sim.Simulate(ctx, w.backend, j.scenario, o)
	if result == nil {
		return nil, err
	}
	r := report.NewSimulation("simulate", w.backend.Name(), result)
	r.Precision, r.MinLoss, r.Shard, r.Formulas = o.Precision, o.MinLoss, w.part.String(), j.formulas
	return r, err
}

func (j *simulation) remark(result report.Plottable) {
	r := result.(*report.Simulation)
	if j.options.Loads == nil {
		j.s.noteRoundedUsers(j.scenario, r.Loads)
	}
	run := r.Runs[0]
	if j.options.Precision == 0 || run.Stop == sim.AtPrecision || run.Stop == sim.Interrupted {
		return
	}
	advice := "--frames or --max-time allows more"
	if j.options.MinLoss == 0 {
		advice += ", and --min-loss gives up on losses too low to matter"
	}
	j.s.Notice("precision", fmt.Sprintf("not every load reached it in %d frames; %s", run.Frames, advice))
}
