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

// Optimum is the result of optimize, and one design of a frontier.
type Optimum struct {
	Header
	Backend string `json:"backend"`
	// Budget and ThroughputPerPower are set within a frontier.
	Budget             float64 `json:"budget,omitempty"`
	ThroughputPerPower float64 `json:"throughput_per_power,omitempty"`
	evolve.Design
	Paper *Rival `json:"paper,omitempty"`
}

// Rival is one of the paper's designs, judged as ours is.
type Rival struct {
	Scheme          string         `json:"scheme"`
	Scenario        model.Scenario `json:"scenario"`
	AvgPower        float64        `json:"avg_power"`
	Load            float64        `json:"load"`
	Throughput      float64        `json:"throughput"`
	WorseThroughput float64        `json:"worse_throughput"`
}

// owner says whose the design is. The coded schemes are ours, at the paper's rates.
func (r Rival) owner() string {
	if len(r.Scenario.Codes) > 0 {
		return "the built-in "
	}
	return "the paper's "
}

func (r *Optimum) validate() error {
	if !(r.Throughput >= 0 && r.Throughput <= model.MaxLoad && r.Search.MaxAvgPower >= 0) {
		return errors.New("its throughput or budget is impossible")
	}
	return r.Scenario.Validate()
}

// goal names the figure that a search makes as high as it can.
func goal(d evolve.Design) string {
	if d.Goal == evolve.Load {
		return "load at loss " + short(d.Search.TargetLoss)
	}
	return string(d.Goal)
}

// score writes the figure that goal names, given the throughput.
func score(d evolve.Design, throughput float64) string {
	if d.Goal == evolve.Load {
		return short(throughput / (1 - d.Search.TargetLoss))
	}
	return fmt.Sprintf("%.6f", throughput)
}

// Table implements Result.
func (r *Optimum) Table() string {
	s, unconfirmed := r.Scenario, r.Goal == evolve.Load && r.Confirmation == nil
	head := describe(s)
	if r.Partial {
		head = append(head, "PARTIAL\tthe search was cut short; this partial result is the best design so far")
	}
	rows := []string{
		"\tthis design",
		goal(r.Design) + "\t" + score(r.Design, r.Throughput),
		fmt.Sprintf("at %g dB worse than β\t%s", evolve.WorseBy, score(r.Design, r.WorseThroughput)),
		"average power\t" + short(r.AvgPower),
		"rate\t" + short(r.Rate),
	}
	if p := r.Paper; p != nil {
		for i, cell := range []string{p.owner() + p.Scheme, score(r.Design, p.Throughput), score(r.Design, p.WorseThroughput), short(p.AvgPower), short(p.Scenario.Rate())} {
			rows[i] += "\t" + cell
		}
	}
	if unconfirmed {
		rows = append(rows[:1], rows[3:]...)
	}
	var notes []string
	command := "analyze " + flags(s)
	switch c := r.Confirmation; {
	case c != nil:
		notes = append(notes, fmt.Sprintf("Confirmed on %d fresh frames of %s: loss %s, 95%% interval %s to %s.",
			c.Frames, notation.Plural(s.Slots, "slot"), loss(c.Loss), loss(c.LossLow), loss(c.LossHigh)))
		command = fmt.Sprintf("simulate %s --load %s", flags(s), notation.Decimal(r.Load))
	case unconfirmed:
		notes, command = append(notes, "The load that it carries has not been confirmed."), "simulate "+flags(s)
	case r.Goal == evolve.Capacity:
		notes = append(notes, fmt.Sprintf("No load is lossless, so the goal is capacity. It lies at load %.5f.", r.Load))
	}
	if r.Limits != nil && r.Goal == evolve.Load {
		notes = append(notes, fmt.Sprintf("In long frames its threshold is %.6f.", r.Threshold))
	}
	if r.Limits != nil && r.Goal == evolve.Capacity {
		notes = append(notes, fmt.Sprintf("For comparison, no Λ has a threshold above the upper bound %.6f with this Δ and these powers.", r.UpperBound))
	} else if r.Limits != nil {
		notes = append(notes, fmt.Sprintf("Upper bound %.6f: on the threshold of every %s with this Δ and these powers, not on the whole search.", r.UpperBound, r.family()))
	}
	return Columns(head...) + "\n" + Columns(rows...) + "\n" + strings.Join(notes, "\n") + "\n\nTo paste:\n  irsapc " + command + "\n"
}

// family names the mixes that the upper bound holds for.
func (r *Optimum) family() string {
	mix, name := r.Scenario.Mix(), "mix of these codes"
	switch {
	case r.Threshold == 0:
		return "Λ"
	case len(r.Scenario.Codes) == 0:
		name = fmt.Sprintf("Λ up to degree %d", max(cmp.Or(r.Search.MaxDegree, 8), mix[len(mix)-1].Code.N()))
	case len(r.Search.Codes) == 0:
		name = "mix of the searched codes"
	}
	if r.Search.Rate > 0 {
		name += " at this rate"
	}
	if r.Search.MaxAvgPower > 0 {
		name += " within the budget"
	}
	return name
}

// Rows implements Result.
func (r *Optimum) Rows() [][]string {
	s, limits := r.Scenario, []string{"", ""}
	if r.Limits != nil {
		limits = cells(r.Threshold, r.UpperBound)
	}
	row := slices.Concat(limits, cells(r.Load, r.Throughput, r.WorseThroughput, r.AvgPower, r.Throughput/r.AvgPower, r.Rate))
	access := Settings(s)[0]
	// Spaces keep a spreadsheet from reading 10,1 as one number.
	spaced := func(values []float64) string { return strings.Join(cells(values...), " ") }
	return [][]string{
		{"threshold", "upper_bound", "load", "throughput", "worse_throughput", "avg_power", "throughput_per_power", "rate", access.Name, "powers", "delta", "fragile", "partial"},
		append(row, access.Value, spaced(s.Powers), spaced(s.Delta), flag(r.Fragile), flag(r.Partial)),
	}
}
