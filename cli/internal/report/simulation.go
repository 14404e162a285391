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
	if s.PathLoss > 0 {
		if a, approximation, err := Theory(s); err == nil {
			r.Approximation = &Approximation{*approximation, a.Threshold(), curve(a, r.Loads)}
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

func className(c sim.Class) string { return cmp.Or(string(c.Code), strconv.Itoa(c.Degree)) }

// Table implements Result.
func (r *Simulation) Table() string {
	var seeds []string
	for _, run := range r.Runs {
		seeds = append(seeds, strconv.FormatUint(run.Seed, 10))
	}
	frame := fmt.Sprintf("frames\t%s, seed %s, on %s", notation.Plural(r.Scenario.Slots, "slot"), strings.Join(slices.Compact(seeds), ", "), r.Backend)
	if r.Shard != "" {
		frame += ", shard " + r.Shard
	}
	head, columns := append(describe(r.Scenario), cost(r.Scenario), frame), "load\tusers\tframes\tthroughput\tloss\t95% interval"
	if r.Approximation != nil {
		head, columns = append(head, approximated(r.Approximation.Scenario)), columns+"\tapproximation, long frames"
	}
	if r.Partial {
		head = append(head, "PARTIAL\tnot all frames were run; this is a partial result")
	}
	if len(r.Points) == 0 {
		return Columns(head...) + "\nThere are no frames.\n"
	}
	for _, class := range r.Points[0].Classes {
		columns += "\tloss of " + className(class)
	}
	rows := []string{columns}
	for i, p := range r.Points {
		row := fmt.Sprintf("%s\t%d\t%d\t%.6f\t%s\t%s to %s", short(p.Load), p.Users, p.Frames, p.Throughput, loss(p.Loss), loss(p.LossLow), loss(p.LossHigh))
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
	rows := [][]string{{"load", "users", "frames", "throughput", "loss", "loss_low", "loss_high", "partial"}}
	for i, p := range r.Points {
		row := append(cells(p.Load, float64(p.Users), float64(p.Frames), p.Throughput, p.Loss, p.LossLow, p.LossHigh), flag(r.Partial))
		for _, c := range p.Classes {
			if row = append(row, cells(c.Loss, c.LossLow, c.LossHigh)...); i == 0 {
				rows[0] = append(rows[0], "loss_"+className(c), "loss_low_"+className(c), "loss_high_"+className(c))
			}
		}
		rows = append(rows, row)
	}
	return rows
}
