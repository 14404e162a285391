package notation

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Decimal writes a number in the fewest digits that read back exactly.
func Decimal(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-6 || size >= 1e12) {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// List writes numbers so that Numbers reads them back exactly.
func List(values []float64) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = Decimal(v)
	}
	if hasDecimalComma(strings.Join(items, ",")) {
		items[0] += ".0"
	}
	return strings.Join(items, ",")
}

// Spans writes ascending whole numbers as Slurm's --array takes them: 1,4-7.
func Spans(numbers []int) string {
	var spans []string
	for start, end := 0, 1; start < len(numbers); start, end = end, end+1 {
		for end < len(numbers) && numbers[end] == numbers[end-1]+1 {
			end++
		}
		if end-start > 2 {
			spans = append(spans, fmt.Sprintf("%d-%d", numbers[start], numbers[end-1]))
			continue
		}
		for _, n := range numbers[start:end] {
			spans = append(spans, strconv.Itoa(n))
		}
	}
	return strings.Join(spans, ",")
}

// Plural writes a count with its noun: "1 slot", "2 slots".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
