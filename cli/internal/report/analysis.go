package report

import (
	"cmp"
	"fmt"
	"math"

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
	// Approximation, under path loss, is the scenario that the figures below are for.
	Approximation *model.Scenario  `json:"approximation,omitempty"`
	Threshold     float64          `json:"threshold"`
	Capacity      float64          `json:"capacity"`
	CapacityLoad  float64          `json:"capacity_load"`
	Bounds        theory.Bounds    `json:"bounds"`
	Points        []TheoryPoint    `json:"points"`
	Exit          theory.ExitChart `json:"exit_chart"`
}

// TheoryPoint is a point of an asymptotic curve.
type TheoryPoint struct {
	Load       float64 `json:"load"`
	Throughput float64 `json:"throughput"`
	Loss       float64 `json:"loss"`
}

// Theory returns the analysis of s or, under path loss, that of the paper's
// approximation together with the approximation.
func Theory(s model.Scenario) (a *theory.Analysis, approximation *model.Scenario, err error) {
	if s.PathLoss > 0 {
		if s, err = s.Approximation(); err != nil {
			return nil, nil, err
		}
		approximation = &s
	}
	a, err = theory.Analyze(s)
	return a, approximation, err
}

// Analyze analyses s at the loads, or at DefaultLoads if they are nil. The EXIT
// chart is at exitLoad, or just below the capacity's load if that is 0.
func Analyze(s model.Scenario, loads []float64, exitLoad float64) (*Analysis, error) {
	a, approximation, err := Theory(s)
	if err != nil {
		return nil, err
	}
	r := &Analysis{
		Header: NewHeader("analyze"), Scenario: s, Rate: s.Rate(), AvgPower: s.AvgPower(),
		Approximation: approximation, Threshold: a.Threshold(), Bounds: a.Bounds(),
	}
	r.Capacity, r.CapacityLoad = a.Capacity()
	if loads == nil {
		loads = loadsPast(r.CapacityLoad, r.Threshold)
	}
	r.Points = curve(a, loads)
	r.Exit = a.Exit(cmp.Or(exitLoad, notation.Round(0.95*cmp.Or(r.Threshold, r.CapacityLoad), 3)))
	return r, nil
}

func curve(a *theory.Analysis, loads []float64) []TheoryPoint {
	points := make([]TheoryPoint, len(loads))
	for i, load := range loads {
		loss := a.Loss(load)
		points[i] = TheoryPoint{load, load * (1 - loss), loss}
	}
	return points
}

// DefaultLoads returns twenty to forty round loads that reach well past the peak.
func DefaultLoads(s model.Scenario) []float64 {
	s.MaxIterations, s.PowerPer = 0, model.PerReplica // both can only lower the peak
	a, _, err := Theory(s)
	if err != nil {
		return loadsPast(1.5+float64(len(s.Powers))/2, 1)
	}
	_, peak := a.Capacity()
	if s.PathLoss > 0 {
		peak *= 1.1 // the approximation peaks early
	}
	return loadsPast(peak, a.Threshold())
}

func loadsPast(peak, threshold float64) (loads []float64) {
	top := max(1.25*peak, 1)
	if threshold == 0 { // a broad peak
		top = max(2*peak, 1)
	}
	step := 0.05
	for top > 40*step {
		step *= 2
	}
	for i := 1.0; i <= math.Ceil(top/step-1e-6); i++ {
		loads = append(loads, notation.Tidy(i*step))
	}
	return loads
}

func (r *Analysis) validate() error {
	for _, p := range r.Points {
		if !(p.Load >= 0 && p.Load <= model.MaxLoad && p.Loss >= 0 && p.Loss <= 1 && p.Throughput >= 0 && p.Throughput <= p.Load) {
			return fmt.Errorf("the point at load %g is impossible", p.Load)
		}
	}
	return cmp.Or(r.Scenario.Validate(), model.ValidateLoads(r.Loads()), model.ValidateLoads([]float64{r.Exit.Load}))
}

// Loads returns the loads of the points.
func (r *Analysis) Loads() (loads []float64) {
	for _, p := range r.Points {
		loads = append(loads, p.Load)
	}
	return loads
}

// Table implements Result.
func (r *Analysis) Table() string {
	head := append(describe(r.Scenario), cost(r.Scenario))
	if a := r.Approximation; a != nil {
		head = append(head, approximated(*a))
	}
	b := r.Bounds
	head = append(head, "\t",
		fmt.Sprintf("threshold\t%.6f", r.Threshold),
		fmt.Sprintf("capacity\t%.6f at load %.4f", r.Capacity, r.CapacityLoad),
		fmt.Sprintf("upper bounds\tUB1 %.4f, UB2 %.4f, UB3 %.4f, rate-independent %.4f", b.UB1, b.UB2, b.UB3, b.RateIndependent))
	rows := []string{"load\tthroughput\tloss"}
	for _, p := range r.Points {
		rows = append(rows, fmt.Sprintf("%s\t%.6f\t%s", short(p.Load), p.Throughput, loss(p.Loss)))
	}
	return Columns(head...) + "\n" + Columns(rows...)
}

func approximated(a model.Scenario) string {
	return fmt.Sprintf("approximation\tthe paper's: powers %s with Δ = %s", short(a.Powers...), short(a.Delta...))
}

func loss(v float64) string {
	if v == 0 {
		return "0"
	}
	return fmt.Sprintf("%.3e", v)
}

// Rows implements Result.
func (r *Analysis) Rows() [][]string {
	rows := [][]string{{"load", "throughput", "loss"}}
	for _, p := range r.Points {
		rows = append(rows, cells(p.Load, p.Throughput, p.Loss))
	}
	return rows
}

func cells(values ...float64) []string {
	row := make([]string, len(values))
	for i, v := range values {
		row[i] = notation.Decimal(v)
	}
	return row
}
