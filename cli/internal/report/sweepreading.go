package report

import (
	"cmp"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

// mostAnalysed is the most simulated cases that are analysed for the sake of a theory line.
const mostAnalysed = 200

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
