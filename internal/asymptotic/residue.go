package asymptotic

import (
	"math"

	"github.com/irsapc/irsapc/internal/numeric"
)

// residue is the interference that the cancelled replicas of a slot leave: a compound
// Poisson sum, which Panjer's recursion gives on a lattice.
//
// The finest lattice is exact if the powers are simple multiples of the weakest. Otherwise
// each is shared between the two multiples beside it, which keeps the mean. A budget
// beyond the end of a lattice is looked up on a coarser one.
type residue struct {
	// left is what a replica of each level leaves.
	left     []float64
	cells    float64
	lattices []lattice
	// chances is scratch, for each multiple of a unit.
	chances []float64
	jumps   []jump
}

type lattice struct {
	unit float64
	// questions asks whether the residue is above a multiple of unit.
	questions []question
	highest   int
}

type question struct{ multiple, node int }

// jump is a size of residue in units, with its rate times that size.
type jump struct {
	size   int
	weight float64
}

// roundingOfSum is how near to 1 a sum of chances can be trusted to come.
const roundingOfSum = 1e-14

// coarsening is the ratio between the units of neighbouring lattices.
const coarsening = 8

func newResidue(powers []float64, residual float64, detail Detail) *residue {
	if residual == 0 {
		return nil
	}
	r, finest, weakest := &residue{cells: 4096}, 128.0, powers[len(powers)-1]
	if detail.Coarse {
		r.cells, finest = 512, 12
	}
	parts := 1.0
	for _, power := range powers {
		r.left = append(r.left, residual*power)
	}
	for parts < finest && !allWhole(powers, parts/weakest) {
		parts++
	}
	r.lattices = []lattice{{unit: residual * weakest / parts}}
	return r
}

func allWhole(values []float64, factor float64) bool {
	for _, v := range values {
		if multiple := float64(v * factor); math.Abs(multiple-math.Round(multiple)) > 1e-9 {
			return false
		}
	}
	return true
}

// ask notes that a node wants the chance of the residue exceeding a budget. It returns
// the range of the budgets that get the same answer.
func (r *residue) ask(budget float64, node int) (low, high float64) {
	i := 0
	for ; budget >= r.cells*r.lattices[i].unit; i++ {
		if i+1 == len(r.lattices) {
			r.lattices = append(r.lattices, lattice{unit: coarsening * r.lattices[i].unit})
		}
	}
	l := &r.lattices[i]
	multiple := int(budget / l.unit)
	l.questions, l.highest = append(l.questions, question{multiple, node}), max(l.highest, multiple)
	return float64(multiple) * l.unit, float64(multiple+1) * l.unit
}

// answer sets the chance of every node that has asked.
func (r *residue) answer(live, sent, exceeds []float64) {
	for _, l := range r.lattices {
		if len(l.questions) == 0 {
			continue
		}
		within := r.distribution(l, live, sent)
		for _, q := range l.questions {
			if exceeds[q.node] = 1 - within[min(q.multiple, len(within)-1)]; exceeds[q.node] <= 2*roundingOfSum {
				exceeds[q.node] = 0
			}
		}
	}
}

// distribution returns the chance that the residue is within each multiple, until that is 1.
func (r *residue) distribution(l lattice, live, sent []float64) []float64 {
	r.jumps = r.jumps[:0]
	rate := 0.0
	add := func(size, mean float64) {
		if size > 0 && mean > 0 {
			rate += mean
		}
		if size > 0 && mean > 0 && size <= float64(l.highest) {
			r.jumps = append(r.jumps, jump{int(size), size * mean})
		}
	}
	for level, left := range r.left {
		cancelled, size := max(sent[level]-live[level], 0), left/l.unit
		below := math.Floor(size + 1e-9)
		if above := size - below; above > 1e-9 {
			add(below+1, float64(cancelled*above))
			cancelled *= 1 - above
		}
		add(below, cancelled)
	}
	// The recursion starts from e^−rate. Where that would underflow, the factor e^−owed
	// is left out, and brought in as the chances grow.
	owed := max(rate-largeMean, 0)
	chances := r.chances[:0]
	chances = append(chances, numeric.Exp(owed-rate))
	pay := func(part float64) (sum float64) {
		owed -= part
		for k, factor := 0, numeric.Exp(-min(part, 700)); k < len(chances); k++ {
			chances[k] = float64(chances[k] * factor)
			sum += chances[k]
		}
		return sum
	}
	for k, sum := 1, chances[0]; k <= l.highest && (owed > 0 || sum < 1-roundingOfSum); k++ {
		chance := 0.0
		for _, j := range r.jumps {
			if j.size <= k {
				chance += float64(j.weight * chances[k-j.size])
			}
		}
		chances = append(chances, chance/float64(k))
		if sum += chances[k]; sum > 1e100 {
			sum = pay(min(owed, 230))
		}
	}
	if owed > 0 {
		pay(owed)
	}
	for k := 1; k < len(chances); k++ {
		chances[k] += chances[k-1]
	}
	r.chances = chances
	return chances
}
