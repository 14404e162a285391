package settings

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/files"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

// Settings that no flag gives. A result of a search brings the last three.
const (
	inheritedPowers = "inherited-powers"
	HoldMix         = "hold-mix"
	HoldDelta       = "hold-delta"
	Candidates      = "candidate-codes"
)

// displaces lists, for a flag, what else of a file it makes void.
var displaces = map[string][]string{
	"scheme":    {"degrees", "codes", "segments", "patterns", "powers", "delta", HoldMix, HoldDelta, Candidates, "rate"},
	"degrees":   {"codes", "segments", "patterns", Candidates, "rate"},
	"codes":     {"degrees", "patterns", HoldMix, Candidates, "rate"},
	"patterns":  {"degrees", "codes", "segments", "delta", "power-per", HoldMix, HoldDelta, Candidates, "rate"},
	"powers":    {"levels", HoldDelta},
	"levels":    {HoldDelta},
	"beta":      {"margin", "error-curve", "curve-axis"}, // it states the receiver outright
	"frames":    {"precision", "max-time"},
	"precision": {"frames", "max-time"},
	"max-time":  {"frames", "precision"},
}

// fence matches the lines that come along when a scenario is copied out of Markdown.
var fence = regexp.MustCompile("(?m)^```.*$")

// From adds the values of the file that --from names, under those of the flags.
// A result brings its scenario and, to the command that made it, all its options.
func (s *Settings) From(command string) error {
	if !s.Has("from") {
		if s.Has("budget") {
			return model.InputErrorf("budget", "it picks a design from the frontier in --from, which is not given")
		}
		return nil
	}
	path := s.Text("from")
	text, err := files.ReadText(path)
	var values map[string]value
	if err == nil {
		values, err = s.parse(text, command)
	}
	if s.err != nil {
		return s.err
	}
	if err != nil {
		return model.InputErrorf("from", "%s: %v", path, err)
	}
	if s.Has("budget") && !s.picked {
		s.Notice("budget", "it has no effect here; it picks one design from a result of tradeoff, and --max-avg-power sets a budget")
	}
	for name, others := range displaces {
		if s.Typed(name) {
			maps.DeleteFunc(values, func(other string, _ value) bool { return slices.Contains(others, other) })
		}
	}
	if v, found := values["powers"]; found {
		values[inheritedPowers] = v
	}
	for name, v := range values {
		if !s.Has(name) {
			s.values[name] = value{v.text, path + v.origin}
		}
	}
	return nil
}

func (s *Settings) parse(text []byte, command string) (map[string]value, error) {
	if text = fence.ReplaceAll(text, nil); !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		if bytes.HasPrefix(text, []byte("load,")) || bytes.HasPrefix(text, []byte("threshold,")) || bytes.HasPrefix(text, []byte("budget,")) {
			return nil, errors.New("a CSV result does not hold its scenario; save one with -o FILE.json")
		}
		return parseTOML(text)
	}
	var header report.Header
	if err := report.Unmarshal(text, &header); err != nil {
		return nil, err
	}
	if header.Command == "" && header.Format <= report.Format {
		return parseJSON(text)
	}
	result, err := report.Parse(text)
	if err != nil {
		return nil, err
	}
	values := map[string]value{}
	set := func(name string, v any) {
		if text := fmt.Sprint(v); text != "0" && text != "" || name == "seed" {
			values[name] = value{text: text}
		}
	}
	scenario, err := s.unpack(result, command, set)
	for _, setting := range report.Settings(scenario) {
		values[setting.Name] = value{text: setting.Value}
	}
	return values, err
}

// unpack returns the scenario of a result, and sets the options that the command takes over.
func (s *Settings) unpack(result report.Result, command string, set func(string, any)) (model.Scenario, error) {
	switch r := result.(type) {
	case *report.Analysis:
		if command == "analyze" {
			set("load", notation.List(r.Loads()))
			set("exit-load", r.Exit.Load)
		}
		return r.Scenario, nil
	case *report.Simulation:
		set("load", notation.List(r.Loads))
		if run := r.Runs[0]; command == "simulate" {
			if set("frames", run.Planned); run.Stop == sim.AtTime || run.Planned == sim.MaxFrames {
				set("frames", run.Frames)
			}
			set("seed", run.Seed)
			set("precision", r.Precision)
			set("by-degree", len(run.Tallies) > len(r.Loads))
		}
		return r.Scenario, nil
	case *report.Optimum:
		if command == "optimize" {
			setSearch(r.Search, set)
		}
		return r.Scenario, nil
	}
	r := result.(*report.Frontier)
	if command != "tradeoff" {
		d, err := s.pick(r)
		if err != nil {
			return model.Scenario{}, err
		}
		return s.unpack(d, command, set)
	}
	setSearch(r.Search, set)
	set("max-avg-power", notation.List(r.Budgets))
	set("levels", strings.Trim(fmt.Sprint(r.Levels), "[]"))
	return r.Start, nil
}

func setSearch(p evolve.Problem, set func(string, any)) {
	var codes []string
	for _, code := range p.Codes {
		codes = append(codes, string(code))
	}
	for name, v := range map[string]any{
		HoldMix: p.HoldMix, HoldDelta: p.HoldDelta, Candidates: strings.Join(codes, ","), "levels": p.Levels, "max-degree": p.MaxDegree, "rate": p.Rate,
		"max-avg-power": p.MaxAvgPower, "max-peak-power": p.MaxPeakPower, "target-loss": p.TargetLoss, "frames": p.Frames, "seed": p.Seed,
	} {
		set(name, v)
	}
}

// pick returns the best design of a frontier at the budget of --budget.
func (s *Settings) pick(r *report.Frontier) (*report.Optimum, error) {
	var budget float64
	var budgets []float64
	for _, d := range r.Designs {
		budgets = append(budgets, d.Budget)
	}
	if budgets = slices.Compact(slices.Sorted(slices.Values(budgets))); len(budgets) == 1 {
		budget = budgets[0]
	}
	Read(s, "budget", notation.Ratio, &budget)
	for _, d := range slices.Backward(r.Designs) {
		if d.Budget == budget {
			s.picked = true
			return &d, nil
		}
	}
	if s.Has("budget") {
		s.Fail("budget", "%g is not among the budgets %s", budget, notation.List(budgets))
	}
	return nil, fmt.Errorf("it holds a design for each of the budgets %s; choose one with --budget", notation.List(budgets))
}
