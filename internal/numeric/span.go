package numeric

import "math/bits"

// Span is a subspace of GF(2)⁴. Bit v is set when the vector v lies in it.
type Span uint16

// EmptySpan is the span of nothing, which holds only the zero vector.
const EmptySpan Span = 1

// FullSpan returns the whole of GF(2)^k.
func FullSpan(k int) Span { return Span(1<<(1<<k) - 1) }

// Has reports whether column lies in s.
func (s Span) Has(column uint8) bool { return s>>column&1 != 0 }

// With returns the span of s and column.
func (s Span) With(column uint8) Span {
	grown := s
	for v := range uint8(16) {
		if s.Has(v) {
			grown |= 1 << (v ^ column)
		}
	}
	return grown
}

// Rank returns the dimension of s.
func (s Span) Rank() int { return bits.TrailingZeros(uint(bits.OnesCount16(uint16(s)))) }
