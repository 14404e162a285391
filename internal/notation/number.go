package notation

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const unsigned = `(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`

var (
	numberForm = regexp.MustCompile(`^\(?([+-]?` + unsigned + `)(?:/(` + unsigned + `))?\)?(%?)$`)
	tenPower   = regexp.MustCompile(`^(?:(\d+\.?\d*)\*)?10(?:\^|\*\*)[{(]?([+-]?\d+)[})]?$`)
	splitDigit = regexp.MustCompile(`[\d.] [\d.]`)
	grouped    = regexp.MustCompile(`^\d{1,3}(?:(?:,\d{3}){2,}|(?: \d{3})+)$`)
	clockTime  = regexp.MustCompile(`^(?:(\d{1,4})-)?(\d+):(\d\d):(\d\d)$`)
	timeUnits  = strings.NewReplacer(" ", "", "hours", "h", "hour", "h", "minutes", "m", "minute", "m",
		"mins", "m", "min", "m", "seconds", "s", "second", "s", "secs", "s", "sec", "s")
)

// Number reads a decimal, a fraction or a percentage.
func Number(text string) (float64, error) { return scalar(text, number) }

// Ratio reads a power ratio: what Number reads, or a value in dB.
func Ratio(text string) (float64, error) { return scalar(text, ratio) }

// Decibels reads a value in dB, with or without its unit.
func Decibels(text string) (float64, error) {
	return scalar(text, func(s string) (float64, error) { return number(strings.TrimSuffix(s, "db")) })
}

func scalar(text string, read func(string) (float64, error)) (float64, error) {
	s, err := clean(text)
	if err != nil {
		return 0, err
	}
	s = unwrap(s)
	if number := tightComma.FindString(s); number != "" {
		return 0, fmt.Errorf("expected one number: %w", decimalComma(number))
	}
	if splitDigit.MatchString(s) {
		return 0, fmt.Errorf("expected one number, got %s", quote(s))
	}
	return read(strings.ReplaceAll(s, " ", ""))
}

// number reads one cleaned item without spaces.
func number(s string) (float64, error) {
	if m := tenPower.FindStringSubmatch(s); m != nil {
		if m[1] == "" {
			m[1] = "1"
		}
		s = m[1] + "e" + m[2]
	}
	m := numberForm.FindStringSubmatch(s)
	if m == nil {
		if strings.HasSuffix(s, "dbm") || strings.HasSuffix(s, "dbw") {
			return 0, fmt.Errorf("%s is an absolute power; give powers and noise in dB relative to one level, such as the weakest", quote(s))
		}
		if strings.HasSuffix(s, "db") {
			return 0, fmt.Errorf("%s is in dB, which is only for powers and ratios", quote(s))
		}
		return 0, fmt.Errorf("%s is not a finite number", quote(s))
	}
	v, err := strconv.ParseFloat(m[1], 64)
	if err == nil && m[2] != "" {
		var divisor float64
		divisor, err = strconv.ParseFloat(m[2], 64)
		v /= divisor
	}
	if m[3] != "" {
		v = Tidy(v / 100)
	}
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%s is not a finite number", quote(s))
	}
	return v + 0, nil // adding zero turns -0 into 0
}

func ratio(s string) (float64, error) {
	digits, inDecibels := strings.CutSuffix(s, "db")
	v, err := number(digits)
	if err != nil || !inDecibels {
		return v, err
	}
	if math.Abs(v) > 3000 {
		return 0, fmt.Errorf("%s is not a finite power", quote(s))
	}
	return Tidy(math.Pow(10, v/10)), nil
}

// Tidy rounds v to 14 significant digits. It makes 0.1+0.2 the same number as
// a typed 0.3, and hides the last-bit differences between maths libraries.
func Tidy(v float64) float64 { return Round(v, 14) }

// Round returns the number that v reads as when written with so many significant digits.
func Round(v float64, digits int) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	if err != nil {
		return v
	}
	return rounded
}

// Count reads a whole number that is not negative: 1000, 1e6, 10^6, 1_000 or 1,000,000.
func Count(text string) (uint64, error) {
	s, err := clean(text)
	if err != nil {
		return 0, err
	}
	if grouped.MatchString(s) {
		s = strings.NewReplacer(",", "", " ", "").Replace(s)
	}
	s = strings.ReplaceAll(s, "_", "")
	if n, err := strconv.ParseUint(s, 10, 64); err == nil {
		return n, nil
	}
	if tightComma.MatchString(s) {
		return 0, fmt.Errorf("%s may hold a decimal comma or a thousands separator; write the digits alone", quote(s))
	}
	v, err := Number(s)
	switch {
	case err != nil:
		return 0, err
	case v < 0:
		return 0, fmt.Errorf("%s is negative", quote(s))
	case v != math.Trunc(v):
		return 0, fmt.Errorf("%s is not a whole number", quote(s))
	case v >= 1<<63:
		return 0, fmt.Errorf("%s is too large", quote(s))
	}
	return uint64(v), nil
}

// Duration reads a positive time: 90 (seconds), 1.5h, 10 min, or Slurm's 1-01:30:00.
func Duration(text string) (time.Duration, error) {
	s, err := clean(text)
	if err != nil {
		return 0, err
	}
	if m := clockTime.FindStringSubmatch(s); m != nil {
		days, _ := strconv.Atoi(m[1]) // 0 if there are none
		s = fmt.Sprintf("%dh%sh%sm%ss", 24*days, m[2], m[3], m[4])
	}
	s = timeUnits.Replace(s)
	if seconds, err := number(s); err == nil {
		s = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	d, err := time.ParseDuration(s)
	if err != nil {
		return 0, blameComma(s, fmt.Errorf("%s is not a time such as 30s, 10m or 2h", quote(text)))
	}
	if d <= 0 {
		return 0, errors.New("the time must be above zero")
	}
	return d, nil
}
