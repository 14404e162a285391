package asymptotic

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/irsapc/irsapc/internal/receiver"
)

// Diagram is the count vectors under which a replica decodes. It depends on the
// powers and the rule, but not on the shares or x.
type Diagram struct {
	nodes []node
	// heads holds a tree over the stronger levels, each after its children.
	heads []head
	// counts is the highest count that the nodes of each level ask about.
	counts []int
}

// head is a level, reached with the budget that the levels above it leave.
type head struct {
	level int
	// alone is the node for the weaker levels if this one holds a single replica.
	alone int
	// empty and single are the heads of the next level if this one holds no or
	// one replica, or −1 if cancellation goes no further.
	empty, single int
}

// Detail limits a diagram.
type Detail struct {
	// Count is the most replicas on a level that are told apart. It is lowered
	// until the diagram has at most Steps edges.
	Count, Steps int
}

// FullDetail is the detail of analysis. Only with six or more finely spaced levels
// does it cut the Poisson tails below 2048.
var FullDetail = Detail{Count: 2048, Steps: 150_000}

// NewDiagram builds the diagram of powers, strongest first.
func NewDiagram(powers []float64, rule receiver.Rule, detail Detail) *Diagram {
	for most := detail.Count; ; most = max(most*2/3, 2) {
		room := detail.Steps
		if most == 2 {
			room = math.MaxInt
		}
		d, b := &Diagram{counts: make([]int, len(powers))}, newBudgets(powers, most, room)
		d.addHead(b, rule, 0, math.Inf(1))
		if b.room < 0 {
			continue
		}
		d.nodes = b.nodes
		for _, n := range d.nodes[2:] {
			d.counts[n.level] = max(d.counts[n.level], n.steps[len(n.steps)-1].count)
		}
		return d
	}
}

func (d *Diagram) addHead(b *budgets, rule receiver.Rule, level int, budget float64) int {
	if level == len(b.powers) || budget < 0 {
		return -1
	}
	power := b.powers[level]
	left := min(budget-power, rule.Allowance(power))
	h := head{level, b.find(level+1, left).node, d.addHead(b, rule, level+1, budget), d.addHead(b, rule, level+1, left)}
	d.heads = append(d.heads, h)
	return len(d.heads) - 1
}

// Slot is a diagram with the shares of its levels. It is not safe for concurrent use.
type Slot struct {
	diagram *Diagram
	shares  []float64
	rest    []float64   // the share of the levels from each one down
	tails   [][]float64 // tails[l][c] is the chance of c or more replicas on level l
	nodes   []float64
	heads   []float64
}

// With returns the slot function for the shares of the levels.
func (d *Diagram) With(shares []float64) *Slot {
	s := &Slot{
		diagram: d, shares: shares, rest: make([]float64, len(shares)+1),
		nodes: make([]float64, len(d.nodes)), heads: make([]float64, len(d.heads)),
	}
	for l := len(shares) - 1; l >= 0; l-- {
		s.rest[l] = s.rest[l+1] + shares[l]
	}
	for _, count := range d.counts {
		s.tails = append(s.tails, make([]float64, max(count, 2)+1))
	}
	s.nodes[exceeded] = 1
	return s
}

// At returns f(x). It adds up the ways to fail, all positive, and so stays
// accurate however small f is.
func (s *Slot) At(x float64) float64 {
	for l, share := range s.shares {
		poissonTails(x*share, s.tails[l])
	}
	for i, n := range s.diagram.nodes[2:] {
		tails, sum, before := s.tails[n.level], 0.0, 0.0
		for _, step := range n.steps {
			sum += tails[step.count] * (s.nodes[step.next] - before)
			before = s.nodes[step.next]
		}
		s.nodes[i+2] = sum
	}
	for i, h := range s.diagram.heads {
		tails, weaker := s.tails[h.level], s.rest[h.level+1]
		below := func(head int) float64 {
			if head < 0 {
				return weaker
			}
			return s.heads[head]
		}
		s.heads[i] = s.shares[h.level]*(tails[1]+(1-tails[1])*s.nodes[h.alone]) +
			(1-tails[1])*below(h.empty) + (tails[1]-tails[2])*below(h.single) + tails[2]*weaker
	}
	return min(s.heads[len(s.heads)-1]/s.rest[0], 1)
}

// Slope returns f'(0).
func (s *Slot) Slope() float64 {
	q := append(new(Expander).Expand(nil, s.diagram, s.shares, 2), 0, 0)
	return q[0] - q[1]
}

// poissonTails sets tails[c] to the chance that a Poisson count is at least c.
func poissonTails(mean float64, tails []float64) {
	last := len(tails) - 1
	chance := math.Exp(-mean)
	for c := range last {
		if mean > 500 { // the recurrence would start from an underflow
			logFactorial, _ := math.Lgamma(float64(c + 1))
			chance = math.Exp(float64(c)*math.Log(mean) - mean - logFactorial)
		}
		tails[c] = chance
		if chance *= mean / float64(c+1); chance < 1e-290 {
			chance = 0 // denormals are slow
		}
	}
	tails[last] = mathext.GammaIncReg(float64(last), mean)
	for c := last - 1; c > 0; c-- {
		tails[c] += tails[c+1]
	}
	tails[0] = 1
}
