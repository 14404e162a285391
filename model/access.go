package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/numeric"
)

// Degrees maps a number of replicas to the share of users that send so many.
type Degrees map[int]float64

// ParseDegrees reads a polynomial such as "0.5x^2+0.5x^3", in LaTeX, MATLAB,
// Python or PDF spelling, or pairs such as "2:0.5,3:0.5".
func ParseDegrees(text string) (Degrees, error) {
	degrees, err := notation.Degrees(text)
	if err != nil {
		return nil, InputErrorf("degrees", "%v", err)
	}
	return degrees, nil
}

// String returns the polynomial, in a form that ParseDegrees reads back exactly.
func (d Degrees) String() string {
	var terms []string
	for _, degree := range slices.Sorted(maps.Keys(d)) {
		term := "x"
		if d[degree] != 1 {
			term = strconv.FormatFloat(d[degree], 'f', -1, 64) + term
		}
		if degree != 1 {
			term += "^" + strconv.Itoa(degree)
		}
		terms = append(terms, term)
	}
	return strings.Join(terms, "+")
}

// Code is a binary linear (n, k) code, written as the rows of its generator
// matrix: "110/011". Sending l replicas is the code of l ones, with k = 1.
type Code string

// Repetition returns the code that sends degree replicas.
func Repetition(degree int) Code { return Code(strings.Repeat("1", degree)) }

// K returns the number of segments in a packet.
func (c Code) K() int { return strings.Count(string(c), "/") + 1 }

// N returns the number of coded segments.
func (c Code) N() int { return len(c) / c.K() }

// Rate returns n/k.
func (c Code) Rate() float64 { return float64(c.N()) / float64(c.K()) }

// Compare orders codes of one k by their length, and then by their text.
func (c Code) Compare(other Code) int {
	return cmp.Or(cmp.Compare(len(c), len(other)), cmp.Compare(c, other))
}

// Columns returns the columns of the generator matrix, with row i in bit i.
// It leaves out columns of zeros, which the receiver knows from the start.
func (c Code) Columns() []uint8 {
	columns := make([]uint8, c.N())
	for i, row := range strings.Split(string(c), "/") {
		for j := range columns {
			columns[j] |= (row[j] & 1) << i
		}
	}
	return slices.DeleteFunc(columns, func(column uint8) bool { return column == 0 })
}

func (c Code) validate() error {
	rows := strings.Split(string(c), "/")
	for _, row := range rows {
		if row == "" || strings.Trim(row, "01") != "" || len(row) != len(rows[0]) {
			return fmt.Errorf("%.80q is not a generator matrix; write rows of 0 and 1, all of one length, as in 110/011, or give --segments for random codes by length", c)
		}
	}
	if c.K() > MaxSegments || c.N() > MaxCodeLength {
		return fmt.Errorf("%.80q has k = %d and n = %d; the limits are %d and %d", c, c.K(), c.N(), MaxSegments, MaxCodeLength)
	}
	known := numeric.EmptySpan
	for _, column := range c.Columns() {
		known = known.With(column)
	}
	if known.Rank() < c.K() {
		return fmt.Errorf("%q has rank %d, so its %d segments could never be decoded", c, known.Rank(), c.K())
	}
	return nil
}

// Codes maps a code to the share of users that use it. All have the same k.
type Codes map[Code]float64

// ParseCodes reads codes with their shares: "110/011:0.667,1100/0111:0.333".
// For random codes it reads their lengths: "3:0.667,4:0.333".
func ParseCodes(text string) (Codes, error) {
	shares, err := notation.Codes(text)
	if err != nil {
		return nil, InputErrorf("codes", "%v", err)
	}
	codes := Codes{}
	for rows, share := range shares {
		codes[Code(rows)] = share
	}
	return codes, nil
}

// String returns the mix, in a form that ParseCodes reads back exactly.
func (c Codes) String() string {
	var items []string
	for _, code := range c.sorted() {
		items = append(items, string(code)+":"+strconv.FormatFloat(c[code], 'f', -1, 64))
	}
	return strings.Join(items, ",")
}

func (c Codes) sorted() []Code { return slices.SortedFunc(maps.Keys(c), Code.Compare) }

// Choice is one way for a user to send its packet, with the chance that it does.
type Choice struct {
	Code  Code
	Share float64
}

// Mix returns the degrees or codes in use as one list, shortest first. A random code
// is listed as each kind of code that it can be, and a pattern as its repetition.
func (s Scenario) Mix() []Choice {
	var mix []Choice
	for _, degree := range slices.Sorted(maps.Keys(s.Degrees)) {
		mix = append(mix, Choice{Repetition(degree), s.Degrees[degree]})
	}
	for _, code := range s.Codes.sorted() {
		for _, kind := range s.kindsOf(code) {
			mix = append(mix, Choice{kind.Code, kind.Share * s.Codes[code]})
		}
	}
	if s.Segments > 0 {
		slices.SortStableFunc(mix, func(a, b Choice) int { return a.Code.Compare(b.Code) })
	}
	for _, pattern := range s.Patterns.Sorted() {
		mix = append(mix, Choice{Repetition(pattern.Degree()), s.Patterns[pattern]})
	}
	return slices.DeleteFunc(mix, func(c Choice) bool { return c.Share == 0 })
}
