package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

// record is a row of a CSV file. A command writes the same columns for every scenario,
// so that its files can be joined: a figure that does not exist leaves its cell empty.
type record []cell

type cell struct{ column, value string }

func number(column string, v float64) cell { return cell{column, notation.Decimal(v)} }

func whole(column string, n int) cell { return cell{column, strconv.Itoa(n)} }

func optional(column string, v *float64) cell {
	if v == nil {
		return cell{column: column}
	}
	return number(column, *v)
}

func boolean(column string, set bool) cell {
	if set {
		return whole(column, 1)
	}
	return whole(column, 0)
}

// when empties a cell whose figure does not exist.
func (c cell) when(exists bool) cell {
	if !exists {
		c.value = ""
	}
	return c
}

func (r record) index(column string) int {
	return slices.IndexFunc(r, func(c cell) bool { return c.column == column })
}

func (r record) cell(column string) cell { return r[r.index(column)] }

// with appends the cells of the columns that r lacks.
func (r record) with(more record) record {
	joined := slices.Clone(r)
	for _, c := range more {
		if r.index(c.column) < 0 {
			joined = append(joined, c)
		}
	}
	return joined
}

// rows returns the columns of a sample record, and then the values of the records.
func rows(sample record, records []record) [][]string {
	all := make([][]string, 1+len(records))
	for _, c := range sample {
		all[0] = append(all[0], c.column)
	}
	for i, r := range records {
		for _, c := range r {
			all[1+i] = append(all[1+i], c.value)
		}
	}
	return all
}

// scenarioRecord has a column for each field, under its name in JSON, and then the cost.
func scenarioRecord(s model.Scenario) (r record) {
	// Spaces keep a spreadsheet from reading 10,1 as one number.
	spaced := func(values []float64) string {
		items := make([]string, len(values))
		for i, v := range values {
			items[i] = notation.Decimal(v)
		}
		return strings.Join(items, " ")
	}
	for _, field := range model.Fields() {
		value := field.Text(s)
		switch {
		case field.Name == "powers":
			value = spaced(s.Powers)
		case field.Name == "delta":
			value = spaced(s.Delta)
		case field.Name == "error-curve" && value != "":
			value = "[" + value + "]" // a leading minus would make it a formula
		case field.Numeric && value == "" && field.Name != "beta":
			value = "0"
		case field.Numeric:
			value = strings.TrimSuffix(value, "dB")
		}
		r = append(r, cell{strings.ReplaceAll(field.Name, "-", "_"), value})
	}
	return append(r, number("rate", s.Rate()), number("avg_power", s.AvgPower()))
}
