// Package erasure has the user's side of density evolution: what a code
// recovers when each of its segments is erased with chance p.
package erasure

import (
	"bytes"
	"slices"

	"github.com/irsapc/irsapc/internal/span"
	"github.com/irsapc/irsapc/model"
)

// Code holds polynomials in p, with the coefficient of pⁱ at i.
type Code struct {
	// Edge is φ: the sum over the segments of the chance that the others do not
	// recover it, over k. For l replicas it is l·p^(l−1).
	Edge []float64
	// Loss is the chance that the packet is lost. For l replicas it is pˡ.
	Loss []float64
}

// Of returns the polynomials of a valid code. Their coefficients are exact.
func Of(code model.Code) Code {
	columns := code.Columns()
	c := Code{make([]float64, len(columns)), make([]float64, len(columns)+1)}
	for s, chance := range spans(columns) {
		if s != span.Full(code.K()) {
			addScaled(c.Loss, chance, 1)
		}
	}
	for j, column := range columns {
		if slices.Index(columns, column) < j {
			continue // counted with its first copy
		}
		copies := bytes.Count(columns, []byte{column})
		for s, chance := range spans(slices.Concat(columns[:j], columns[j+1:])) {
			if !s.Has(column) {
				addScaled(c.Edge, chance, float64(copies))
			}
		}
	}
	for i := range c.Edge {
		c.Edge[i] /= float64(code.K())
	}
	return c
}

// Mix returns the polynomials of users who draw their code from a mix.
func Mix(mix []model.Choice) Code {
	var sum Code
	for _, choice := range mix {
		c := Of(choice.Code)
		sum = Code{Accumulate(sum.Edge, c.Edge, choice.Share), Accumulate(sum.Loss, c.Loss, choice.Share)}
	}
	return sum
}

// addScaled adds factor·p to sum, which is at least as long.
func addScaled(sum, p []float64, factor float64) {
	for i, c := range p {
		sum[i] += factor * c
	}
}

// Accumulate returns sum + factor·p, in the memory of sum, which it lengthens as needed.
func Accumulate(sum, p []float64, factor float64) []float64 {
	sum = append(sum, make([]float64, max(len(p)-len(sum), 0))...)
	addScaled(sum, p, factor)
	return sum
}

// spans returns the chance of each span that the surviving columns can have.
func spans(columns []uint8) map[span.Span][]float64 {
	chances := map[span.Span][]float64{span.Empty: {1}}
	for n, column := range columns {
		next := map[span.Span][]float64{}
		at := func(s span.Span) []float64 {
			if next[s] == nil {
				next[s] = make([]float64, n+2)
			}
			return next[s]
		}
		for s, chance := range chances {
			if s.Has(column) {
				addScaled(at(s), chance, 1)
				continue
			}
			addScaled(at(s)[1:], chance, 1)
			addScaled(at(s.With(column)), chance, 1)
			addScaled(at(s.With(column))[1:], chance, -1)
		}
		chances = next
	}
	return chances
}
