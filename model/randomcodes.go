package model

import (
	"bytes"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/irsapc/irsapc/internal/numeric"
)

// A random code is listed as the kinds of code that it can be. Two generators are of
// one kind if they differ only in the order of their columns and the choice of a basis,
// since the receiver then does equally well with both.

// maxCodeKinds bounds the kinds in a mix. Back ends number them in a byte.
const maxCodeKinds = 255

// columnCounts holds how often a generator has each column of GF(2)⁴.
type columnCounts [1 << MaxSegments]uint8

// isLength reports whether a key of Codes stands for a random code.
func (s Scenario) isLength(code Code) bool {
	return s.Segments > 0 && !strings.Contains(string(code), "/")
}

// kindsOf returns what a key of Codes stands for, with shares that sum to 1.
func (s Scenario) kindsOf(code Code) []Choice {
	if !s.isLength(code) {
		return []Choice{{code, 1}}
	}
	n, _ := strconv.Atoi(string(code)) // what is no length has no kinds
	return randomCode(s.Segments, n)
}

func validateLength(k int, code Code) error {
	n, err := strconv.Atoi(string(code))
	switch {
	case err != nil || strconv.Itoa(n) != string(code):
		return fmt.Errorf("%.40q is not a length; with --segments, write lengths and shares, as in 3:0.667,4:0.333", code)
	case n <= k || n > MaxCodeLength:
		return fmt.Errorf("a random code of %d segments has a length from %d to %d, not %d", k, k+1, MaxCodeLength, n)
	case randomCode(k, n) == nil:
		return tooManyKinds(k, code)
	}
	return nil
}

func tooManyKinds(k int, length Code) error {
	return fmt.Errorf("up to length %s, these random codes of %d segments come in more kinds than the limit of %d; give fewer or shorter ones", length, k, maxCodeKinds)
}

// generators remembers, by k and then by length, how many generators with no zero
// column are of each kind. It ends at the first length with far too many kinds.
var generators struct {
	sync.Mutex
	counted [MaxSegments + 1][]map[columnCounts]float64
	codes   [MaxSegments + 1][MaxCodeLength + 1][]Choice
}

// randomCode returns the kinds of the random (n, k) code, or nil if there are none or too many.
func randomCode(k, n int) []Choice {
	if k < 1 || k > MaxSegments || n <= k || n > MaxCodeLength {
		return nil
	}
	generators.Lock()
	defer generators.Unlock()
	if generators.codes[k][n] != nil {
		return generators.codes[k][n]
	}
	counted := &generators.counted[k]
	if *counted == nil {
		*counted = []map[columnCounts]float64{{{}: 1}}
	}
	for len(*counted) <= n {
		shorter := (*counted)[len(*counted)-1]
		if len(shorter) > maxCodeKinds {
			return nil
		}
		*counted = append(*counted, lengthen(shorter, k))
	}
	shares := Codes{}
	for counts, number := range (*counted)[n] {
		if counts.survivesAnyErasure(k) {
			shares[counts.code(k)] = number
		}
	}
	sum := total(sortedValues(shares))
	for _, code := range shares.sorted() {
		generators.codes[k][n] = append(generators.codes[k][n], Choice{code, shares[code] / sum})
	}
	return generators.codes[k][n]
}

// lengthen adds every column to every kind of generator.
func lengthen(shorter map[columnCounts]float64, k int) map[columnCounts]float64 {
	longer := map[columnCounts]float64{}
	for _, counts := range slices.SortedFunc(maps.Keys(shorter), columnCounts.compare) { // which fixes the rounding
		for column := 1; column < 1<<k; column++ {
			grown := counts
			grown[column]++
			longer[grown.canonical(k)] += shorter[counts]
		}
	}
	return longer
}

func (c columnCounts) compare(other columnCounts) int { return bytes.Compare(c[:], other[:]) }

// canonical returns the counts in the basis that puts the greatest ones first.
func (c columnCounts) canonical(k int) (best columnCounts) {
	var moved columnCounts
	var image [1 << MaxSegments]uint8 // the column that each one stands for in the new basis
	var extend func(size int, taken numeric.Span)
	extend = func(size int, taken numeric.Span) {
		if bytes.Compare(moved[:size], best[:size]) < 0 {
			return
		}
		if size == 1<<k {
			best = moved
			return
		}
		for next := range uint8(1) << k {
			if taken.Has(next) {
				continue
			}
			for i := range size {
				image[size+i] = image[i] ^ next
				moved[size+i] = c[image[size+i]]
			}
			extend(2*size, taken.With(next))
		}
	}
	extend(1, numeric.EmptySpan)
	return best
}

// survivesAnyErasure reports whether the code has rank k and a distance of at least 2.
func (c columnCounts) survivesAnyErasure(k int) bool {
	for message := uint(1); message < 1<<k; message++ {
		weight := 0
		for column, count := range c {
			weight += bits.OnesCount(message&uint(column)) % 2 * int(count)
		}
		if weight < 2 {
			return false
		}
	}
	return true
}

func (c columnCounts) code(k int) Code {
	rows := make([]string, k)
	for i := range rows {
		for column, count := range c {
			rows[i] += strings.Repeat(strconv.Itoa(column>>i&1), int(count))
		}
	}
	return Code(strings.Join(rows, "/"))
}
