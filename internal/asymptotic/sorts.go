package asymptotic

import (
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/receiver"
)

// prepareBin fills in the tables of a bin of power, and adds its sorts.
func (b *binner) prepareBin(index int) {
	bin, span := &b.bins[index], b.bands[index]
	bin.whole = shiftBy(b.grid, bin.power)
	if bin.grown = []place{{}}; b.residual > 0 {
		left := float64(b.residual * bin.power)
		bin.residue, bin.grown = shiftBy(b.fine, left), nil
		for _, before := range b.lefts {
			bin.grown = append(bin.grown, locate(b.lefts, before+left))
		}
	}
	// Thresholds go together in a sort only as to their order, and so may be far apart.
	const rare = 2e-3
	above, most := 1.0, b.sortShare
	if span.low == span.high { // a power with a chance of its own
		most = min(most, 0.06)
	}
	for rest := b.thresholds; len(rest) > 0; {
		n, share := 1, rest[0].share
		for ; n < len(rest); n++ {
			apart := rest[n].high-rest[0].low > b.sortWidth || share+rest[n].share > most
			if apart && above-share > rare {
				break
			}
			share += rest[n].share
		}
		above -= share
		b.addSort(index, span, rest[:n])
		rest = rest[n:]
	}
}

func shiftBy(grid []float64, power float64) (s shift) {
	last := len(grid) - 1
	border := func(i int) float64 { return (grid[max(i-1, 0)] + grid[min(i, last)]) / 2 } // below point i
	if s.first = int(locate(grid, power).point); power >= border(s.first+1) {
		s.first++
	}
	from, to := border(s.first), border(s.first+1)
	s.part = min(max((to-power)/(to-from), 0), 1)
	s.to = make([]place, len(grid)-s.first)
	for i := range s.to {
		s.to[i] = locate(grid, grid[s.first+i]-power)
	}
	return s
}

// locate returns the place of a value on a grid, or the nearer end if it lies beyond.
func locate(grid []float64, value float64) place {
	i, _ := slices.BinarySearch(grid, value)
	i = min(max(i, 1), len(grid)-1)
	return place{int32(i - 1), min(max((value-grid[i-1])/(grid[i]-grid[i-1]), 0), 1)}
}

// addSort adds the replicas of a bin that have one of some thresholds.
func (b *binner) addSort(bin int, span band, thresholds []band) {
	s, power := sort{bin: bin}, b.bins[bin].power
	// Each band of thresholds gives a linear range of allowances, as a band of its own.
	allowances, mean := make([]band, len(thresholds)), 0.0
	for i, t := range thresholds {
		centre := receiver.NewRule(linear(t.middle()), 0).Allowance(power)
		across, along := span.high-span.low, t.high-t.low
		half := float64(centre * (math.Sqrt(float64(across*across)+float64(along*along)) * (math.Ln10 / 20)))
		allowances[i] = band{centre - half - b.noise, centre + half - b.noise, t.share}
		if along == 0 && across > 0 { // the bin's own edges, one of which may just beat the noise
			rule := receiver.NewRule(linear(t.middle()), b.noise)
			allowances[i].low, allowances[i].high = rule.Allowance(linear(span.low)), rule.Allowance(linear(span.high))
		}
		s.share, mean = s.share+t.share, mean+float64(t.share*centre)
	}
	s.key = power + mean/s.share
	budgets := make([]float64, len(b.grid))
	for _, left := range b.lefts {
		for _, a := range allowances {
			b.deposit(budgets, a.low-left, a.high-left, a.share/s.share)
		}
		unbound, _ := slices.BinarySearch(b.grid, s.key-b.noise-left)
		s.allowed, s.unbound = append(s.allowed, trimmed(budgets)), append(s.unbound, unbound)
		clear(budgets)
	}
	b.sorts = append(b.sorts, s)
}

// deposit spreads a share evenly from low to high, and hands each part to the two points
// of the grid beside it. What lies below 0 has failed, and is lost.
func (b *binner) deposit(onto []float64, low, high, share float64) {
	put := func(value, share float64) {
		p := locate(b.grid, value)
		upper := float64(share * p.past)
		onto[p.point], onto[p.point+1] = onto[p.point]+(share-upper), onto[p.point+1]+upper
	}
	if low == high {
		if low >= 0 {
			put(low, share)
		}
		return
	}
	from := max(low, 0)
	for i, _ := slices.BinarySearch(b.grid, from); from < high; i++ {
		to := high
		if i < len(b.grid) {
			to = min(high, b.grid[i])
		}
		put((from+to)/2, float64(share*(to-from))/(high-low))
		from = to
	}
}
