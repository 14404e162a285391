package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/figure"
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
	panel := map[Chart]figure.Panel{
		ThroughputChart: {XLabel: load, YLabel: throughput},
		LossChart:       {XLabel: load, YLabel: "Packet loss rate", LogY: true},
		ExitChart:       {XLabel: "p (slot fails to decode)", YLabel: "q (user still unknown)", Square: true},
		FrontierChart:   {XLabel: power, YLabel: throughput, LogX: true},
		EfficiencyChart: {XLabel: power, YLabel: "Throughput per unit power", LogX: true},
	}[c]
	panel.Name = string(c)
	return panel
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
			if _, isSweep := result.(*Sweep); !isSweep && panel.XLabel != chart.Panel().XLabel {
				err = cannotShare(panel)
			} else {
				hue, err = result.Draw(&panel, chart, labels[i], hue)
			}
			if err != nil {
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
func Asymptote(a *theory.Analysis, chart Chart, low, high float64) figure.Series {
	return theorySeries(curve(a, model.Scenario{}, lineLoads(a, low, high)), chart)
}

func theorySeries(points []TheoryPoint, chart Chart) figure.Series {
	s := figure.Series{Role: figure.Theory}
	for _, p := range points {
		if chart == LossChart {
			s.Add(p.Load, p.Loss)
		} else {
			s.Add(p.Load, p.Throughput)
		}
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
		series[i].Role = figure.Theory
		for _, p := range points {
			series[i].Add(p.P, p.Q)
		}
	}
	return series
}

// The names of formulas in a legend.
const (
	TheoryName = "density evolution"
	FloorName  = "error floor by formula"
)

// theoryName says what the curve of long frames leaves out.
func (f *Formulas) theoryName() string {
	if f.scenario.MaxIterations > 0 {
		return TheoryName + " with no cap on iterations"
	}
	return TheoryName
}

// drawLine draws long frames over the range of the loads, with the label, entry, hue and style of look.
func (f *Formulas) drawLine(panel *figure.Panel, chart Chart, loads []float64, look figure.Series) error {
	points, err := f.lineOver(loads)
	if err != nil {
		return err
	}
	s := theorySeries(points, chart)
	s.Label, s.Entry, s.Hue, s.Style = look.Label, look.Entry, look.Hue, look.Style
	panel.Series = append(panel.Series, s)
	return nil
}

// drawFloor draws the floor on a chart of the loss, as far as the formula applies.
func (f *Formulas) drawFloor(panel *figure.Panel, chart Chart, loads []float64, label, entry string, hue int) {
	if chart != LossChart {
		return
	}
	points := f.floorOver(loads)
	s := figure.Series{Label: join(label, entry), Entry: entry, Role: figure.Floor, Hue: hue, Style: figure.Dotted}
	for _, p := range points {
		if *p.Floor > 0 {
			s.Add(p.Load, *p.Floor)
		}
	}
	if len(s.X) > 1 {
		panel.Series = append(panel.Series, s)
	}
}

// drawSimulation draws simulated points over the formulas that apply to them.
func (f *Formulas) drawSimulation(panel *figure.Panel, chart Chart, points []sim.Point, label string, partial bool, hue int) {
	s := Simulated(points, chart)
	s.Label, s.Hue = join(label, "simulation of "+notation.Plural(f.scenario.Slots, "slot")), hue
	if partial {
		s.Label += ", partial"
	}
	panel.Series = append(panel.Series, s)
	look := figure.Series{Label: join(label, f.theoryName()), Entry: f.theoryName(), Hue: hue, Style: figure.Dashed}
	if f.drawLine(panel, chart, s.X, look) == nil { // a simulation can do without
		f.drawFloor(panel, chart, s.X, label, FloorName, hue)
	}
}

// drawExit draws the EXIT chart at a load, and returns the next free hue.
func (f *Formulas) drawExit(panel *figure.Panel, load float64, label string, hue int) (int, error) {
	a, err := f.LongFrames()
	if err != nil {
		return 0, err
	}
	if !a.Scalar() {
		return 0, fmt.Errorf("it has no EXIT chart or bounds: %s", noExitChart)
	}
	panel.Series = append(panel.Series, Staircase(a.Exit(load), label, hue)...)
	return hue + 2, nil
}

// HasExitChart reports whether designs for the receiver and channel of s have one.
func HasExitChart(s model.Scenario) bool {
	a, err := theory.Analyze(s)
	return err == nil && a.Scalar()
}

// CheckExitChart returns an input error if an analysis of s has no EXIT chart to draw.
// Under path loss, the chart is that of the paper's approximation.
func CheckExitChart(s model.Scenario) error {
	if approximation := approximationOf(s); approximation != nil {
		s = approximation.scenario
	}
	if a, err := theory.Analyze(s); err != nil || a.Scalar() {
		return err
	}
	return model.InputErrorf("chart", "this scenario has no EXIT chart: %s", noExitChart)
}
