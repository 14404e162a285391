package numeric

import (
	"math"
	"slices"
)

// Anderson speeds up an iteration x ← g(x). It takes the mix of the recent values of g
// whose residuals g(x) − x come nearest to cancelling. The zero value is ready to use.
type Anderson struct {
	residual, value []float64 // of the last call
	// residuals holds orthonormal changes of the residual, and values the changes of g with them.
	residuals, values [][]float64
}

// andersonMemory is how many changes are kept before they are all forgotten.
const andersonMemory = 8

// Reset forgets the earlier calls.
func (a *Anderson) Reset() { *a = Anderson{} }

// Mix replaces x by the next point to try, given g(x).
func (a *Anderson) Mix(x, g []float64) {
	residual := slices.Clone(g)
	subtract(residual, x, 1)
	if len(a.residuals) == andersonMemory {
		a.residuals, a.values = nil, nil
	}
	if a.residual != nil {
		subtract(a.residual, residual, 1)
		subtract(a.value, g, 1)
		a.remember(a.residual, a.value)
	}
	a.residual, a.value = residual, slices.Clone(g)
	copy(x, g)
	for i, direction := range a.residuals {
		subtract(x, a.values[i], Dot(direction, residual))
	}
}

// remember keeps what is new in a change, unless that is little more than rounding.
func (a *Anderson) remember(residual, value []float64) {
	whole := Dot(residual, residual)
	for i, direction := range a.residuals {
		along := Dot(direction, residual)
		subtract(residual, direction, along)
		subtract(value, a.values[i], along)
	}
	rest := Dot(residual, residual)
	if rest <= 1e-16*whole { // the old directions span it, and are out of date
		a.residuals, a.values = nil, nil
		return
	}
	for i, length := 0, math.Sqrt(rest); i < len(residual); i++ {
		residual[i], value[i] = residual[i]/length, value[i]/length
	}
	a.residuals, a.values = append(a.residuals, residual), append(a.values, value)
}

func subtract(from, values []float64, factor float64) {
	for i, v := range values {
		from[i] -= float64(factor * v)
	}
}
