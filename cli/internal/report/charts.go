package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
	"github.com/irsapc/irsapc/theory"
)

// Chart is a kind of panel.
type Chart string

// The charts.
const (
	ThroughputChart Chart = "throughput"
	LossChart       Chart = "loss"
	ExitChart       Chart = "exit"
	FrontierChart   Chart = "frontier"
	EfficiencyChart Chart = "efficiency"
)

// Panel returns the empty axes of a chart.
func (c Chart) Panel() figure.Panel {
	const load, power, throughput = "Load g (users per slot)", "Average power per user", "Throughput (packets per slot)"
	return map[Chart]figure.Panel{
		ThroughputChart: {XLabel: load, YLabel: throughput},
		LossChart:       {XLabel: load, YLabel: "Packet loss rate", LogY: true},
		ExitChart:       {XLabel: "p (slot fails to decode)", YLabel: "q (user still unknown)", Square: true},
		FrontierChart:   {XLabel: power, YLabel: throughput, LogX: true},
		EfficiencyChart: {XLabel: power, YLabel: "Throughput per unit power", LogX: true},
	}[c]
}

// Plot draws results together. Charts may be nil for those that suit the first.
func Plot(results []Plottable, labels []string, charts []Chart) (f figure.Figure, err error) {
	if charts == nil {
		charts = results[0].Charts()
	}
	for _, chart := range charts {
		panel := chart.Panel()
		hue := 0
		for i, result := range results {
			if hue, err = result.Draw(&panel, chart, labels[i], hue); err != nil {
				return nil, model.InputErrorf("", "%s: %v", cmp.Or(labels[i], "the result"), err)
			}
		}
		f = append(f, panel)
	}
	return f, nil
}

func noChart(command string, chart Chart) error {
	return fmt.Errorf("a result of %s has no %s chart; --chart picks another", command, chart)
}

// join makes a label of the parts that are not empty.
func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// Asymptote returns the throughput or loss of long frames, between two loads.
func Asymptote(a *theory.Analysis, chart Chart, low, high float64) (s figure.Series) {
	loads := floats.Span(make([]float64, 200), low, high)
	_, peak := a.Capacity()
	for _, corner := range []float64{a.Threshold(), peak} {
		if corner > low && corner < high {
			loads = append(loads, corner*(1-1e-9), corner*(1+1e-9))
		}
	}
	slices.Sort(loads)
	for _, p := range curve(a, slices.Compact(loads)) {
		s.Add(p.Load, map[Chart]float64{ThroughputChart: p.Throughput, LossChart: p.Loss}[chart])
	}
	return s
}

// Simulated returns the throughput or loss of the points, with their intervals.
func Simulated(points []sim.Point, chart Chart) figure.Series {
	s := figure.Series{Style: figure.Marked}
	for _, p := range points {
		y, low, high := p.Loss, p.LossLow, p.LossHigh
		if chart == ThroughputChart {
			y, low, high = p.Throughput, p.Throughput-p.Load*(high-y), p.Throughput+p.Load*(y-low)
		}
		s.Add(p.Load, y)
		s.Low, s.High = append(s.Low, max(low, 0)), append(s.High, high)
	}
	return s
}

// Staircase returns the series of an EXIT chart.
func Staircase(chart theory.ExitChart, label string, hue int) []figure.Series {
	series := []figure.Series{
		{Label: join(label, "users: q = λ(p)"), Hue: hue},
		{Label: join(label, "slots: p = f(gRq) at g = "+short(chart.Load)), Hue: hue + 1, Style: figure.Dashed},
		{Label: "decoding, from (1, 1)", Hue: -1},
	}
	for i, points := range [][]theory.ExitPoint{chart.User, chart.Slot, chart.Staircase} {
		for _, p := range points {
			series[i].Add(p.P, p.Q)
		}
	}
	return series
}

// drawTheory draws the long-frame behaviour of s over the range of the loads.
func drawTheory(panel *figure.Panel, chart Chart, s model.Scenario, loads []float64, exitLoad float64, look figure.Series) (int, error) {
	a, approximation, err := Theory(s)
	if err != nil {
		return 0, err
	}
	if chart == ExitChart {
		panel.Series = append(panel.Series, Staircase(a.Exit(exitLoad), look.Label, look.Hue)...)
		return look.Hue + 2, nil
	}
	if slices.Min(loads) == slices.Max(loads) { // one load makes no curve
		loads = append(DefaultLoads(s), 0, loads[0])
	}
	series := Asymptote(a, chart, slices.Min(loads), slices.Max(loads))
	series.Label, series.Hue, series.Style = join(look.Label, "density evolution"), look.Hue, look.Style
	if approximation != nil {
		series.Label += fmt.Sprintf(" of the %d-level approximation", len(approximation.Powers))
	}
	panel.Series = append(panel.Series, series)
	return look.Hue + 1, nil
}

// Charts implements Plottable.
func (*Analysis) Charts() []Chart { return []Chart{ThroughputChart, LossChart} }

// Draw implements Plottable.
func (r *Analysis) Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error) {
	if chart == FrontierChart || chart == EfficiencyChart {
		return 0, noChart("analyze", chart)
	}
	return drawTheory(panel, chart, r.Scenario, r.Loads(), r.Exit.Load, figure.Series{Label: label, Hue: hue})
}

// Charts implements Plottable.
func (*Simulation) Charts() []Chart { return []Chart{ThroughputChart, LossChart} }

// Draw implements Plottable. It puts the simulation over its theory, if there is one.
func (r *Simulation) Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error) {
	if chart != ThroughputChart && chart != LossChart {
		return 0, noChart("simulate", chart)
	}
	series := Simulated(r.Points, chart)
	series.Label, series.Hue = join(label, "simulation of "+notation.Plural(r.Scenario.Slots, "slot"), map[bool]string{true: "partial"}[r.Partial]), hue
	panel.Series = append(panel.Series, series)
	_, _ = drawTheory(panel, chart, r.Scenario, r.Loads, 0, figure.Series{Label: label, Hue: hue, Style: figure.Dashed}) // not every variant has a theory
	if chart == LossChart && len(r.Points) > 0 {
		for c, class := range r.Points[0].Classes {
			points := slices.Clone(r.Points)
			for i := range points {
				points[i].Estimate = points[i].Classes[c].Estimate
			}
			hue++
			series := Simulated(points, chart)
			series.Label, series.Hue = join(label, map[bool]string{true: "degree ", false: "code "}[class.Code == ""]+className(class)), hue
			panel.Series = append(panel.Series, series)
		}
	} else if len(r.Points) > 0 {
		hue += len(r.Points[0].Classes) // keeps the colours alike in all panels
	}
	return hue + 1, nil
}

// Charts implements Plottable.
func (r *Optimum) Charts() []Chart {
	if r.Goal == evolve.Load {
		return []Chart{LossChart}
	}
	return []Chart{ThroughputChart}
}

// Draw implements Plottable. It shows the confirmation of a finite design, and any other beside the paper's.
func (r *Optimum) Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error) {
	label = cmp.Or(label, "best design")
	if chart == FrontierChart || chart == EfficiencyChart {
		s := figure.Series{Label: label, Hue: hue, Style: figure.Marks}
		addDesign(&s, chart, r.AvgPower, r.Throughput)
		if panel.Series = append(panel.Series, s); r.Paper != nil {
			drawRivals(panel, chart, []Rival{*r.Paper})
		}
		return hue + 1, nil
	}
	if r.Goal == evolve.Load && chart != ExitChart {
		s := Simulated(r.Curve, chart)
		s.Label, s.Hue = join(label, "simulation of "+notation.Plural(r.Scenario.Slots, "slot")), hue
		if panel.Series = append(panel.Series, s); chart == LossChart && len(s.X) > 0 {
			target := r.Search.TargetLoss
			panel.Series = append(panel.Series, figure.Series{Label: "target", Hue: -1, Style: figure.Dotted, X: []float64{s.X[0], slices.Max(s.X)}, Y: []float64{target, target}})
		}
		return hue + 1, nil
	}
	loads := append(DefaultLoads(r.Scenario), 0)
	hue, err := drawTheory(panel, chart, r.Scenario, loads, 0.95*r.Load, figure.Series{Label: label, Hue: hue})
	if err != nil || r.Paper == nil || chart == ExitChart {
		return hue, err
	}
	return drawTheory(panel, chart, r.Paper.Scenario, loads, 0, figure.Series{Label: r.Paper.owner() + r.Paper.Scheme, Hue: hue, Style: figure.Dashed})
}

// Charts implements Plottable.
func (*Frontier) Charts() []Chart { return []Chart{FrontierChart, EfficiencyChart} }

// Draw implements Plottable. It draws a curve for each number of levels.
func (r *Frontier) Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error) {
	if chart != FrontierChart && chart != EfficiencyChart {
		return 0, noChart("tradeoff", chart)
	}
	for _, levels := range r.Levels {
		name := map[int]string{0: "powers " + short(r.Start.Powers...)}[levels]
		s := figure.Series{Label: join(label, cmp.Or(name, notation.Plural(levels, "level"))), Hue: hue, Style: figure.Marked}
		for _, d := range r.Designs {
			if d.Search.Levels == levels {
				addDesign(&s, chart, d.AvgPower, d.Throughput)
			}
		}
		panel.Series, hue = append(panel.Series, s), hue+1
	}
	drawRivals(panel, chart, r.Paper)
	return hue, nil
}

func addDesign(s *figure.Series, chart Chart, power, throughput float64) {
	if chart == EfficiencyChart {
		throughput /= power
	}
	s.Add(power, throughput)
}

// drawRivals marks the paper's designs, unless an earlier result has.
func drawRivals(panel *figure.Panel, chart Chart, rivals []Rival) {
	if len(rivals) == 0 {
		return
	}
	s := figure.Series{Label: rivals[0].owner() + "designs", Hue: -1, Style: figure.Marks}
	if slices.ContainsFunc(panel.Series, func(other figure.Series) bool { return other.Label == s.Label }) {
		return
	}
	for _, p := range rivals {
		addDesign(&s, chart, max(p.AvgPower, 1e-30), p.Throughput)
		if chart == FrontierChart {
			s.Notes = append(s.Notes, strings.ToUpper(p.Scheme))
		}
	}
	panel.Series = append(panel.Series, s)
}
