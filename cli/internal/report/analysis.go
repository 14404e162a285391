package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/theory"
)

// Analysis is the result of analyze.
type Analysis struct {
	Header
	Scenario model.Scenario `json:"scenario"`
	Rate     float64        `json:"rate"`
	AvgPower float64        `json:"avg_power"`
	// Approximation, under path loss, is the scenario that Limit, Bounds, Points and Exit are
	// for. Where the paper has no approximation it is nil, and they are exact.
	Approximation *model.Scenario `json:"approximation,omitempty"`
	TargetLoss    float64         `json:"target_loss,omitempty"`
	Limit
	// Bounds and Exit are nil unless one number describes the state of decoding.
	Bounds *theory.Bounds    `json:"bounds,omitempty"`
	Points []TheoryPoint     `json:"points"`
	Exit   *theory.ExitChart `json:"exit_chart,omitempty"`
	// Exact, under path loss, is the true model.
	Exact *Curve `json:"exact,omitempty"`
	// NoFloor says why points that were to get a floor have none.
	NoFloor string `json:"no_floor,omitempty"`

	exact, approximate *Formulas
}

// Limit is what long frames carry.
type Limit struct {
	Threshold    float64 `json:"threshold"`
	Capacity     float64 `json:"capacity"`
	CapacityLoad float64 `json:"capacity_load"`
	// Load is the highest within the target loss, if there is one.
	Load *float64 `json:"load,omitempty"`
}

// Curve is a Limit with its points.
type Curve struct {
	Limit
	Points []TheoryPoint `json:"points"`
}

// Question is what an analysis is asked.
type Question struct {
	// Loads may be nil for round ones that reach past the peak.
	Loads []float64
	// ExitLoad may be 0 for just below the threshold.
	ExitLoad float64
	// TargetLoss, if above 0, asks for the load that long frames carry within it.
	TargetLoss float64
	// Floor asks for the error floor in frames of the scenario's slots.
	Floor bool
}

// Analyze answers the question for s.
func (q Question) Analyze(s model.Scenario) (*Analysis, error) {
	if err := cmp.Or(s.Validate(), theory.Covers(s)); err != nil {
		return nil, err
	}
	r := &Analysis{
		Header: NewHeader("analyze"), Scenario: s, Rate: s.Rate(), AvgPower: s.AvgPower(), TargetLoss: q.TargetLoss,
		exact: NewFormulas(s), approximate: approximationOf(s),
	}
	exact, err := r.exact.LongFrames()
	if err != nil {
		return nil, err
	}
	shown := exact
	if r.approximate != nil {
		if shown, err = r.approximate.LongFrames(); err != nil {
			return nil, err
		}
		r.Approximation = &r.approximate.scenario
	}
	if q.Loads == nil {
		q.Loads = loadsPast(shown, s, 1)
	}
	truth := Curve{limitOf(exact, q.TargetLoss), curve(exact, s, q.Loads)}
	if q.Floor {
		r.NoFloor = addFloor(r.exact, truth.Points)
	}
	if r.Limit, r.Points = truth.Limit, truth.Points; s.PathLoss > 0 {
		r.Exact = &truth
	}
	if r.approximate != nil {
		r.Limit, r.Points = limitOf(shown, q.TargetLoss), curve(shown, s, q.Loads)
	}
	if shown.Scalar() {
		r.Bounds = new(shown.Bounds())
		r.Exit = new(shown.Exit(cmp.Or(q.ExitLoad, notation.Round(0.95*cmp.Or(r.Threshold, r.CapacityLoad), 3))))
	}
	return r, nil
}

func limitOf(a *theory.Analysis, targetLoss float64) Limit {
	limit := Limit{Threshold: a.Threshold()}
	if limit.Capacity, limit.CapacityLoad = a.Capacity(); targetLoss > 0 {
		limit.Load = new(a.LoadAt(targetLoss))
	}
	return limit
}

// addFloor returns why some of the points get no floor, or "".
func addFloor(f *Formulas, points []TheoryPoint) (whyNot string) {
	if err := f.AddFloor(points); err != nil {
		if bad, found := errors.AsType[*model.InputError](err); found {
			return "--" + bad.Field + ": " + bad.Reason
		}
		return err.Error()
	}
	if slices.ContainsFunc(points, func(p TheoryPoint) bool { return p.Floor == nil }) {
		return "the formula does not hold near the threshold or above it"
	}
	return ""
}

func hasFloor(points []TheoryPoint) bool {
	return slices.ContainsFunc(points, func(p TheoryPoint) bool { return p.Floor != nil })
}

// AskedFloor reports whether the question was for the floor too.
func (r *Analysis) AskedFloor() bool { return r.NoFloor != "" || hasFloor(r.Truth().Points) }

// Truth returns the figures of the scenario itself, rather than of an approximation.
// A result from before there was an exact theory of path loss has only the latter.
func (r *Analysis) Truth() Curve {
	if r.Exact != nil {
		return *r.Exact
	}
	return Curve{r.Limit, r.Points}
}

func (r *Analysis) validate() error {
	if len(r.Truth().Points) != len(r.Points) {
		return errors.New("the exact points do not match the others")
	}
	for _, p := range slices.Concat(r.Points, r.Truth().Points) {
		if !(p.Load >= 0 && p.Load <= model.MaxLoad && p.Loss >= 0 && p.Loss <= 1 && p.Throughput >= 0 && p.Throughput <= p.Load) {
			return fmt.Errorf("the point at load %g is impossible", p.Load)
		}
	}
	return cmp.Or(r.Scenario.Validate(), model.ValidateLoads(r.Loads()), model.ValidateLoads([]float64{r.exitLoad()}))
}

func (r *Analysis) exitLoad() float64 { return cmp.Or(r.Exit, new(theory.ExitChart)).Load }

// Loads returns the loads of the points.
func (r *Analysis) Loads() (loads []float64) {
	for _, p := range r.Points {
		loads = append(loads, p.Load)
	}
	return loads
}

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
