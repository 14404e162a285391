package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

type simulateCmd struct {
	scenarioFlags
	Approximate bool   `group:"Receiver and channel" help:"Simulate the paper's n-level approximation of --path-loss instead."`
	Load        string `group:"Run" placeholder:"LIST" help:"Users a slot: 1.5, or 1,1.5,2, or start:step:stop. The default is a curve past the peak."`
	Frames      string `group:"Run" placeholder:"N" help:"Stop after so many frames. The default is 10,000 of 1000 slots, and in proportion."`
	Precision   string `group:"Run" placeholder:"SHARE" help:"Stop each load once its interval is within this share of its loss, such as 10%."`
	MaxTime     string `group:"Run" placeholder:"TIME" help:"Stop after this long, such as 90s or 2h."`
	ByDegree    bool   `group:"Run" help:"Break the loss down by degree or code."`
	Shard       string `group:"Run" placeholder:"I/N|slurm" help:"Run part I of N of the frames, counted from 0. Join the parts with merge."`
	checkpointFlag
	runFlags
	outputFlags
}

func (simulateCmd) Help() string {
	return `Examples:

	irsapc simulate --scheme irsa-dpc --load 0.1:0.1:2 --plot curve.png
	irsapc simulate --scheme irsa-dpc --slots 200 --load 1.2 --precision 5% --by-degree
	irsapc simulate --fading rayleigh --noise -20dB --load 1:0.1:1.6 --frames 2000 -o fading.json`
}

func (c simulateCmd) Run(s *session) error {
	scenario, err := s.Scenario(false)
	if err == nil && c.Approximate {
		if scenario.PathLoss == 0 {
			return model.InputErrorf("approximate", "there is nothing to approximate without --path-loss")
		}
		scenario, err = scenario.Approximation()
	}
	if err != nil {
		return err
	}
	part := s.shard()
	o := sim.Options{Loads: s.Loads(), Seed: s.Seed(), Shard: part.index, Shards: part.count, Progress: s.console.progress("simulating")}
	settings.Read(s.Settings, "frames", settings.Positive(notation.Count), &o.Frames)
	settings.Read(s.Settings, "precision", settings.Positive(notation.Number), &o.Precision)
	settings.Read(s.Settings, "max-time", notation.Duration, &o.MaxTime)
	settings.Read(s.Settings, "by-degree", settings.Bool, &o.ByClass)
	if o.Loads == nil && s.Err() == nil {
		for o.Loads = report.DefaultLoads(scenario); len(o.Loads) > 1 && scenario.ValidateFrames(o.Loads) != nil; {
			o.Loads = o.Loads[:len(o.Loads)-1] // the longest frames hold only so many users
		}
	}
	if err := cmp.Or(s.Err(), o.Validate(scenario)); err != nil {
		return err
	}
	if i := slices.IndexFunc(o.Loads, func(load float64) bool { return load > 0 && scenario.Users(load) == 0 }); i >= 0 && s.Has("load") && scenario.Arrivals == model.Fixed {
		s.Notice("load", fmt.Sprintf("%g rounds to no users in a frame of %s", o.Loads[i], notation.Plural(scenario.Slots, "slot")))
	}
	out, err := s.output(report.ThroughputChart, report.LossChart)
	if err != nil {
		return err
	}
	backend, err := s.backend()
	if err != nil {
		return err
	}
	done, err := s.resume(scenario, map[string]any{
		"load": notation.List(o.Loads), "seed": o.Seed, "frames": o.Frames, "precision": o.Precision, "max-time": o.MaxTime, "by-degree": o.ByClass, "shard": part,
	})
	if err != nil {
		return err
	}
	result, err := sim.Simulate(s.ctx, backend, scenario, o)
	if done(); result == nil {
		return err
	}
	if run := result.Runs[0]; o.Precision > 0 && err == nil && run.Stop != sim.AtPrecision {
		s.Notice("precision", fmt.Sprintf("not every load reached it in %d frames; --frames or --max-time allows more", run.Frames))
	}
	r := report.NewSimulation("simulate", backend.Name(), result)
	r.Precision, r.Shard = o.Precision, part.String()
	return out.emitAfter(r, len(result.Points) == 0, err)
}
