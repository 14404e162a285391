package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
	"github.com/irsapc/irsapc/theory"
)

// Simulation is the result of simulate or merge.
type Simulation struct {
	Header
	Backend   string  `json:"backend"`
	Seed      uint64  `json:"seed"`
	Precision float64 `json:"precision,omitempty"`
	MinLoss   float64 `json:"min_loss,omitempty"`
	Shard     string  `json:"shard,omitempty"`
	Rate      float64 `json:"rate"`
	AvgPower  float64 `json:"avg_power"`
	sim.Result
	// Approximation, under path loss, is the paper's n-level model in long frames.
	Approximation *Approximation `json:"approximation,omitempty"`
	// Formulas are for the plots. They may be set to those that gave the loads.
	Formulas *Formulas `json:"-"`
}

// Approximation is the asymptotic curve of the paper's stand-in for path loss.
type Approximation struct {
	Scenario  model.Scenario `json:"scenario"`
	Threshold float64        `json:"threshold"`
	Points    []TheoryPoint  `json:"points"`
}

// NewSimulation wraps a result.
func NewSimulation(command, backend string, result *sim.Result) *Simulation {
	s := result.Scenario
	r := &Simulation{Header: NewHeader(command), Backend: backend, Seed: result.Runs[0].Seed, Rate: s.Rate(), AvgPower: s.AvgPower(), Result: *result}
	if f := approximationOf(s); f != nil && theory.Covers(f.scenario) == nil {
		if a, err := f.LongFrames(); err == nil {
			r.Approximation = &Approximation{f.scenario, a.Threshold(), curve(a, s, r.Loads)}
		}
	}
	return r
}

// validate also derives the points again, so that they can be trusted.
func (r *Simulation) validate() error {
	if r.Approximation != nil && len(r.Approximation.Points) != len(r.Loads) {
		return errors.New("the approximation does not match the loads")
	}
	derived, _, err := sim.Merge(&r.Result)
	if err == nil {
		r.Points = derived.Points
	}
	return err
}

// classes returns the degrees, codes or patterns that the loss is broken down by.
func (r *Simulation) classes() []sim.Class {
	if len(r.Points) == 0 {
		return nil
	}
	return r.Points[0].Classes
}

func className(c sim.Class) string {
	return cmp.Or(string(c.Code), string(c.Pattern), strconv.Itoa(c.Degree))
}

func (r *Simulation) describeClass(c sim.Class) string {
	switch {
	case c.Pattern != "":
		return replicas(c.Pattern, r.Scenario.Powers)
	case isRandom(c.Code):
		return "length " + className(c)
	case c.Code != "":
		return "code " + className(c)
	}
	return "degree " + className(c)
}

func (r *Simulation) seeds() (seeds []string) {
	for _, run := range r.Runs {
		seeds = append(seeds, strconv.FormatUint(run.Seed, 10))
	}
	return slices.Compact(seeds)
}

// Table implements Result.
func (r *Simulation) Table() string {
	frame := fmt.Sprintf("frames\t%s, seed %s, on %s", notation.Plural(r.Scenario.Slots, "slot"), strings.Join(r.seeds(), ", "), r.Backend)
	if r.Shard != "" {
		frame += ", shard " + r.Shard
	}
	spectral := r.Scenario.BitsPerSymbol > 0
	head, columns := append(describe(r.Scenario), cost(r.Scenario), frame), "load\tusers\tframes\tthroughput\tloss\t95% interval"+cellIf(spectral, spectralHeading)
	if r.Approximation != nil {
		head, columns = append(head, approximated(r.Approximation.Scenario)), columns+"\tapproximation, long frames"
	}
	if r.Partial {
		head = append(head, "PARTIAL\tnot all frames were run; this is a partial result")
	}
	if len(r.Points) == 0 {
		return Columns(head...) + "\nThere are no frames.\n"
	}
	for _, class := range r.classes() {
		if isRandom(class.Code) {
			columns += "\tloss of " + r.describeClass(class)
		} else {
			columns += "\tloss of " + className(class)
		}
	}
	rows := []string{columns}
	for i, p := range r.Points {
		row := fmt.Sprintf("%s\t%d\t%d\t%.6f\t%s\t%s to %s", short(p.Load), p.Users, p.Frames, p.Throughput, loss(p.Loss), loss(p.LossLow), loss(p.LossHigh))
		row += cellIf(spectral, fmt.Sprintf("%.6f", p.Throughput*r.Scenario.BitsPerSymbol))
		if r.Approximation != nil {
			row += fmt.Sprintf("\t%.6f", r.Approximation.Points[i].Throughput)
		}
		for _, class := range p.Classes {
			row += "\t" + loss(class.Loss)
		}
		rows = append(rows, row)
	}
	foot := ""
	if len(r.Points) > 1 {
		foot = fmt.Sprintf("\nSimulated capacity: %.6f at load %s, the best of these loads\n", r.Capacity, short(r.CapacityLoad))
	}
	return Columns(head...) + "\n" + Columns(rows...) + foot
}

// Rows implements Result.
func (r *Simulation) Rows() [][]string {
	run := record{number("capacity", r.Capacity), number("capacity_load", r.CapacityLoad), {"seed", strings.Join(r.seeds(), " ")}}.with(scenarioRecord(r.Scenario))
	row := func(p sim.Point) record {
		cells := record{
			number("load", p.Load), whole("users", p.Users), {"frames", strconv.FormatUint(p.Frames, 10)}, number("throughput", p.Throughput),
			number("loss", p.Loss), number("loss_low", p.LossLow), number("loss_high", p.LossHigh), boolean("partial", r.Partial),
		}
		for _, c := range p.Classes {
			cells = append(cells, number("loss_"+className(c), c.Loss), number("loss_low_"+className(c), c.LossLow), number("loss_high_"+className(c), c.LossHigh))
		}
		return slices.Concat(cells, record{optional("spectral_efficiency", p.SpectralEfficiency)}, run)
	}
	var records []record
	for _, p := range r.Points {
		records = append(records, row(p))
	}
	return rows(row(sim.Point{Classes: r.classes()}), records)
}
