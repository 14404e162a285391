package evolve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// longSearch rates designs by density evolution. It is not safe for concurrent use,
// but what narrowed returns shares no scratch with it.
type longSearch struct {
	*space
	backend kernels.Backend
	goal    Goal
	users   []asymptotic.User // of each code
	// batched tells that a design is a polynomial recursion, which the back end solves.
	// Otherwise its fixed points are traced here.
	batched bool

	expander asymptotic.Expander
	batch    []kernels.Recursion
	links    []compiledLink // one for each thread
}

// compiledLink is the receiver and the channel, for the powers that a thread met last.
type compiledLink struct {
	powers []float64
	*asymptotic.Link
}

// leastBatchedBeta is the β below which so many replicas decode together that the series of a slot underflows.
const leastBatchedBeta = 0.2

func newLongSearch(backend kernels.Backend, p Problem) *longSearch {
	l := &longSearch{space: newSpace(p), backend: backend}
	for _, name := range l.names {
		l.users = append(l.users, asymptotic.UserMix(p.kinds(name)))
	}
	lossless := slices.DeleteFunc(slices.Clone(l.active), func(i int) bool { return l.users[i].Edge[0] > 0 })
	switch {
	case p.TargetLoss > 0:
		l.goal = Load
	case len(lossless) == 0 || !p.clearsLoneReplicas() || len(lossless) < len(l.active) && (p.HoldMix || !l.affords(lossless)):
		l.goal = Capacity
	default:
		l.goal, l.active = Threshold, lossless
	}
	l.batched = l.goal != Load && l.discrete() && p.Scenario.Erasure == 0 && l.beta >= leastBatchedBeta && !l.keepsLevel()
	if l.batched && l.goal == Capacity { // a recursion has one load, so that is searched too
		l.maxLoad = float64(float64(l.levels)*l.mostPerLevel()) + 1
	}
	return l
}

// affords reports whether some mix of these codes meets the rate and the budget.
func (l *longSearch) affords(codes []int) bool {
	least, most := l.rates[codes[0]], l.rates[codes[len(codes)-1]]
	return (l.Rate == 0 || l.Rate >= least-1e-5 && l.Rate <= most+1e-5) && l.budget() >= least*l.leastPower()
}

// keepsLevel reports whether users send several replicas at one level that they draw once.
func (l *longSearch) keepsLevel() bool {
	return l.Scenario.PowerPer == model.PerUser && l.levels > 1 && l.codes[len(l.codes)-1].N() > 1
}

// mostPerLevel returns how many replicas of one level a slot can yield.
func (l *longSearch) mostPerLevel() float64 { return math.Floor(1/l.rule().Beta) + 1 }

// narrowed is space.narrowed, and shares no scratch with l.
func (l *longSearch) narrowed(powers []float64) *longSearch {
	return &longSearch{space: l.space.narrowed(powers), backend: l.backend, goal: l.goal, users: l.users, batched: l.batched}
}

// fitness is a fitnessFunc: the figure that the goal names, less the penalty.
func (l *longSearch) fitness(ctx context.Context, trials [][]float64, _ []float64) ([]float64, error) {
	designs, sets, excess := make([]candidate, len(trials)), make([]*powerSet, len(trials)), make([]float64, len(trials))
	for i, genes := range trials {
		sets[i], excess[i] = l.decode(genes, &designs[i])
	}
	var fitness []float64
	var err error
	if l.batched {
		fitness, err = l.solveBatch(ctx, designs, sets)
	} else {
		fitness, err = l.traceEach(ctx, designs)
	}
	if err != nil {
		return nil, err
	}
	for i := range fitness {
		if fitness[i] -= l.penalty(&designs[i]); excess[i] > 0 {
			fitness[i] = -1 - excess[i]
		}
	}
	return fitness, nil
}

// powerPenalty is the fitness that a searched design pays for each factor e of power,
// so that no power is spent on gains that would not show.
const powerPenalty = 1e-6

func (l *longSearch) penalty(c *candidate) float64 {
	if l.Levels == 0 {
		return 0
	}
	return float64(powerPenalty * numeric.Log(floats.Prod(c.Powers)))
}

// user returns the polynomials of a mix.
func (l *longSearch) user(mix []float64) (sum asymptotic.User) {
	for i, share := range mix {
		if share > 0 {
			sum.Edge, sum.Loss = asymptotic.Accumulate(sum.Edge, l.users[i].Edge, share), asymptotic.Accumulate(sum.Loss, l.users[i].Loss, share)
		}
	}
	return sum
}

// solveBatch returns the threshold of each design, or its throughput at its own load.
func (l *longSearch) solveBatch(ctx context.Context, designs []candidate, sets []*powerSet) ([]float64, error) {
	l.batch = append(l.batch, make([]kernels.Recursion, max(len(designs)-len(l.batch), 0))...)
	users := make([]asymptotic.User, len(designs))
	for i, c := range designs {
		if sets[i].diagram == nil {
			sets[i].diagram = l.diagram(c.Powers, l.batchDetail())
		}
		// A fixed point is at most load·rate, and no threshold is above what a slot can yield.
		r, rate := &l.batch[i], numeric.Dot(c.Mix, l.rates)
		r.Load, r.Reach = c.Load, min(float64(l.levels)*rate, 40)*l.mostPerLevel()
		if c.Load > 0 {
			r.Reach = min(c.Load*rate*1.001, 200)
		}
		users[i] = l.user(c.Mix)
		r.Edge, r.Slot = users[i].Edge, l.expander.Expand(r.Slot[:0], sets[i].diagram, c.Delta, termsFor(r.Reach))
	}
	solutions, err := l.backend.Evolve(ctx, l.batch[:len(designs)])
	if err != nil {
		return nil, err
	}
	figures := make([]float64, len(designs))
	for i, solution := range solutions {
		if figures[i] = solution.Threshold; l.goal == Capacity {
			fail := 1 - float64(numeric.Exp(-solution.FixedPoint)*numeric.Horner(l.batch[i].Slot, solution.FixedPoint))
			figures[i] = designs[i].Load * (1 - numeric.Horner(users[i].Loss, fail))
		}
	}
	return figures, nil
}

// batchDetail is small, since with searched powers nearly every design needs a diagram of its own.
func (l *longSearch) batchDetail() asymptotic.Detail {
	if l.held.Powers != nil {
		return finishing.detail
	}
	return asymptotic.Detail{Count: 24, Steps: 1500}
}

func (l *longSearch) diagram(powers []float64, detail asymptotic.Detail) *asymptotic.Diagram {
	rule := l.rule()
	if l.Scenario.Capture == model.Ideal {
		powers, rule = rule.Idealize(powers)
	}
	return asymptotic.NewDiagram(powers, rule, detail)
}

// termsFor returns how many terms of a slot's series matter up to x = reach.
func termsFor(reach float64) int { return int(reach+float64(4*math.Sqrt(reach))) + 8 }

// traceEach returns the figure of each design, for any receiver and channel.
func (l *longSearch) traceEach(ctx context.Context, designs []candidate) ([]float64, error) {
	threads, figures := run.Threads(0), make([]float64, len(designs))
	l.links = append(l.links, make([]compiledLink, max(threads-len(l.links), 0))...)
	err := run.Each(ctx, threads, len(designs), func(thread, i int) error {
		c, link := designs[i], &l.links[thread]
		if !slices.Equal(link.powers, c.Powers) {
			*link = compiledLink{c.Powers, asymptotic.NewLink(l.Scenario, c.Powers, asymptotic.SearchDetail)}
		}
		var senders asymptotic.Senders = asymptotic.PerReplica{User: l.user(c.Mix), Shares: c.Delta}
		if l.keepsLevel() {
			senders = asymptotic.PerUser{User: l.user(c.Mix), Shares: c.Delta}
		}
		figures[i] = l.figure(link.CurveAbove(senders, l.TargetLoss))
		return nil
	})
	return figures, err
}

// figure returns what the goal asks of a curve. Where no load is within the target loss
// it is minus the least loss, which leads the search towards designs that have one.
func (l *longSearch) figure(curve *asymptotic.Curve) (figure float64) {
	switch l.goal {
	case Threshold:
		figure = curve.Threshold()
	case Capacity:
		figure, _ = curve.Capacity()
	case Load:
		if figure = curve.LoadAt(l.TargetLoss); figure == 0 {
			figure = -curve.Loss(0)
		}
	}
	if !(figure <= model.MaxLoad) {
		return 0
	}
	return figure
}
