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
