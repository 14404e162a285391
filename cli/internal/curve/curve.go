// Package curve reads a modem's error curve from a table, as simulators, spreadsheets
// and papers write one. It says what it took each column for, and refuses a table
// that leaves that in doubt.
package curve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// MaxSize bounds the text of a curve, in bytes.
const MaxSize = 1 << 20

// Curve is what a table was read as.
type Curve struct {
	Rows model.ErrorCurve
	// Axis is what the file says that the rows are against, or "" if it does not.
	Axis model.CurveAxis
	// Columns names those that were taken.
	Columns string
	// Notices tell of rows that were changed or left out.
	Notices []string
}

// Read returns the curve in a table. If that has columns for both axes, it takes
// the one that is wanted, or else the SINR.
func Read(text string, wanted model.CurveAxis) (Curve, error) {
	if len(text) > MaxSize {
		return Curve{}, fmt.Errorf("it is larger than the limit of %d MB for a curve", MaxSize>>20)
	}
	t, err := splitTable(text)
	if err != nil {
		return Curve{}, err
	}
	level, rate, err := t.choose(wanted)
	if err != nil {
		return Curve{}, err
	}
	c := Curve{Axis: level.axis(), Columns: rate.String() + " against " + level.String()}
	if level.linear() {
		c.Notices = append(c.Notices, fmt.Sprintf("%s is converted to dB", level))
	}
	leftOut := t.footer
	for _, line := range t.rows {
		if missing.MatchString(line.cell(rate.index)) {
			leftOut = append(leftOut, line.number)
			continue
		}
		row, err := readRow(line, level, rate)
		if err != nil {
			return Curve{}, fmt.Errorf("line %d: %w", line.number, err)
		}
		c.Rows = append(c.Rows, row)
	}
	if slices.Sort(leftOut); len(leftOut) > 0 {
		c.Notices = append(c.Notices, fmt.Sprintf("left out, for want of an error rate: line %.60s", notation.Spans(leftOut)))
	}
	err = c.Smooth()
	return c, err
}

func readRow(l line, level, rate column) (row [2]float64, err error) {
	for i, c := range []column{level, rate} {
		var isNumber bool
		if row[i], isNumber = number(l.cell(c.index)); !isNumber {
			return row, fmt.Errorf("%.40q in %s is not a number", l.cell(c.index), c)
		}
	}
	if strings.HasSuffix(l.cell(level.index), "%") || strings.HasSuffix(strings.ToLower(l.cell(rate.index)), "db") {
		return row, fmt.Errorf("the units do not fit %s against %s; head the columns, as in SINR,PER", rate, level)
	}
	if level.linear() {
		if row[0] <= 0 {
			return row, fmt.Errorf("%g in %s is not a linear ratio", row[0], level)
		}
		row[0] = notation.Round(numeric.Log(row[0])*(10/math.Ln10), 12)
	}
	if rate.percent() && !strings.HasSuffix(l.cell(rate.index), "%") {
		row[1] = notation.Tidy(row[1] / 100)
	}
	switch {
	case row[1] > 1 && row[1] <= 100 && !rate.percent():
		return row, fmt.Errorf("the error rate %g is above 1; if the rates are percentages, head their column \"PER (%%)\"", row[1])
	case row[1] < 0 || row[1] > 1:
		return row, fmt.Errorf("the error rate %g is outside 0 to 1", row[1])
	}
	return row, nil
}

// Smooth puts the rows in rising dB, and makes the rate fall along them. Where it does
// not, neighbours get their mean, which is the nearest falling curve by least squares.
func (c *Curve) Smooth() error {
	if len(c.Rows) == 0 {
		return errors.New("it has no row with an error rate")
	}
	slices.SortFunc(c.Rows, func(a, b [2]float64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(b[1], a[1])) })
	c.Rows = slices.Compact(c.Rows)
	if err := c.poolRepeats(); err != nil {
		return err
	}
	first, last := c.Rows[0], c.Rows[len(c.Rows)-1]
	if last[1] > first[1] {
		return fmt.Errorf("the rate rises from %g at %g dB to %g at %g dB; give the share of packets that are lost, not of those that arrive", first[1], first[0], last[1], last[0])
	}
	changed, from := 0, 0.0
	for i, rate := range falling(c.Rows) {
		if rate != c.Rows[i][1] {
			if changed++; changed == 1 {
				from = c.Rows[i][0]
			}
			c.Rows[i][1] = rate
		}
	}
	if changed > 0 {
		c.Notices = append(c.Notices, fmt.Sprintf("the error rate is not monotone, so it is smoothed at %s, the first at %g dB", notation.Plural(changed, "row"), from))
	}
	return nil
}

// poolRepeats gives a level that was measured more than once the mean of its rates.
func (c *Curve) poolRepeats() error {
	var pooled model.ErrorCurve
	var repeated []float64
	for rest := c.Rows; len(rest) > 0; {
		level, run := rest[0][0], pool{}
		if len(rest) > 1 && rest[0][1] == 1 && rest[1] == [2]float64{level, 0} {
			return fmt.Errorf("the rate drops from 1 to 0 at %g dB; for a hard threshold, give --beta %[1]gdB", level)
		}
		for ; len(rest) > 0 && rest[0][0] == level; rest = rest[1:] {
			run = run.plus(pool{rest[0][1], 1})
		}
		if pooled = append(pooled, [2]float64{level, run.mean()}); run.rows > 1 {
			repeated = append(repeated, level)
		}
	}
	if len(repeated) > max(1, len(pooled)/3) {
		return fmt.Errorf("it seems to hold several curves, with more than one rate at %.40s dB; keep one", notation.List(repeated))
	}
	if c.Rows = pooled; repeated != nil {
		c.Notices = append(c.Notices, fmt.Sprintf("there is more than one rate at %.40s dB, so their mean is taken", notation.List(repeated)))
	}
	return nil
}

// pool is a run of rows that share one rate.
type pool struct {
	sum  float64
	rows int
}

func (p pool) plus(other pool) pool { return pool{p.sum + other.sum, p.rows + other.rows} }

func (p pool) mean() float64 {
	if p.rows == 1 {
		return p.sum
	}
	return notation.Tidy(p.sum / float64(p.rows))
}

// falling returns the isotonic regression of the rates, by pooling adjacent violators.
func falling(rows model.ErrorCurve) (rates []float64) {
	var pools []pool
	for _, row := range rows {
		next := pool{row[1], 1}
		for len(pools) > 0 && pools[len(pools)-1].mean() < next.mean() {
			next, pools = next.plus(pools[len(pools)-1]), pools[:len(pools)-1]
		}
		pools = append(pools, next)
	}
	for _, p := range pools {
		rates = append(rates, slices.Repeat([]float64{p.mean()}, p.rows)...)
	}
	return rates
}
