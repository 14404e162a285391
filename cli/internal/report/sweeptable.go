package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

// Table implements Result. What the cases have in common is at the top.
func (r *Sweep) Table() string {
	head := r.head()
	if len(r.Cases) == 0 {
		return Columns(head...) + "\nThere are no cases.\n"
	}
	design := r.designColumns()
	var records []record
	for _, c := range r.Cases {
		var swept record
		for _, axis := range r.Axes {
			swept = append(swept, cell{axis.Name, axis.Show(c.Values[axis.Name])})
		}
		points, summary := r.tableCells(c)
		for _, column := range design {
			summary = append(summary, designRecord(c.scenario()).cell(column))
		}
		if c.Partial() {
			summary = append(summary, cell{"partial", "yes"})
		}
		if len(points) == 0 {
			points = []record{nil}
		}
		for _, point := range points {
			records, summary = append(records, swept.with(point).with(summary)), nil
		}
	}
	var lines []string
	for _, row := range aligned(records) {
		lines = append(lines, strings.Join(row, "\t"))
	}
	table := Columns(head...) + "\n" + Columns(lines...)
	if slices.ContainsFunc(r.Cases, Case.estimated) {
		table += "\n" + estimates + "\n"
	}
	return table
}

func (c Case) estimated() bool {
	design, is := c.Result.(*Optimum)
	return is && design.Estimated
}

func (r *Sweep) head() (lines []string) {
	if len(r.Cases) > 0 {
		first := r.Cases[0].scenario()
		if r.Of != "optimize" {
			lines = slices.DeleteFunc(describe(first), func(line string) bool {
				return strings.HasPrefix(line, "receiver\t") || !r.allHave(func(s model.Scenario) bool { return slices.Contains(describe(s), line) })
			})
		}
		var parts []string
		for _, field := range model.Fields() {
			if part := field.Describe(first); r.allHave(func(s model.Scenario) bool { return field.Describe(s) == part }) {
				parts = append(parts, part)
			}
		}
		if common := join(parts...); common != "" {
			lines = append(lines, "receiver\t"+common)
		}
		if frames := r.frames(); frames != "" {
			lines = append(lines, "frames\t"+frames)
		}
	}
	cases := fmt.Sprintf("sweep\t%s of %s", notation.Plural(r.Axes.Size(), "case"), r.Of)
	if r.Shard != "" {
		cases += ", shard " + r.Shard
	}
	if lines = append(lines, cases); r.Partial {
		lines = append(lines, "PARTIAL\tnot all cases were finished; this is a partial result")
	}
	return lines
}

func (r *Sweep) allHave(trait func(model.Scenario) bool) bool {
	return !slices.ContainsFunc(r.Cases, func(c Case) bool { return !trait(c.scenario()) })
}

// frames returns the length of the frames, if it matters and is that of all cases.
func (r *Sweep) frames() string {
	first, finite := r.Cases[0], true
	switch result := first.Result.(type) {
	case *Analysis:
		finite = result.AskedFloor()
	case *Optimum:
		finite = result.simulated()
	}
	if slots := first.scenario().Slots; finite && r.allHave(func(s model.Scenario) bool { return s.Slots == slots }) {
		return notation.Plural(slots, "slot")
	}
	return ""
}

func designRecord(s model.Scenario) record {
	return record{{"avg power", short(s.AvgPower())}, {"powers", short(s.Powers...)}, {"Δ", short(s.Delta...)}, {"mix", mix(s)}}
}

// designColumns returns the parts of the design that are searched, or that differ between cases.
func (r *Sweep) designColumns() (columns []string) {
	for _, first := range designRecord(r.Cases[0].scenario()) {
		same := r.allHave(func(s model.Scenario) bool { return designRecord(s).cell(first.column) == first })
		if !same || r.Of == "optimize" {
			columns = append(columns, first.column)
		}
	}
	return columns
}

func fixed(column string, v float64) cell { return cell{column, fmt.Sprintf("%.6f", v)} }

// tableCells returns a record for each load of a case that is worth showing, and one for the case as a whole.
func (r *Sweep) tableCells(c Case) (points []record, summary record) {
	switch result := c.Result.(type) {
	case *Analysis:
		truth := result.Truth()
		summary = record{fixed("threshold", truth.Threshold), fixed("capacity", truth.Capacity)}
		if truth.Load != nil {
			summary = append(summary, fixed(r.atTarget(result.TargetLoss), *truth.Load))
		}
		if r.Run["--load"] == "" && !result.AskedFloor() {
			return nil, summary
		}
		for _, p := range truth.Points {
			point := record{{"load", short(p.Load)}, fixed("throughput", p.Throughput), {"loss", loss(p.Loss)}, {column: "floor"}}
			if p.Floor != nil {
				point[3].value = loss(*p.Floor)
			}
			points = append(points, point)
		}
	case *Simulation:
		for _, p := range result.Points {
			point := record{
				{"load", short(p.Load)}, {"frames", fmt.Sprint(p.Frames)}, fixed("throughput", p.Throughput),
				{"loss", loss(p.Loss)}, {"95% interval", loss(p.LossLow) + " to " + loss(p.LossHigh)},
			}
			for _, class := range p.Classes {
				point = append(point, cell{"loss of " + className(class), loss(class.Loss)})
			}
			points = append(points, point)
		}
		summary = record{fixed("capacity", result.Capacity).when(len(points) > 1)}
	case *Optimum:
		name, known := r.goal(result), !result.simulated() || result.Confirmation != nil
		summary = record{
			cell{name, score(result.Design, result.Throughput)}.when(known),
			cell{fmt.Sprintf("%g dB worse", evolve.WorseBy), result.figures().trial(result.Design, &result.WorseThroughput)}.when(known),
			cell{fmt.Sprintf("%g%% residue", 100*evolve.TrialResidual), result.figures().trial(result.Design, result.ResidualThroughput)}.when(known),
		}
	}
	return points, summary
}

func (r *Sweep) sweeps(flag string) bool {
	return slices.ContainsFunc(r.Axes, func(a Axis) bool { return a.Flag() == flag })
}

// atTarget names the highest load within a target loss, alike for all cases.
func (r *Sweep) atTarget(target float64) string {
	if r.sweeps("target-loss") {
		return "load at the target loss"
	}
	return "load at loss " + short(target)
}

func (r *Sweep) goal(design *Optimum) string {
	if design.Goal == evolve.Load {
		return r.atTarget(design.Search.TargetLoss)
	}
	return goal(design.Design)
}

// aligned returns the columns that have a value in some record, and then the records under them.
func aligned(records []record) [][]string {
	var sample record
	filled := map[string]bool{}
	for _, r := range records {
		sample = sample.with(r)
		for _, c := range r {
			filled[c.column] = filled[c.column] || c.value != ""
		}
	}
	return under(slices.DeleteFunc(sample, func(c cell) bool { return !filled[c.column] }), records)
}

// under is rows for records that may lack columns, or have them in another order.
func under(sample record, records []record) [][]string {
	ordered := make([]record, len(records))
	for i, r := range records {
		ordered[i] = make(record, len(sample))
		for _, c := range r {
			if column := sample.index(c.column); column >= 0 {
				ordered[i][column] = c
			}
		}
	}
	return rows(sample, ordered)
}

// Rows implements Result. They are those of the cases, with a column added for each
// swept name that they lack, and one in dB for values that were given so.
func (r *Sweep) Rows() [][]string {
	var sample record
	var records []record
	for _, c := range r.Cases {
		own, swept := c.Result.Rows(), r.sweptRecord(c.Values)
		for _, values := range own[1:] {
			row := make(record, len(values))
			for i, value := range values {
				row[i] = cell{own[0][i], value}
			}
			row = row.with(swept)
			if r.sweeps("rate") { // a design meets it only to six digits
				row[row.index("rate")] = swept.cell("rate")
			}
			records = append(records, row)
		}
		if len(own) > 1 {
			sample = sample.with(records[len(records)-1])
		}
	}
	return under(sample.with(r.sweptRecord(r.Axes.Cases()[0])), records)
}

func (r *Sweep) sweptRecord(values Values) (swept record) {
	for _, axis := range r.Axes {
		if swept = append(swept, number(axis.Name, values[axis.Name])); axis.ShowDB {
			swept = append(swept, number(axis.Name+"_db", axis.position(values[axis.Name])))
		}
	}
	return swept
}
