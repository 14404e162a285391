package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

const (
	// fewLoads is the most loads of a case that each get a curve against the swept value.
	fewLoads = 6
	// mostCurves is the most that a legend can tell apart.
	mostCurves = 24
	// mostAnalysed is the most simulated cases that are analysed for the sake of a theory line.
	mostAnalysed = 200
)

// byLoad reports whether the cases have so few loads that each is followed across the sweep.
func (r *Sweep) byLoad() bool {
	return r.Of != "optimize" && !slices.ContainsFunc(r.Cases, func(c Case) bool {
		analysis, isAnalysis := c.Result.(*Analysis)
		simulation, isSimulation := c.Result.(*Simulation)
		return isAnalysis && len(analysis.Points) > fewLoads || isSimulation && len(simulation.Loads) > fewLoads
	})
}

// Charts implements Plottable.
func (r *Sweep) Charts() []Chart {
	if r.byLoad() {
		return []Chart{ThroughputChart, LossChart}
	}
	return []Chart{ThroughputChart}
}

// Draw implements Plottable. It draws against the first axis, with a curve for each value of the
// others. A chart that has no single figure for a case shows each case as its own command would.
func (r *Sweep) Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error) {
	if len(r.Cases) == 0 {
		return 0, errors.New("it has no cases to draw")
	}
	if chart != ThroughputChart && (chart != LossChart || !r.byLoad()) {
		return r.drawEachCase(panel, chart, label, hue)
	}
	x := r.Axes[0]
	if len(panel.Series) > 0 && panel.XLabel != x.title() {
		return 0, cannotShare(*panel)
	}
	curves, hues := r.curves(chart, label)
	if hues > mostCurves {
		return 0, fmt.Errorf("it would take %d curves, and the limit is %d; the first --sweep is the x axis, so give it the most values", hues, mostCurves)
	}
	yLabel := r.yLabel(panel.YLabel, chart)
	if len(panel.Series) > 0 && panel.YLabel != yLabel {
		yLabel = chart.Panel().YLabel
	}
	panel.XLabel, panel.YLabel, panel.LogX = x.title(), yLabel, x.isGeometric()
	for _, s := range curves {
		s.Hue += hue
		panel.Series = append(panel.Series, s)
	}
	return hue + hues, nil
}

func cannotShare(panel figure.Panel) error {
	return fmt.Errorf("it cannot share a plot with results that are drawn against %q", panel.XLabel)
}

func (r *Sweep) drawEachCase(panel *figure.Panel, chart Chart, label string, hue int) (_ int, err error) {
	if len(r.Cases) > mostCurves {
		return 0, fmt.Errorf("its %s chart would take a curve for each of %d cases, and the limit is %d", chart, len(r.Cases), mostCurves)
	}
	if panel.XLabel != chart.Panel().XLabel {
		return 0, cannotShare(*panel)
	}
	for _, c := range r.Cases {
		if hue, err = c.Result.Draw(panel, chart, join(label, r.Axes.legend(c.Values)), hue); err != nil {
			return 0, err
		}
	}
	return hue, nil
}

// yLabel names what the throughput chart shows in place of a throughput at a given load.
func (r *Sweep) yLabel(usual string, chart Chart) string {
	name := ""
	switch first := r.Cases[0].Result.(type) {
	case *Analysis:
		if first.TargetLoss > 0 {
			name = r.atTarget(first.TargetLoss)
		}
	case *Optimum:
		if first.Goal == evolve.Load {
			name = r.goal(first)
		}
	}
	if name == "" || chart != ThroughputChart || r.byLoad() {
		return usual
	}
	return "Load" + strings.TrimPrefix(name, "load") + " (users per slot)"
}

// A reading is one figure of one case. Those with the same names make a curve.
type reading struct {
	// name tells apart the curves of a case that each have a colour. Aside, if set, names
	// one that goes with such a curve, in its colour.
	name, aside string
	role        figure.Role
	style       figure.Style
	y           float64
	interval    *[2]float64
}

// curves returns the series, with hues from 0, and the number of those hues.
func (r *Sweep) curves(chart Chart, label string) (curves []figure.Series, hues int) {
	x, others := r.Axes[0], r.Axes[1:]
	cases := slices.Clone(r.Cases)
	slices.SortStableFunc(cases, func(a, b Case) int { return cmp.Compare(a.Values[x.Name], b.Values[x.Name]) })
	read := r.reader(chart)
	hueOf, curveOf := map[string]int{}, map[[2]string]int{}
	for _, c := range cases {
		for _, v := range read(c) {
			name := join(label, others.legend(c.Values), v.name)
			if _, found := hueOf[name]; !found {
				hueOf[name] = len(hueOf)
			}
			key := [2]string{name, v.aside}
			if _, found := curveOf[key]; !found {
				curveOf[key] = len(curves)
				curves = append(curves, figure.Series{Label: join(name, v.aside), Entry: v.aside, Role: v.role, Style: v.style, Hue: hueOf[name]})
			}
			s := &curves[curveOf[key]]
			if s.Add(x.position(c.Values[x.Name]), v.y); v.interval != nil {
				s.Low, s.High = append(s.Low, v.interval[0]), append(s.High, v.interval[1])
			}
			if c.Partial() && v.aside == "" {
				s.Label = name + ", partial"
			}
		}
	}
	return curves, len(hueOf)
}

// reader returns the function that gives the readings of a case for a chart.
func (r *Sweep) reader(chart Chart) func(Case) []reading {
	byLoad, someLossless, somePastThreshold := r.byLoad(), false, false
	for _, c := range r.Cases {
		if analysis, is := c.Result.(*Analysis); is {
			truth := analysis.Truth()
			someLossless = someLossless || truth.Threshold > 0
			somePastThreshold = somePastThreshold || truth.Capacity > 1.001*truth.Threshold
		}
	}
	return func(c Case) []reading {
		switch result := c.Result.(type) {
		case *Simulation:
			return r.readSimulation(result, chart, byLoad)
		case *Optimum:
			return r.readOptimum(result)
		}
		truth := c.Result.(*Analysis).Truth()
		main := reading{name: "threshold", style: figure.Marked, y: truth.Threshold}
		switch {
		case byLoad:
			return r.readPoints(truth.Points, chart)
		case truth.Load != nil:
			main.name, main.y = TheoryName, *truth.Load
		case !someLossless:
			main.name, main.y = "capacity", truth.Capacity
		case somePastThreshold:
			return []reading{main, {name: main.name, aside: "capacity", style: figure.Dashed, y: truth.Capacity}}
		}
		return []reading{main}
	}
}

// loadName tells the curves of several loads apart.
func (r *Sweep) loadName(load float64) string {
	if r.sweeps("load") {
		return ""
	}
	return "load " + short(load)
}

func (r *Sweep) readPoints(points []TheoryPoint, chart Chart) (readings []reading) {
	for i, y := range theorySeries(points, chart).Y {
		p := points[i]
		readings = append(readings, reading{name: cmp.Or(r.loadName(p.Load), TheoryName), style: figure.Marked, y: y})
		if chart == LossChart && p.Floor != nil {
			readings = append(readings, reading{name: readings[len(readings)-1].name, aside: FloorName, role: figure.Floor, style: figure.Dotted, y: *p.Floor})
		}
	}
	return readings
}

func (r *Sweep) readSimulation(result *Simulation, chart Chart, byLoad bool) (readings []reading) {
	formulas := formulasOf(&result.Formulas, result.Scenario)
	for _, p := range result.Points {
		name := join("simulation", r.loadName(p.Load))
		if !byLoad {
			if name = "simulated capacity"; p.Load != result.CapacityLoad {
				continue
			}
		}
		s := Simulated([]sim.Point{p}, chart)
		readings = append(readings, reading{name: name, style: figure.Marked, y: s.Y[0], interval: &[2]float64{s.Low[0], s.High[0]}})
		if len(r.Cases) > mostAnalysed {
			continue
		}
		a, err := formulas.LongFrames()
		if err != nil { // a simulation can do without
			continue
		}
		points := curve(a, model.Scenario{}, []float64{p.Load})
		long := reading{name: name, aside: formulas.theoryName(), role: figure.Theory, style: figure.Dashed, y: theorySeries(points, chart).Y[0]}
		if !byLoad {
			long.y, _ = a.Capacity()
		}
		if chart != LossChart || long.y > 0 {
			readings = append(readings, long)
		}
		if chart == LossChart && formulas.AddFloor(points) == nil && hasFloor(points) {
			readings = append(readings, reading{name: name, aside: FloorName, role: figure.Floor, style: figure.Dotted, y: *points[0].Floor})
		}
	}
	return readings
}

func (r *Sweep) readOptimum(result *Optimum) []reading {
	if result.simulated() && result.Confirmation == nil {
		return nil
	}
	best := reading{name: "best design, " + string(result.Goal), style: figure.Marked, y: result.Throughput}
	if result.Goal == evolve.Load {
		best.name, best.y = "best design", result.Load
	}
	if result.Paper == nil {
		return []reading{best}
	}
	rival := reading{name: best.name, aside: result.Paper.owner() + "design", style: figure.Dashed, y: result.Paper.Throughput}
	if result.Goal == evolve.Load {
		rival.y = result.Paper.Load
	}
	return []reading{best, rival}
}
