package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

// Frontier is the result of tradeoff, or of merging its shards.
type Frontier struct {
	Header
	Backend string `json:"backend"`
	// Start and Search are the problem. Levels is [0] if the powers are held.
	Start   model.Scenario `json:"start"`
	Search  evolve.Problem `json:"search"`
	Budgets []float64      `json:"budgets"`
	Levels  []int          `json:"levels"`
	// Of Shards, shard I takes the budgets at I, I+Shards and so on.
	Shards  int       `json:"shards"`
	Partial bool      `json:"partial"`
	Designs []Optimum `json:"designs"`
	Paper   []Rival   `json:"paper"`
}

// SetDesigns fills in the designs, which are a frontier.
func (r *Frontier) SetDesigns(designs []evolve.Design) {
	r.Designs = []Optimum{}
	for _, d := range designs {
		r.Designs = append(r.Designs, Optimum{
			Header: NewHeader("optimize"), Backend: r.Backend, Budget: d.Search.MaxAvgPower, ThroughputPerPower: d.Throughput / d.AvgPower, Design: d,
		})
	}
}

func (r *Frontier) validate() error {
	if r.Shards < 1 || len(r.Budgets) == 0 || len(r.Levels) == 0 {
		return errors.New("it has no budgets, levels or shards")
	}
	for i := range r.Designs {
		if d := &r.Designs[i]; d.validate() != nil || !(d.Budget > 0 && d.AvgPower > 0) {
			return fmt.Errorf("design %d is impossible", i+1)
		}
	}
	return r.Start.Validate()
}

// simulated reports whether the designs are for finite frames.
func (r *Frontier) simulated() bool { return r.Search.TargetLoss > 0 && r.Start.Slots > 0 }

// Table implements Result.
func (r *Frontier) Table() string {
	head := []string{"receiver\t" + receiver(r.Start)}
	if r.simulated() {
		head = append(head, "frames\t"+notation.Plural(r.Start.Slots, "slot")+"; the loads at the target are confirmed by simulation")
	} else if r.Search.TargetLoss > 0 {
		head = append(head, "frames\tlong; the loads are from density evolution, not from simulation")
	}
	if r.Search.Joint {
		head = append(head, "search\tjoint: a user draws its degree and its powers together, as a pattern")
	}
	if r.Partial {
		head = append(head, "PARTIAL\tnot all budgets were searched to the end; this is a partial result")
	}
	if len(r.Designs) == 0 {
		return Columns(head...) + "\nThere are no designs.\n"
	}
	notes := ""
	if slices.ContainsFunc(r.Designs, func(d Optimum) bool { return d.Estimated }) {
		notes = "\n" + estimates + "\n"
	}
	return Columns(head...) + "\n" + Columns(r.designRows()...) + notes + r.patterns()
}

func (r *Frontier) designRows() []string {
	first := r.Designs[0].Design
	residue := slices.ContainsFunc(r.Designs, func(d Optimum) bool { return d.ResidualThroughput != nil })
	row := func(name string, levels int, f figures, s model.Scenario) string {
		worse := f.trial(first, &f.worse)
		if f.fragile {
			worse += " !"
		}
		if residue {
			worse += "\t" + f.trial(first, f.residual)
		}
		return fmt.Sprintf("%s\t%d\t%s\t%s\t%.4g\t%.4f\t%s\t%s\t%s\t%s", name, cmp.Or(levels, len(s.Powers)), score(first, f.throughput), worse,
			s.AvgPower(), f.throughput/s.AvgPower(), notation.List(s.Powers), strings.Join(decibels(s.Powers), ","), deltaCell(s), mix(s))
	}
	worse := fmt.Sprintf("%g dB worse", evolve.WorseBy)
	if residue {
		worse += "\t" + r.Designs[0].residueHeading()
	}
	rows := []string{fmt.Sprintf("budget\tlevels\t%s\t%s\tavg power\tper power\tpowers\tin dB\tΔ\t%s", goal(first), worse, r.mixHeading())}
	for _, d := range r.Designs {
		name := short(d.Budget)
		if d.simulated() && d.Confirmation == nil {
			name += ", NOT CONFIRMED"
		}
		rows = append(rows, row(name, d.Search.Levels, d.figures(), d.Scenario))
	}
	for _, p := range r.Paper {
		rows = append(rows, row(p.owner()+p.Scheme, 0, p.figures(), p.Scenario))
	}
	return rows
}

// deltaCell is empty with patterns, which need no Δ.
func deltaCell(s model.Scenario) string {
	if len(s.Patterns) > 0 {
		return ""
	}
	return notation.List(s.Delta)
}

func (r *Frontier) mixHeading() string {
	switch {
	case r.Search.Joint || len(r.Start.Patterns) > 0:
		return "patterns, or Λ in node perspective"
	case r.Start.Segments > 0:
		return "codes of " + notation.Plural(r.Start.Segments, "segment") + ", random ones by length"
	case len(r.Start.Codes) > 0:
		return "codes"
	}
	return "Λ in node perspective"
}

// patterns spells out the designs that have some.
func (r *Frontier) patterns() (text string) {
	for _, d := range r.Designs {
		if len(d.Scenario.Patterns) > 0 {
			title := fmt.Sprintf("budget %s, %s", short(d.Budget), notation.Plural(cmp.Or(d.Search.Levels, len(d.Scenario.Powers)), "level"))
			text += "\n" + Columns(titled(title, patternLines(d.Scenario))...)
		}
	}
	return text
}

// Rows implements Result.
func (r *Frontier) Rows() [][]string {
	row := func(d Optimum) record {
		return append(record{number("budget", d.Budget), whole("levels", cmp.Or(d.Search.Levels, len(d.Scenario.Powers)))}, d.record()...)
	}
	var records []record
	for _, d := range r.Designs {
		d.Partial = d.Partial || r.Partial
		records = append(records, row(d))
	}
	return rows(row(Optimum{Design: evolve.Design{Scenario: r.Start}}), records)
}
