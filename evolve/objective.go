package evolve

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// longSearch judges designs by density evolution: by their threshold or, where
// none can be lossless, by their throughput at a load that is searched too.
type longSearch struct {
	*space
	backend kernels.Backend
	users   []asymptotic.User // of each code

	expander asymptotic.Expander
	designs  []candidate
	excess   []float64
	batch    []kernels.Recursion
}

func newLongSearch(backend kernels.Backend, p Problem) *longSearch {
	a := &longSearch{space: newSpace(p), backend: backend}
	for _, code := range a.codes {
		a.users = append(a.users, asymptotic.UserOf(code))
	}
	leaky := func(c asymptotic.User) bool { return c.Edge[0] > 0 }
	tight := slices.DeleteFunc(slices.Clone(a.active), func(i int) bool { return leaky(a.users[i]) })
	drowned := a.held.Powers != nil && a.rule().Allowance(slices.Min(a.held.Powers)) < 0
	if len(tight) == 0 || drowned || len(tight) < len(a.active) && (p.HoldMix || !a.affords(tight)) {
		a.maxLoad = float64(a.levels + 1)
	} else {
		a.active = tight
	}
	return a
}

// affords reports whether some mix of these codes meets the rate and the budget.
func (a *longSearch) affords(codes []int) bool {
	least, most := a.rates[codes[0]], a.rates[codes[len(codes)-1]]
	return (a.Rate == 0 || a.Rate >= least-1e-5 && a.Rate <= most+1e-5) && (a.MaxAvgPower == 0 || a.MaxAvgPower >= least*a.leastPower())
}

// narrowed is space.narrowed, and shares no scratch with a.
func (a *longSearch) narrowed(powers []float64, active []int) *longSearch {
	return &longSearch{space: a.space.narrowed(powers, active), backend: a.backend, users: a.users}
}

func (a *longSearch) rule() receiver.Rule { return receiver.NewRule(a.beta, a.Scenario.Noise) }

func (a *longSearch) diagram(powers []float64, detail asymptotic.Detail) *asymptotic.Diagram {
	rule := a.rule()
	if a.Scenario.Capture == model.Ideal {
		powers, rule = rule.Idealize(powers)
	}
	return asymptotic.NewDiagram(powers, rule, detail)
}

// thrift is the fitness that a searched design pays for each factor e of power,
// so that no power is spent on gains that would not show.
const thrift = 1e-6

func (a *longSearch) judge(ctx context.Context, trials [][]float64, _ []float64) ([]float64, error) {
	for len(a.designs) < len(trials) {
		a.designs, a.batch, a.excess = append(a.designs, candidate{}), append(a.batch, kernels.Recursion{}), append(a.excess, 0)
	}
	for i, genes := range trials {
		var l *ladder
		l, a.excess[i] = a.decode(genes, &a.designs[i])
		a.recursion(&a.batch[i], &a.designs[i], l)
	}
	solutions, err := a.backend.Evolve(ctx, a.batch[:len(trials)])
	if err != nil {
		return nil, err
	}
	fitness := make([]float64, len(trials))
	for i, solution := range solutions {
		c := &a.designs[i]
		if fitness[i] = solution.Threshold; a.maxLoad > 0 {
			f := 1 - math.Exp(-solution.FixedPoint)*numeric.Horner(a.batch[i].Slot, solution.FixedPoint)
			fitness[i] = c.Load
			for j, share := range c.Mix {
				fitness[i] -= c.Load * share * numeric.Horner(a.users[j].Loss, f)
			}
		}
		if fitness[i] -= a.price(c); a.excess[i] > 0 {
			fitness[i] = -a.excess[i]
		}
	}
	return fitness, nil
}

func (a *longSearch) price(c *candidate) float64 {
	if a.Levels == 0 {
		return 0
	}
	return thrift * math.Log(floats.Prod(c.Powers))
}

func (a *longSearch) recursion(r *kernels.Recursion, c *candidate, l *ladder) {
	r.Edge = r.Edge[:0]
	for i, share := range c.Mix {
		if share > 0 {
			r.Edge = asymptotic.Accumulate(r.Edge, a.users[i].Edge, share)
		}
	}
	// A fixed point is at most load·rate, and no threshold is above the number of levels.
	rate := floats.Dot(c.Mix, a.rates)
	r.Load, r.Reach = c.Load, min(float64(a.levels)*rate, 40)
	if c.Load > 0 {
		r.Reach = min(c.Load*rate*1.001, 200)
	}
	if l.diagram == nil {
		l.diagram = a.diagram(l.powers, searchDetail)
	}
	r.Slot = a.expander.Expand(r.Slot[:0], l.diagram, c.Delta, int(r.Reach+4*math.Sqrt(r.Reach))+12)
}

// Objective is a long-frame problem as a plain function to minimise, for use
// with other optimisers, such as those of gonum/optimize.
type Objective struct {
	lock  sync.Mutex
	judge *longSearch
}

// NewObjective returns the objective of p, or a [*model.InputError].
func NewObjective(backend kernels.Backend, p Problem) (*Objective, error) {
	if p.TargetLoss > 0 {
		return nil, model.InputErrorf("target-loss", "the plain objective is for long frames only")
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &Objective{judge: newLongSearch(backend, p)}, nil
}

// Dim returns the number of variables. Each is taken as clamped between 0 and 1,
// and all at 0.5 is a fair start.
func (o *Objective) Dim() int { return o.judge.size() }

// Func returns minus the threshold of the design that x stands for, or minus its
// throughput where none is lossless. It returns NaN if the back end fails.
func (o *Objective) Func(x []float64) float64 {
	o.lock.Lock()
	defer o.lock.Unlock()
	fitness, err := o.judge.judge(context.Background(), [][]float64{o.clamp(x)}, nil)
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
	o.judge.decode(o.clamp(x), &c)
	return o.judge.scenario(c)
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
