package report

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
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

	formulas *Formulas
}

// Rival is one of the paper's designs, judged as ours is.
type Rival struct {
	Scheme          string         `json:"scheme"`
	Scenario        model.Scenario `json:"scenario"`
	AvgPower        float64        `json:"avg_power"`
	Load            float64        `json:"load"`
	Throughput      float64        `json:"throughput"`
	WorseThroughput float64        `json:"worse_throughput"`
	// ResidualThroughput and Estimated are as in a Design.
	ResidualThroughput *float64 `json:"residual_throughput,omitempty"`
	Estimated          bool     `json:"estimated,omitempty"`

	formulas *Formulas
}

// figures are what designs are compared by.
type figures struct {
	throughput, worse  float64
	residual           *float64
	fragile, estimated bool
}

func (r Rival) figures() figures {
	return figures{throughput: r.Throughput, worse: r.WorseThroughput, residual: r.ResidualThroughput, estimated: r.Estimated}
}

func (r *Optimum) figures() figures {
	return figures{r.Throughput, r.WorseThroughput, r.ResidualThroughput, r.Fragile, r.Estimated}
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

// trial writes the score with a worse receiver, if it was tried.
func (f figures) trial(d evolve.Design, throughput *float64) string {
	switch {
	case throughput == nil:
		return ""
	case f.estimated:
		return "about " + short(notation.Round(*throughput/(1-d.Search.TargetLoss), 3))
	}
	return score(d, *throughput)
}

// simulated reports whether the design is for finite frames, so that only simulation can tell its load.
func (r *Optimum) simulated() bool { return r.Goal == evolve.Load && r.Scenario.Slots > 0 }

// Table implements Result.
func (r *Optimum) Table() string {
	head := describe(r.Scenario)
	if r.Partial {
		head = append(head, "PARTIAL\tthe search was cut short; this partial result is the best design so far")
	}
	return Columns(head...) + "\n" + Columns(r.comparison()...) + "\n" + strings.Join(r.notes(), "\n") + "\n\nTo paste:\n  irsapc " + r.command() + "\n"
}

// comparison sets the design beside the paper's.
func (r *Optimum) comparison() (rows []string) {
	add := func(name string, cell func(f figures, s model.Scenario) string) {
		row := name + "\t" + cell(r.figures(), r.Scenario)
		if r.Paper != nil {
			row += "\t" + cell(r.Paper.figures(), r.Paper.Scenario)
		}
		rows = append(rows, row)
	}
	if rows = []string{"\tthis design"}; r.Paper != nil {
		rows[0] += "\t" + r.Paper.owner() + r.Paper.Scheme
	}
	if !r.simulated() || r.Confirmation != nil {
		threshold := "β"
		if len(r.Scenario.ErrorCurve) > 0 {
			threshold = "the curve"
		}
		add(goal(r.Design), func(f figures, _ model.Scenario) string { return score(r.Design, f.throughput) })
		add(fmt.Sprintf("at %g dB worse than %s", evolve.WorseBy, threshold), func(f figures, _ model.Scenario) string { return f.trial(r.Design, &f.worse) })
		if r.ResidualThroughput != nil {
			add(r.residueHeading(), func(f figures, _ model.Scenario) string { return f.trial(r.Design, f.residual) })
		}
	}
	add("average power", func(_ figures, s model.Scenario) string { return short(s.AvgPower()) })
	add("rate", func(_ figures, s model.Scenario) string { return short(s.Rate()) })
	return rows
}

// residueHeading names what is left with a residue. No load need be lossless then, so a threshold gives way to a small loss.
func (r *Optimum) residueHeading() string {
	heading := fmt.Sprintf("at %g%% residue", 100*evolve.TrialResidual)
	if r.Goal == evolve.Threshold {
		heading += ", within 1% loss"
	}
	return heading
}

const estimates = "The loads with a worse receiver are estimated from fewer frames, and not confirmed."

func (r *Optimum) notes() (notes []string) {
	switch c := r.Confirmation; {
	case c != nil:
		notes = append(notes, fmt.Sprintf("Confirmed on %d fresh frames of %s: loss %s, 95%% interval %s to %s.",
			c.Frames, notation.Plural(r.Scenario.Slots, "slot"), loss(c.Loss), loss(c.LossLow), loss(c.LossHigh)))
	case r.simulated():
		notes = append(notes, "The load that it carries has not been confirmed.")
	case r.Goal == evolve.Load:
		notes = append(notes, "The load is that of long frames, by density evolution. No frames were simulated, and finite ones carry less.")
	case r.Goal == evolve.Capacity:
		notes = append(notes, fmt.Sprintf("No load is lossless, so the goal is capacity. It lies at load %.5f.", r.Load))
	}
	if r.Estimated {
		notes = append(notes, estimates)
	}
	if r.Limits == nil {
		return notes
	}
	if r.Goal == evolve.Load && r.Threshold > 0 {
		uncapped := ""
		if r.Scenario.MaxIterations > 0 {
			uncapped = ", with no cap on iterations,"
		}
		notes = append(notes, fmt.Sprintf("In long frames%s its threshold is %.6f.", uncapped, r.Threshold))
	}
	switch {
	case r.Goal == evolve.Load && r.Threshold == 0: // a bound on thresholds says nothing of this load
	case r.UpperBound == 0:
		notes = append(notes, "No upper bound is known for this kind of design and receiver.")
	case r.Goal == evolve.Capacity:
		notes = append(notes, fmt.Sprintf("For comparison, no Λ has a threshold above the upper bound %.6f with this Δ and these powers.", r.UpperBound))
	default:
		notes = append(notes, fmt.Sprintf("Upper bound %.6f: on the threshold of every %s with this Δ and these powers, not on the whole search.", r.UpperBound, r.family()))
	}
	return notes
}

// command returns the command line that shows the design's figure again.
func (r *Optimum) command() string {
	design := flags(r.Scenario)
	switch {
	case r.Confirmation != nil:
		return "simulate " + design + " --load " + notation.Decimal(r.Load)
	case r.simulated():
		return "simulate " + design
	case r.Goal == evolve.Load:
		return "analyze " + design + " --target-loss " + notation.Decimal(r.Search.TargetLoss)
	}
	return "analyze " + design
}

// family names the mixes that the upper bound holds for.
func (r *Optimum) family() string {
	mix, name := r.Scenario.Mix(), "mix of these codes"
	switch {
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
func (r *Optimum) Rows() [][]string { return rows(r.record(), []record{r.record()}) }

func (r *Optimum) record() record {
	limits, known := cmp.Or(r.Limits, new(evolve.Limits)), r.Limits != nil
	confirmation, confirmed := cmp.Or(r.Confirmation, new(sim.Point)), r.Confirmation != nil
	scenario, access := scenarioRecord(r.Scenario), "degrees"
	if len(r.Scenario.Codes) > 0 {
		access = "codes"
	}
	return record{
		number("threshold", limits.Threshold).when(known), number("upper_bound", limits.UpperBound).when(limits.UpperBound > 0),
		number("load", r.Load), number("throughput", r.Throughput), number("worse_throughput", r.WorseThroughput),
		number("avg_power", r.AvgPower), number("throughput_per_power", r.Throughput/r.AvgPower), number("rate", r.Rate),
		scenario.cell(access), scenario.cell("powers"), scenario.cell("delta"), boolean("fragile", r.Fragile), boolean("partial", r.Partial),
	}.with(scenario).with(record{
		{"goal", string(r.Goal)}, number("target_loss", r.Search.TargetLoss).when(r.Search.TargetLoss > 0),
		number("max_avg_power", r.Search.MaxAvgPower).when(r.Search.MaxAvgPower > 0), boolean("joint", r.Search.Joint),
		number("capacity", limits.Capacity).when(known), optional("residual_throughput", r.ResidualThroughput), boolean("estimated", r.Estimated),
		optional("spectral_efficiency", spectralEfficiency(r.Scenario, r.Throughput)),
		number("confirmed_frames", float64(confirmation.Frames)).when(confirmed), number("confirmed_loss", confirmation.Loss).when(confirmed),
		number("confirmed_loss_high", confirmation.LossHigh).when(confirmed),
	})
}
