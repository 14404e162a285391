package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
)

// Charts implements Plottable.
func (*Analysis) Charts() []Chart { return []Chart{ThroughputChart, LossChart} }

// Draw implements Plottable. Under path loss it adds the paper's approximation, which alone has an EXIT chart.
func (r *Analysis) Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error) {
	if r.exact == nil {
		r.exact, r.approximate = NewFormulas(r.Scenario), approximationOf(r.Scenario)
	}
	switch {
	case chart == FrontierChart || chart == EfficiencyChart:
		return 0, noChart("analyze", chart)
	case chart == ExitChart && r.approximate != nil:
		return r.approximate.drawExit(panel, r.exitLoad(), join(label, "approximation"), hue)
	case chart == ExitChart:
		return r.exact.drawExit(panel, r.exitLoad(), label, hue)
	}
	if r.Exact != nil || r.approximate == nil { // early results have only the approximation
		if err := r.exact.drawLine(panel, chart, r.Loads(), figure.Series{Label: join(label, TheoryName), Hue: hue}); err != nil {
			return 0, err
		}
	}
	if hasFloor(r.Truth().Points) {
		r.exact.drawFloor(panel, chart, r.Loads(), label, join(FloorName, notation.Plural(r.Scenario.Slots, "slot")), hue)
	}
	if r.approximate == nil {
		return hue + 1, nil
	}
	name := fmt.Sprintf("%s of the %d-level approximation", TheoryName, len(r.approximate.scenario.Powers))
	approximation := figure.Series{Label: join(label, name), Hue: hue}
	if r.Exact != nil {
		approximation.Entry, approximation.Style = name, figure.Dashed
	}
	return hue + 1, r.approximate.drawLine(panel, chart, r.Loads(), approximation)
}

// Charts implements Plottable.
func (*Simulation) Charts() []Chart { return []Chart{ThroughputChart, LossChart} }

// Draw implements Plottable. It puts the simulation over its theory and its floor.
func (r *Simulation) Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error) {
	if chart != ThroughputChart && chart != LossChart {
		return 0, noChart("simulate", chart)
	}
	formulasOf(&r.Formulas, r.Scenario).drawSimulation(panel, chart, r.Points, label, r.Partial, hue)
	for c, class := range r.classes() {
		if hue++; chart != LossChart { // the colours stay alike in all panels
			continue
		}
		points := slices.Clone(r.Points)
		for i := range points {
			points[i].Estimate = points[i].Classes[c].Estimate
		}
		series := Simulated(points, chart)
		series.Label, series.Hue = join(label, r.describeClass(class)), hue
		panel.Series = append(panel.Series, series)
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
	label, formulas := cmp.Or(label, "best design"), formulasOf(&r.formulas, r.Scenario)
	switch {
	case chart == FrontierChart || chart == EfficiencyChart:
		s := figure.Series{Label: label, Hue: hue, Style: figure.Marks}
		addDesign(&s, chart, r.AvgPower, r.Throughput)
		if panel.Series = append(panel.Series, s); r.Paper != nil {
			drawRivals(panel, chart, []Rival{*r.Paper})
		}
		return hue + 1, nil
	case chart == ExitChart:
		return formulas.drawExit(panel, notation.Round(0.95*r.Load, 3), label, hue)
	case r.simulated():
		formulas.drawSimulation(panel, chart, r.Curve, label, r.Partial, hue)
		r.drawTarget(panel, chart, Simulated(r.Curve, chart).X, figure.Data)
		return hue + 1, nil
	}
	a, err := formulas.LongFrames()
	if err != nil {
		return 0, err
	}
	loads := append(loadsPast(a, r.Scenario, 1), 0, r.Load)
	err = formulas.drawLine(panel, chart, loads, figure.Series{Label: join(label, formulas.theoryName()), Hue: hue})
	if p := r.Paper; err == nil && p != nil {
		hue++
		look := figure.Series{Label: join(p.owner()+p.Scheme, formulas.theoryName()), Hue: hue, Style: figure.Dashed}
		err = formulasOf(&p.formulas, p.Scenario).drawLine(panel, chart, loads, look)
	}
	r.drawTarget(panel, chart, loads, figure.Theory)
	return hue + 1, err
}

// drawTarget marks the target loss, in the role of the curve that is to meet it.
func (r *Optimum) drawTarget(panel *figure.Panel, chart Chart, loads []float64, role figure.Role) {
	if target := r.Search.TargetLoss; chart == LossChart && target > 0 && len(loads) > 0 {
		panel.Series = append(panel.Series, figure.Series{
			Label: "target", Entry: "target", Role: role, Hue: -1, X: []float64{slices.Min(loads), slices.Max(loads)}, Y: []float64{target, target},
		})
	}
}

// Charts implements Plottable.
func (*Frontier) Charts() []Chart { return []Chart{FrontierChart, EfficiencyChart} }

// Draw implements Plottable. It draws a curve for each number of levels.
func (r *Frontier) Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error) {
	if chart != FrontierChart && chart != EfficiencyChart {
		return 0, noChart("tradeoff", chart)
	}
	for _, levels := range r.Levels {
		name := notation.Plural(levels, "level")
		if levels == 0 {
			name = "powers " + short(r.Start.Powers...)
		}
		if r.Search.Joint {
			name += ", joint patterns"
		}
		s := figure.Series{Label: join(label, name), Hue: hue, Style: figure.Marked}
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
	if s.Entry = s.Label; slices.ContainsFunc(panel.Series, func(other figure.Series) bool { return other.Label == s.Label }) {
		return
	}
	for _, p := range rivals {
		addDesign(&s, chart, max(p.AvgPower, 1e-30), p.Throughput)
		s.Notes = append(s.Notes, strings.ToUpper(p.Scheme))
	}
	panel.Series = append(panel.Series, s)
}
