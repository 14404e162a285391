package numeric

// Sum and Dot add from left to right, and fuse nothing. Those of gonum add in an order
// that depends on the processor, and so differ in the last bit.

// Sum returns the sum of the values.
func Sum(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v
	}
	return sum
}

// Dot returns the sum of the products of a and b, which is at least as long.
func Dot(a, b []float64) float64 {
	sum := 0.0
	for i, v := range a {
		sum += float64(v * b[i])
	}
	return sum
}
