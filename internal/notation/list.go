package notation

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
)

// MaxItems bounds a list after its ranges are expanded.
const MaxItems = 10_000

var (
	// Spaces around these marks do not separate items.
	glued       = regexp.MustCompile(` ?([:/*^]) ?| (%|db)|(-) `)
	leadingZero = regexp.MustCompile(`(?:^|[^\d.])(\d+,0\d+)(?:$|[^\d.])`)
	wholePair   = regexp.MustCompile(`^-?\d+,\d+(?:%|db)?,?$`)
)

// Numbers reads a list of numbers and start:step:stop ranges.
func Numbers(text string) ([]float64, error) { return list(text, number) }

// Ratios reads a list of power ratios and ranges. A dB after the closing
// bracket applies to every item.
func Ratios(text string) ([]float64, error) { return list(text, ratio) }

// Shares reads a list of probabilities. It leaves their sum to the caller,
// unless decimal commas would explain a wrong one.
func Shares(text string) ([]float64, error) {
	shares, err := Numbers(text)
	sum := 0.0
	for _, share := range shares {
		sum += share
	}
	if err == nil && sum > 1.5 && len(shares) > 1 && shares[0] == 0 {
		return nil, blameComma(text, fmt.Errorf("the shares sum to %g, not 1", Tidy(sum)))
	}
	return shares, err
}

// CommaNotice returns a warning if text, such as "1,5", reads both as a list
// of two and as one number with a decimal comma. Otherwise it returns "".
func CommaNotice(text string) string {
	s := strings.TrimSpace(text)
	if first, second, _ := strings.Cut(s, ","); tightComma.FindString(s) == s && s != "" {
		return fmt.Sprintf("read as two values, %s and %s; if that is a decimal comma, write %s.%s", first, second, first, second)
	}
	return ""
}

func list(text string, read func(string) (float64, error)) ([]float64, error) {
	s, err := clean(text)
	if err != nil {
		return nil, err
	}
	s = glued.ReplaceAllString(s, "$1$2$3")
	unit := ""
	for _, suffix := range []string{"db", "%"} {
		if inner, found := strings.CutSuffix(s, suffix); found && unwrap(inner) != inner {
			s, unit = inner, suffix
		}
	}
	s = unwrap(s)
	if number := findDecimalComma(s); number != "" {
		return nil, decimalComma(number)
	}
	if strings.Contains(strings.ReplaceAll(s, " ", ""), ",,") {
		return nil, errors.New("a value is missing between two commas")
	}
	var values []float64
	for _, item := range strings.FieldsFunc(s, isSeparator) {
		if values, err = appendItem(values, item+unit, read); err != nil {
			return nil, err
		}
		if len(values) > MaxItems {
			return nil, fmt.Errorf("the list has more than %d values", MaxItems)
		}
	}
	if len(values) == 0 {
		return nil, errors.New("the list is empty")
	}
	return values, nil
}

func isSeparator(r rune) bool { return r == ',' || r == ';' || r == ' ' }

// findDecimalComma returns the first number of a list whose comma is more
// likely a decimal mark than a separator.
func findDecimalComma(s string) string {
	first := tightComma.FindString(s)
	if first == "" || strings.Contains(s, ".") {
		return ""
	}
	if m := leadingZero.FindStringSubmatch(s); m != nil {
		return m[1] // 1,05
	}
	if first == s && strings.HasPrefix(s, "0,") && s != "0,1" {
		return first // 0,5
	}
	if strings.Contains(s, ":") {
		return first // 0,1:0,1:2
	}
	groups := strings.FieldsFunc(s, func(r rune) bool { return r == ' ' || r == ';' })
	if len(groups) == 1 {
		return ""
	}
	pairs := 0
	for i, group := range groups {
		if wholePair.MatchString(group) {
			pairs++
		}
		if i < len(groups)-1 && !strings.HasSuffix(group, ",") {
			return first // 2,5; 1
		}
	}
	if pairs == len(groups) {
		return first // 0,4, 0,6
	}
	return ""
}

// appendItem appends a number, or a range with MATLAB's meaning.
func appendItem(values []float64, item string, read func(string) (float64, error)) ([]float64, error) {
	if !strings.Contains(item, ":") {
		v, err := read(item)
		return append(values, v), err
	}
	parts := strings.Split(item, ":")
	if len(parts) > 3 {
		return nil, fmt.Errorf("%s is not a range start:step:stop", quote(item))
	}
	unit := ""
	if strings.HasSuffix(item, "db") {
		unit = "db" // even steps in dB
	}
	bounds := make([]float64, len(parts))
	for i, part := range parts {
		var err error
		if bounds[i], err = number(strings.TrimSuffix(part, unit)); err != nil {
			return nil, err
		}
	}
	start, step, stop := bounds[0], 1.0, bounds[len(bounds)-1]
	if len(bounds) == 3 {
		step = bounds[1]
	}
	steps := math.Floor((stop-start)/step + 1e-9)
	switch {
	case step == 0:
		return nil, fmt.Errorf("the range %s has a step of zero", quote(item))
	case steps < 0 || steps == 0 && step > stop:
		return nil, fmt.Errorf("the range %s never steps towards its end; the order is start:step:stop", quote(item))
	case steps >= MaxItems:
		return nil, fmt.Errorf("the range %s has more than %d values", quote(item), MaxItems)
	}
	for i := range int(steps) + 1 {
		v := start + float64(float64(i)*step)
		if math.Abs(v) < 1e-9*math.Abs(step) {
			v = 0
		}
		v, err := read(fmt.Sprintf("%.12g%s", v, unit))
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}
