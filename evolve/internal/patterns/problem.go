// Package patterns finds the best mix of power patterns for given powers, in long frames.
//
// The load of a mix is the least load of its fixed points. To first order each of these is
// linear in the shares, so a linear programme gives a better mix nearby. It is taken if
// density evolution agrees, and the region that is trusted grows or shrinks accordingly.
package patterns

import (
	"cmp"
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/model"
)

// Problem is what a mix must keep to, and what it is judged by.
type Problem struct {
	// Scenario has the receiver and the channel.
	Scenario model.Scenario
	// Degrees lists the numbers of replicas that a pattern may have, in rising order.
	Degrees []int
	// Budget, which may be infinite, limits the average power. Rate is held unless it is 0.
	Budget, Rate float64
	// HeldDegrees, if set, is the share of each of Degrees, and HeldDelta that of each level.
	HeldDegrees, HeldDelta []float64
	// The figure to raise is the capacity, or else the load within TargetLoss.
	Capacity   bool
	TargetLoss float64
}

// Design is a mix of patterns on some powers, strongest first.
type Design struct {
	Powers []float64
	Mix    asymptotic.PatternMix
	// Figure is what the problem judges it by, or 0 if it may not keep to the limits.
	Figure float64
}

func degreeOf(counts []int) (degree int) {
	for _, count := range counts {
		degree += count
	}
	return degree
}

// Power returns what a pattern spends.
func (d Design) Power(counts []int) (power float64) {
	for level, count := range counts {
		power += float64(float64(count) * d.Powers[level])
	}
	return power
}

// limits returns functions of a pattern whose mean over the mix must not be above 0.
func (p Problem) limits(d Design) (limits []func(counts []int) float64) {
	hold := func(f func([]int) float64) {
		limits = append(limits, f, func(counts []int) float64 { return -f(counts) })
	}
	if !math.IsInf(p.Budget, 1) {
		limits = append(limits, func(counts []int) float64 { return d.Power(counts)/p.Budget - 1 })
	}
	if p.Rate > 0 && p.HeldDegrees == nil {
		hold(func(counts []int) float64 { return float64(degreeOf(counts))/p.Rate - 1 })
	}
	// The last share of each follows from the others.
	for i := range len(p.HeldDegrees) - 1 {
		hold(func(counts []int) float64 {
			if degreeOf(counts) == p.Degrees[i] {
				return 1 - p.HeldDegrees[i]
			}
			return -p.HeldDegrees[i]
		})
	}
	for level := range len(p.HeldDelta) - 1 {
		hold(func(counts []int) float64 {
			return float64(counts[level]) - float64(p.HeldDelta[level]*float64(degreeOf(counts)))
		})
	}
	return limits
}

// Independent returns the likeliest patterns of users who draw each replica's level by itself.
func Independent(degrees model.Degrees, powers, shares []float64) Design {
	const kept = 40
	var all asymptotic.PatternMix
	grown := asymptotic.PatternMix{{Counts: make([]int, len(powers)), Share: 1}}
	for degree := 1; degree <= model.MaxDegree; degree++ {
		var longer asymptotic.PatternMix
		for _, p := range grown {
			for level, share := range shares {
				longer = append(longer, asymptotic.Pattern{Counts: changed(p.Counts, level, 1), Share: float64(p.Share * share)})
			}
		}
		grown = likeliest(longer, 5*kept)
		for _, p := range grown {
			all = append(all, asymptotic.Pattern{Counts: p.Counts, Share: float64(p.Share * degrees[degree])})
		}
	}
	return Design{Powers: powers, Mix: likeliest(all, kept)}
}

func changed(counts []int, level, by int) []int {
	counts = slices.Clone(counts)
	counts[level] += by
	return counts
}

// likeliest adds up equal patterns, and returns the n with most share, scaled to sum to 1.
func likeliest(mix asymptotic.PatternMix, n int) (kept asymptotic.PatternMix) {
	slices.SortStableFunc(mix, func(a, b asymptotic.Pattern) int { return slices.Compare(a.Counts, b.Counts) })
	for _, p := range mix {
		switch last := len(kept) - 1; {
		case p.Share < 1e-7:
		case last >= 0 && slices.Equal(kept[last].Counts, p.Counts):
			kept[last].Share += p.Share
		default:
			kept = append(kept, p)
		}
	}
	slices.SortStableFunc(kept, func(a, b asymptotic.Pattern) int { return cmp.Compare(b.Share, a.Share) })
	kept, sum := kept[:min(n, len(kept))], 0.0
	for _, p := range kept {
		sum += p.Share
	}
	for i := range kept {
		kept[i].Share /= sum
	}
	return kept
}

// mostListed is the number of patterns up to which all of a degree are tried.
const mostListed = 1500

// candidates returns the patterns that a mix may take up: all of the lower degrees, those
// that keep to one level, and those a replica away from one that it has.
func (p Problem) candidates(d Design) (found [][]int) {
	levels := len(d.Powers)
	all := [][]int{make([]int, levels)}
	for degree := 1; degree <= slices.Max(p.Degrees); degree++ {
		var longer [][]int
		for _, counts := range all {
			// Adding only up to the first level in use makes each pattern once.
			for level := 0; level < levels && (level == 0 || counts[level-1] == 0); level++ {
				longer = append(longer, changed(counts, level, 1))
			}
		}
		if all = longer; len(found)+len(all) > mostListed {
			all = nil
		}
		found = append(found, all...)
		for level := range levels {
			found = append(found, changed(make([]int, levels), level, degree))
		}
	}
	for _, used := range d.Mix {
		for level, count := range used.Counts {
			found = append(found, changed(used.Counts, level, 1))
			if count == 0 {
				continue
			}
			fewer := changed(used.Counts, level, -1)
			found = append(found, fewer)
			for other := range levels {
				found = append(found, changed(fewer, other, 1))
			}
		}
	}
	slices.SortFunc(found, slices.Compare)
	return slices.DeleteFunc(slices.CompactFunc(found, slices.Equal), func(counts []int) bool {
		has := func(used asymptotic.Pattern) bool { return slices.Equal(used.Counts, counts) }
		return !slices.Contains(p.Degrees, degreeOf(counts)) || slices.ContainsFunc(d.Mix, has)
	})
}
