package numeric

import (
	"cmp"
	"slices"
)

// Descending returns the indices of the values, largest first. Equal values keep their order.
func Descending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	return order
}
