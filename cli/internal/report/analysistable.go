package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/theory"
)

// noExitChart is why some analyses have neither bounds nor an EXIT chart.
const noExitChart = "they need one slot curve for all users and loads, which a residue, patterns, or a gain or power for each user rule out"

// Table implements Result.
func (r *Analysis) Table() string {
	head := append(describe(r.Scenario), cost(r.Scenario))
	if r.Approximation != nil {
		head = append(head, approximated(*r.Approximation))
	}
	return Columns(slices.Concat(head, []string{"\t"}, r.headlines())...) + "\n" + Columns(r.pointRows()...)
}

// beside reports whether the table has the approximation beside the exact figures.
func (r *Analysis) beside() bool { return r.Exact != nil && r.Approximation != nil }

func (r *Analysis) headlines() (lines []string) {
	truth := r.Truth()
	add := func(name string, write func(Limit) string) {
		line := name + "\t" + write(truth.Limit)
		if r.beside() {
			line += " (approximation: " + write(r.Limit) + ")"
		}
		lines = append(lines, line)
	}
	add("threshold", func(l Limit) string { return fmt.Sprintf("%.6f", l.Threshold) })
	add("capacity", func(l Limit) string { return fmt.Sprintf("%.6f at load %.4f", l.Capacity, l.CapacityLoad) })
	if r.Load != nil && truth.Load != nil {
		add("load at loss "+short(r.TargetLoss), func(l Limit) string { return fmt.Sprintf("%.6f in long frames", *l.Load) })
	}
	bounds := "none, and no EXIT chart: " + noExitChart
	if b := r.Bounds; b != nil {
		bounds = fmt.Sprintf("UB1 %.4f, UB2 %.4f, UB3 %.4f, rate-independent %.4f", b.UB1, b.UB2, b.UB3, b.RateIndependent)
		if r.beside() {
			bounds += " (for the approximation only)"
		}
	}
	lines = append(lines, "upper bounds\t"+bounds)
	switch floor := "floor\tby formula, for frames of " + notation.Plural(r.Scenario.Slots, "slot"); {
	case hasFloor(truth.Points) && r.NoFloor != "":
		lines = append(lines, floor+"; "+r.NoFloor)
	case hasFloor(truth.Points):
		lines = append(lines, floor)
	case r.NoFloor != "":
		lines = append(lines, "floor\tnone ("+r.NoFloor+")")
	}
	return lines
}

func (r *Analysis) pointRows() []string {
	points := r.Truth().Points
	floor, spectral := hasFloor(points), r.Scenario.BitsPerSymbol > 0
	rows := []string{"load\tthroughput\tloss" + cellIf(floor, "floor") + cellIf(spectral, spectralHeading) + cellIf(r.beside(), "approximate throughput\tapproximate loss")}
	for i, p := range points {
		row := fmt.Sprintf("%s\t%.6f\t%s", short(p.Load), p.Throughput, loss(p.Loss))
		if p.Floor != nil {
			row += "\t" + loss(*p.Floor)
		} else {
			row += cellIf(floor, "-")
		}
		row += cellIf(spectral, fmt.Sprintf("%.6f", p.Throughput*r.Scenario.BitsPerSymbol))
		rows = append(rows, row+cellIf(r.beside(), fmt.Sprintf("%.6f\t%s", r.Points[i].Throughput, loss(r.Points[i].Loss))))
	}
	return rows
}

const spectralHeading = "bits a symbol"

// cellIf continues a row of a table, if the column is shown.
func cellIf(shown bool, text string) string {
	if !shown {
		return ""
	}
	return "\t" + text
}

func approximated(a model.Scenario) string {
	return fmt.Sprintf("approximation\tthe paper's: powers %s with Δ = %s", withDecibels(a.Powers), short(a.Delta...))
}

func loss(v float64) string {
	if v == 0 {
		return "0"
	}
	return fmt.Sprintf("%.3e", v)
}

// Rows implements Result. As in JSON, the columns that are not named exact are those of the approximation, if there is one.
func (r *Analysis) Rows() [][]string {
	scenario, truth := scenarioRecord(r.Scenario), r.Truth()
	bounds, bounded := cmp.Or(r.Bounds, new(theory.Bounds)), r.Bounds != nil
	known := r.Exact != nil || r.Approximation == nil
	row := func(p, exact TheoryPoint) record {
		return slices.Concat(record{
			number("load", p.Load), number("throughput", p.Throughput), number("loss", p.Loss),
			optional("floor", exact.Floor), optional("spectral_efficiency", p.SpectralEfficiency),
			number("threshold", r.Threshold), number("capacity", r.Capacity), number("capacity_load", r.CapacityLoad),
			number("target_loss", r.TargetLoss).when(r.TargetLoss > 0), optional("load_at_target", r.Load),
			number("ub1", bounds.UB1).when(bounded), number("ub2", bounds.UB2).when(bounded), number("ub3", bounds.UB3).when(bounded),
			number("rate_independent", bounds.RateIndependent).when(bounded),
			number("exact_throughput", exact.Throughput).when(known), number("exact_loss", exact.Loss).when(known),
			number("exact_threshold", truth.Threshold).when(known), number("exact_capacity", truth.Capacity).when(known),
			optional("exact_load_at_target", truth.Load),
		}, scenario)
	}
	var records []record
	for i, p := range r.Points {
		records = append(records, row(p, truth.Points[i]))
	}
	return rows(row(TheoryPoint{}, TheoryPoint{}), records)
}
