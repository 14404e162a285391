package asymptotic

import "math"

// budgetMap is a measure over the residue that the decoded replicas leave, in rows, and
// the budget, within a row. Only the points from low up to high may hold anything.
type budgetMap struct {
	mass      []float64
	low, high []int
	// unbound holds, for each row, the budgets too large to matter.
	unbound []float64
}

func newBudgetMap(rows, size int) budgetMap {
	return budgetMap{make([]float64, rows*size), make([]int, rows), make([]int, rows), make([]float64, rows)}
}

func (m *budgetMap) row(row, size int) []float64 {
	return m.mass[row*size:][min(m.low[row], m.high[row]):m.high[row]]
}

func (m *budgetMap) reset(size int) {
	for row := range m.unbound {
		clear(m.row(row, size))
		m.low[row], m.high[row], m.unbound[row] = math.MaxInt32, 0, 0
	}
}

func (m *budgetMap) touch(row, low, high int) {
	m.low[row], m.high[row] = min(m.low[row], low), max(m.high[row], high)
}

func (m *budgetMap) empty() bool {
	for _, high := range m.high {
		if high > 0 {
			return false
		}
	}
	return true
}

// release moves the budgets from the given point of each row on to unbound.
func (m *budgetMap) release(from []int, size int) {
	for row, first := range from {
		for ; m.high[row] > first; m.high[row]-- {
			last := &m.mass[row*size+m.high[row]-1]
			m.unbound[row], *last = m.unbound[row]+*last, 0
		}
	}
}

func (m *budgetMap) add(other *budgetMap, factor float64, size int) {
	for row, high := range other.high {
		if low := other.low[row]; low < high {
			addScaled(m.mass[row*size+low:], other.row(row, size), factor)
			m.touch(row, low, high)
		}
	}
}

func (m *budgetMap) times(factor float64) {
	for _, values := range [][]float64{m.mass, m.unbound} {
		for i := range values {
			values[i] *= factor
		}
	}
}

// dot returns the measure of interference with this distribution function fitting the budget.
func (m *budgetMap) dot(below []float64) (sum float64) {
	for row, low := range m.low {
		for i, mass := range m.row(row, len(below)) {
			sum += float64(mass * below[low+i])
		}
	}
	return sum
}
