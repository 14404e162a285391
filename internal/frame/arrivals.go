package frame

import (
	"math"
	"slices"
)

// Arrivals is the distribution of the number of users at one load.
type Arrivals struct {
	// Index is the load's place in the caller's list.
	Index int
	// A frame has Least users, and one more for each cut below its word.
	// All loads share the word, so a higher load never has fewer users.
	Least int
	Cuts  []uint64
}

// Users returns the number of users in a frame.
func (a *Arrivals) Users(f Stream) int {
	if len(a.Cuts) == 0 {
		return a.Least
	}
	high, low, _, _ := f.Block(0, ArrivalWords)
	more, _ := slices.BinarySearch(a.Cuts, uint64(high)<<32|uint64(low))
	return a.Least + more
}

// poisson tabulates the distribution, leaving out counts less likely than
// 1e-13 of the likeliest. It uses basic arithmetic only, to round alike everywhere.
func poisson(mean float64) (least int, cuts []uint64) {
	const negligible = 1e-13
	least, weight := int(mean), 1.0
	for least > 0 && weight > negligible {
		weight *= float64(least) / mean
		least--
	}
	var sums []float64
	total := 0.0
	for n := float64(least); n <= mean || weight > negligible; n++ {
		total += weight
		sums = append(sums, total)
		weight = float64(weight * (mean / (n + 1)))
	}
	cuts = make([]uint64, 0, len(sums)-1)
	for _, sum := range sums[:len(sums)-1] {
		cuts = append(cuts, uint64(min(sum/total, math.Nextafter(1, 0))*(1<<64)))
	}
	return least, cuts
}
