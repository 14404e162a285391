package evolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/numeric"
)

// captures describes a set of powers by what its levels capture over. There is a row for
// each level above the weakest, going up: row[0] replicas of the next level below it,
// and row[1] of the one below that besides, and so on.
//
// Good sets have much the same rows whatever their size, and when one level moves, those
// above it keep their use by keeping their rows.
type captures [][]float64

// capturesOf returns the rows of a set of powers, strongest first.
func (s *space) capturesOf(powers []float64) (rows captures) {
	for i := len(powers) - 2; i >= 0; i-- {
		left, row := max(s.rule().Allowance(powers[i]), 0), []float64{}
		for _, weaker := range powers[i+1:] {
			count := math.Floor(left / weaker)
			left, row = max(left-float64(count*weaker), 0), append(row, count)
		}
		rows = append(rows, row)
	}
	return rows
}

// stacked returns the powers with a level on top for each row.
func (s *space) stacked(powers []float64, rows captures) []float64 {
	for _, row := range rows {
		allowance := numeric.Dot(row[:min(len(row), len(powers))], powers)
		powers = s.topped(powers, s.beta*(allowance+s.Scenario.Noise))
	}
	return powers
}

// topped returns the powers with levels on top at about the targets, strongest first.
func (s *space) topped(powers []float64, targets ...float64) []float64 {
	for _, target := range slices.Backward(targets) {
		powers = slices.Concat([]float64{s.nextPower(powers, target*(1+1e-9))}, powers)
	}
	return powers
}

// neighbours returns the sets of powers in which one level captures over a little more or
// less: by up to three steps, or by one replica of a weaker level, if that changes its power by over
// the share leastMove. Those above it keep their powers, their ratios to it or their rows.
func (s *space) neighbours(powers []float64, leastMove float64) (found [][]float64) {
	rows := s.capturesOf(powers)
	for i, power := range powers[:len(powers)-1] {
		below := powers[i+1:]
		var targets []float64
		up, down := power, power
		for range 3 {
			_, up = s.captureStep(below, up)
			down, _ = s.captureStep(below, down*(1-2e-5))
			targets = append(targets, up, down)
		}
		for _, weaker := range below {
			change := float64(s.beta * weaker)
			targets = append(targets, (power+change)*(1+2e-5), (power-change)*(1+2e-5))
		}
		for _, target := range targets {
			moved := s.topped(below, target)
			if math.Abs(moved[0]-power) <= leastMove*power {
				continue
			}
			scaled := floats.ScaleTo(make([]float64, i), moved[0]/power*(1+2e-5), powers[:i])
			found = append(found, s.topped(moved, powers[:i]...), s.topped(moved, scaled...), s.stacked(moved, rows[len(below):]))
		}
	}
	return slices.DeleteFunc(distinct(found), func(other []float64) bool { return slices.Equal(other, powers) })
}

// grown returns designs with one level more than c: at each place, a level that captures
// over one or two replicas of the one below, or halfway up to the next.
func (s *space) grown(c candidate) (found []candidate) {
	rows := s.capturesOf(c.Powers)
	for i := range c.Powers {
		below, above := c.Powers[i:], rows[len(c.Powers)-1-i:]
		var sets [][]float64
		for _, row := range (captures{{1}, {1, 1}, {2}, {2, 1}, {4}}) {
			sets = append(sets, s.stacked(s.stacked(below, captures{row}), above))
		}
		if i > 0 {
			sets = append(sets, s.topped(s.topped(below, math.Sqrt(c.Powers[i-1]*c.Powers[i])), c.Powers[:i]...))
		}
		// The new level takes its share from all the others.
		delta := slices.Insert(slices.Clone(c.Delta), i, 0.8*c.Delta[i])
		normalize(delta, 0)
		for _, powers := range distinct(sets) {
			found = append(found, candidate{Mix: c.Mix, Delta: delta, Powers: powers, Load: c.Load, Fitness: c.Fitness})
		}
	}
	return found
}

func distinct(sets [][]float64) [][]float64 {
	slices.SortFunc(sets, slices.Compare)
	return slices.CompactFunc(sets, slices.Equal)
}
