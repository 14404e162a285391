package evolve

import (
	"context"
	"math"
	"sync"

	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// Objective is a long-frame problem as a plain function to minimise, for use
// with other optimisers, such as those of gonum/optimize.
type Objective struct {
	lock   sync.Mutex
	search *longSearch
}

// NewObjective returns the objective of p, or a [*model.InputError].
func NewObjective(backend kernels.Backend, p Problem) (*Objective, error) {
	if p.finiteFrames() {
		return nil, model.InputErrorf("target-loss", "the plain objective is for long frames only")
	}
	if p.HoldMix && len(p.Scenario.Patterns) > 0 {
		return nil, model.InputErrorf("patterns", "patterns that are held leave the plain objective nothing to search")
	}
	if p.Joint {
		return nil, model.InputErrorf("joint", "the plain objective does not search patterns")
	}
	if backend == nil {
		return nil, errNoBackend
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &Objective{search: newLongSearch(backend, p.completed())}, nil
}

// Dim returns the number of variables. Each is taken as clamped between 0 and 1,
// and all at 0.5 is a fair start.
func (o *Objective) Dim() int { return o.search.size() }

// Func returns minus the threshold of the design that x stands for, minus its throughput
// where none is lossless, or minus its load within the target loss.
// It returns NaN if the back end fails, or if
// x does not have Dim entries.
func (o *Objective) Func(x []float64) float64 {
	if len(x) != o.Dim() {
		return math.NaN()
	}
	o.lock.Lock()
	defer o.lock.Unlock()
	fitness, err := o.search.fitness(context.Background(), [][]float64{o.clamp(x)}, nil)
	if err != nil {
		return math.NaN()
	}
	return -fitness[0]
}

// Scenario returns the design that x stands for.
func (o *Objective) Scenario(x []float64) model.Scenario {
	o.lock.Lock()
	defer o.lock.Unlock()
	var c candidate
	o.search.decode(o.clamp(x), &c)
	return o.search.scenario(c)
}

func (o *Objective) clamp(x []float64) []float64 {
	genes := make([]float64, o.Dim())
	for i := range genes {
		if x[i] > 0 {
			genes[i] = min(x[i], 1)
		}
	}
	return genes
}
