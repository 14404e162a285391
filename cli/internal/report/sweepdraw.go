package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/evolve"
)

const (
	// fewLoads is the most loads of a case that each get a curve against the swept value.
	fewLoads = 6
	// mostCurves is the most that a legend can tell apart.
	mostCurves = 24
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
