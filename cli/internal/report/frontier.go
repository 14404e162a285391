package report

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"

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

// Matches returns an error that says why other cannot be merged with r, or nil.
func (r *Frontier) Matches(other *Frontier) error {
	search := other.Search
	search.Seed = r.Search.Seed
	switch field := r.Start.Differs(other.Start); {
	case field != "":
		return fmt.Errorf("the scenarios differ in %s", field)
	case !slices.Equal(r.Budgets, other.Budgets) || !slices.Equal(r.Levels, other.Levels):
		return errors.New("the budgets or levels differ")
	case !reflect.DeepEqual(r.Search, search):
		return errors.New("the limits of the search differ")
	case r.Search.TargetLoss > 0 && r.Search.Seed != other.Search.Seed:
		return errors.New("the seeds differ, and taking the best of several confirmations would flatter the load")
	}
	return nil
}

// MergeFrontiers joins results that match, keeping the best design for each budget.
// The notice, if any, names what is missing.
func MergeFrontiers(parts []*Frontier, backend string) (merged *Frontier, notices []string) {
	merged = new(*slices.MinFunc(parts, func(a, b *Frontier) int {
		return cmp.Or(cmp.Compare(a.Search.Seed, b.Search.Seed), cmp.Compare(len(b.Paper), len(a.Paper)), cmp.Compare(b.Shards, a.Shards))
	}))
	merged.Header, merged.Backend = NewHeader("tradeoff"), backend
	var designs []evolve.Design
	for _, part := range parts {
		for _, d := range part.Designs {
			designs = append(designs, d.Design)
		}
	}
	merged.SetDesigns(evolve.Frontier(designs))
	var shards []int
	var budgets []float64
	for i, budget := range merged.Budgets {
		found := slices.DeleteFunc(slices.Clone(merged.Designs), func(d Optimum) bool { return d.Budget != budget })
		if len(found) < len(merged.Levels) {
			shards, budgets = append(shards, i%merged.Shards), append(budgets, budget)
		}
	}
	if merged.Partial = len(shards) > 0; merged.Partial {
		slices.Sort(shards)
		notices = append(notices, fmt.Sprintf("missing shards: %s (of %d, with the budgets %s)", notation.Spans(slices.Compact(shards)), merged.Shards, notation.List(budgets)))
	}
	return merged, notices
}

// Table implements Result.
func (r *Frontier) Table() string {
	head := []string{"receiver\t" + receiver(r.Start)}
	if r.Search.TargetLoss > 0 {
		head = append(head, "frames\t"+notation.Plural(r.Start.Slots, "slot"))
	}
	if r.Partial {
		head = append(head, "PARTIAL\tnot all budgets were searched; this is a partial result")
	}
	if len(r.Designs) == 0 {
		return Columns(head...) + "\nThere are no designs.\n"
	}
	first := r.Designs[0].Design
	rows := []string{fmt.Sprintf("budget\tlevels\t%s\t%g dB worse\tavg power\tper power\tpowers\tΔ\t%s", goal(first), evolve.WorseBy, Settings(first.Scenario)[0].Name)}
	row := func(name string, levels int, throughput, worse float64, fragile bool, s model.Scenario) {
		mark := map[bool]string{true: " !"}[fragile]
		rows = append(rows, fmt.Sprintf("%s\t%d\t%s\t%s%s\t%.4g\t%.4f\t%s\t%s\t%s", name, cmp.Or(levels, len(s.Powers)), score(first, throughput), score(first, worse), mark,
			s.AvgPower(), throughput/s.AvgPower(), notation.List(s.Powers), notation.List(s.Delta), mix(s)))
	}
	for _, d := range r.Designs {
		row(short(d.Budget), d.Search.Levels, d.Throughput, d.WorseThroughput, d.Fragile, d.Scenario)
	}
	for _, p := range r.Paper {
		row(p.owner()+p.Scheme, 0, p.Throughput, p.WorseThroughput, false, p.Scenario)
	}
	return Columns(head...) + "\n" + Columns(rows...)
}

// Rows implements Result.
func (r *Frontier) Rows() [][]string {
	header := (&Optimum{Design: evolve.Design{Scenario: r.Start}}).Rows()[0]
	rows := [][]string{append([]string{"budget", "levels"}, header...)}
	for _, d := range r.Designs {
		d.Partial = r.Partial
		rows = append(rows, append([]string{notation.Decimal(d.Budget), strconv.Itoa(cmp.Or(d.Search.Levels, len(d.Scenario.Powers)))}, d.Rows()[1]...))
	}
	return rows
}
