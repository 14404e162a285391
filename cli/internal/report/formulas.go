package report

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/theory"
)

// Formulas is what theory says of a scenario. An analysis can take a second, so
// each part is worked out when it is first needed, and once. It is not safe for concurrent use.
type Formulas struct {
	scenario model.Scenario
	// LongFrames returns the analysis, which leaves out any cap on iterations.
	LongFrames func() (*theory.Analysis, error)
	floor      func() (*theory.Floor, error)
	// line is the last curve that was drawn, which the next panel needs too.
	line []TheoryPoint
}

// NewFormulas returns the formulas of s.
func NewFormulas(s model.Scenario) *Formulas {
	uncapped := s
	uncapped.MaxIterations = 0
	return &Formulas{
		scenario:   s,
		LongFrames: sync.OnceValues(func() (*theory.Analysis, error) { return theory.Analyze(uncapped) }),
		floor:      sync.OnceValues(func() (*theory.Floor, error) { return theory.NewFloor(s) }),
	}
}

// formulasOf fills in those that a result keeps, if it has none yet.
func formulasOf(kept **Formulas, s model.Scenario) *Formulas {
	if *kept == nil {
		*kept = NewFormulas(s)
	}
	return *kept
}

// approximationOf returns the formulas of the paper's stand-in for path loss, or nil if s has none.
func approximationOf(s model.Scenario) *Formulas {
	if s.PathLoss == 0 {
		return nil
	}
	approximation, err := s.Approximation()
	if err != nil {
		return nil
	}
	return NewFormulas(approximation)
}

// TheoryPoint is a point of an asymptotic curve.
type TheoryPoint struct {
	Load       float64 `json:"load"`
	Throughput float64 `json:"throughput"`
	Loss       float64 `json:"loss"`
	// SpectralEfficiency is in bits a symbol, if the scenario says how many a symbol carries.
	SpectralEfficiency *float64 `json:"spectral_efficiency,omitempty"`
	// Floor is the loss of finite frames by formula, if it was asked for and applies at this load.
	Floor *float64 `json:"floor,omitempty"`
}

func spectralEfficiency(s model.Scenario, throughput float64) *float64 {
	if s.BitsPerSymbol == 0 {
		return nil
	}
	return new(throughput * s.BitsPerSymbol)
}

func curve(a *theory.Analysis, s model.Scenario, loads []float64) []TheoryPoint {
	points := make([]TheoryPoint, len(loads))
	for i, load := range loads {
		loss := a.Loss(load)
		points[i] = TheoryPoint{Load: load, Throughput: load * (1 - loss), Loss: loss}
		points[i].SpectralEfficiency = spectralEfficiency(s, points[i].Throughput)
	}
	return points
}

// AddFloor gives points the loss in stopping sets plus that of long frames, at the loads
// where the formula applies. If it applies to no load of this scenario, the error says why.
func (f *Formulas) AddFloor(points []TheoryPoint) error {
	floor, err := f.floor()
	if err != nil {
		return err
	}
	for i, p := range points {
		if loss, applies := floor.At(p.Load); applies {
			points[i].Floor = &loss
		}
	}
	return nil
}

// lineLoads returns enough loads to draw a curve, with its corners.
func lineLoads(a *theory.Analysis, low, high float64) []float64 {
	loads := floats.Span(make([]float64, 200), low, high)
	_, peak := a.Capacity()
	for _, corner := range []float64{a.Threshold(), peak} {
		if corner*(1-1e-9) > low && corner*(1+1e-9) < high {
			loads = append(loads, corner*(1-1e-9), corner*(1+1e-9))
		}
	}
	loads[0], loads[199] = low, high
	slices.Sort(loads)
	return slices.Compact(loads)
}

// lineOver returns the curve of long frames over the range of the loads.
func (f *Formulas) lineOver(loads []float64) ([]TheoryPoint, error) {
	a, err := f.LongFrames()
	if err != nil {
		return nil, err
	}
	if len(loads) == 0 || slices.Min(loads) == slices.Max(loads) { // one load makes no curve
		loads = slices.Concat(loads, loadsPast(a, f.scenario, 1), []float64{0})
	}
	low, high := slices.Min(loads), slices.Max(loads)
	if f.line == nil || f.line[0].Load != low || f.line[len(f.line)-1].Load != high {
		f.line = curve(a, f.scenario, lineLoads(a, low, high))
	}
	return slices.Clone(f.line), nil
}

// floorOver returns the points within the range of the loads at which the floor applies. It is
// costly and smooth, so they are few. Each has whole users, which keeps steps out of the line.
func (f *Formulas) floorOver(loads []float64) (points []TheoryPoint) {
	line, err := f.lineOver(loads)
	if err != nil || f.scenario.Slots == 0 {
		return nil
	}
	low, high := line[0].Load, line[len(line)-1].Load
	for _, load := range floats.Span(make([]float64, 60), low, high) {
		points = append(points, TheoryPoint{Load: min(max(float64(f.scenario.Users(load))/float64(f.scenario.Slots), low), high)})
	}
	if points = slices.Compact(points); f.AddFloor(points) != nil {
		return nil
	}
	return slices.DeleteFunc(points, func(p TheoryPoint) bool { return p.Floor == nil })
}
