package asymptotic

import (
	"math"

	"github.com/irsapc/irsapc/internal/numeric"
)

// counted is the SlotModel of a diagram. Its kinds are the levels.
type counted struct {
	*Diagram
	tails [][]float64 // tails[l][c] is the chance of c or more replicas on level l
	// exceeds is the chance of each node's budget being exceeded, and reached that of
	// cancellation coming to each head.
	exceeds, reached []float64
}

func newCounted(d *Diagram) *counted {
	c := &counted{Diagram: d, exceeds: make([]float64, len(d.nodes)), reached: make([]float64, len(d.heads))}
	for _, count := range d.counts {
		c.tails = append(c.tails, make([]float64, max(count, 1)+1))
	}
	c.exceeds[exceeded] = 1
	return c
}

// Fail adds up the ways to fail, all positive, and so stays accurate however rare they are.
func (c *counted) Fail(live, sent, fail []float64) {
	for l, mean := range live {
		poissonTails(mean, c.tails[l])
	}
	if c.residue != nil {
		c.residue.answer(live, sent, c.exceeds)
	}
	for i, n := range c.nodes {
		if len(n.steps) == 0 {
			continue
		}
		tails, sum, before := c.tails[n.level], 0.0, 0.0
		for _, step := range n.steps {
			sum += float64(tails[step.count] * (c.exceeds[step.next] - before))
			before = c.exceeds[step.next]
		}
		c.exceeds[i] = sum
	}
	clear(fail)
	clear(c.reached)
	c.reached[len(c.heads)-1] = 1
	for i := len(c.heads) - 1; i >= 0; i-- {
		h, reached := c.heads[i], c.reached[i]
		tails, outcomes := c.tails[h.level], c.outcomes[h.first:h.end]
		own := tails[len(outcomes)-1] // the replica itself is one too many
		for count, o := range outcomes {
			if count > 0 {
				own += float64((tails[count-1] - tails[count]) * c.exceeds[o.weaker])
			}
			if o.next >= 0 {
				c.reached[o.next] += float64(reached * (tails[count] - tails[count+1]))
			}
		}
		fail[h.level] += float64(reached * own)
		for l := h.level + 1; l < len(fail); l++ {
			fail[l] += float64(reached * tails[len(outcomes)])
		}
	}
}

// largeMean is where e^−mean comes near to underflow.
const largeMean = 600

// poissonTails sets tails[c] to the chance that a Poisson count is at least c.
func poissonTails(mean float64, tails []float64) {
	last := len(tails) - 1
	// Counts below first are negligible. Weights are chances, or in proportion to them.
	first, weight := 0.0, 1e-40
	if mean > largeMean {
		first = math.Floor(mean - float64(12*math.Sqrt(mean)))
	} else {
		weight = numeric.Exp(-mean)
	}
	clear(tails)
	switch {
	case first >= float64(last):
		tails[last] = 1
	case first == 0 && mean > float64(last): // the tail is most of the whole
		tails[last] = 1
		for c := range last {
			tails[c], tails[last], weight = weight, tails[last]-weight, float64(weight*(mean/float64(c+1)))
		}
	default:
		// The weights end before they are denormal, which is slow, or once they add nothing.
		for c := int(first); weight > 1e-290 && weight > 1e-17*tails[last]; c++ {
			tails[min(c, last)] += weight
			weight = float64(weight * (mean / float64(c+1)))
		}
	}
	for c := last - 1; c >= 0; c-- {
		tails[c] += tails[c+1]
	}
	if first > 0 {
		for c := last; c > 0; c-- {
			tails[c] /= tails[0]
		}
	}
	tails[0] = 1
}
