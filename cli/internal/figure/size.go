package figure

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// Size is that of a whole figure. With no Height, the panels and the legend get what they
// need. With no Width either, the panels stand side by side at a size for the screen.
type Size struct{ Width, Height vg.Length }

// presets are the widths of one column and of both, in a journal of two columns.
var presets = map[string]Size{"column": {Width: 3.5 * vg.Inch}, "page": {Width: 7.16 * vg.Inch}}

var units = map[string]vg.Length{"in": vg.Inch, "cm": vg.Centimeter, "mm": vg.Millimeter, "pt": 1}

var sizePattern = regexp.MustCompile(`^(\d*\.?\d+) ?([a-z]{2})?(?: ?[x×] ?(\d*\.?\d+) ?([a-z]{2})?)?$`)

const (
	leastSide = 4 * vg.Centimeter
	mostSide  = 100 * vg.Centimeter
)

// ParseSize reads "column", "page", a width such as "8.9cm", or a width and height such as "3.5x2.6in".
func ParseSize(text string) (size Size, err error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if preset, found := presets[text]; found {
		return preset, nil
	}
	parts := sizePattern.FindStringSubmatch(text)
	if parts == nil {
		return size, fmt.Errorf("%.40q is not column, page, a width such as 8.9cm, or a width and height such as 3.5x2.6in", text)
	}
	if parts[2] == "" { // a unit at the end covers both
		parts[2] = parts[4]
	}
	if size.Width, err = parseSide(parts[1], parts[2]); err == nil && parts[3] != "" {
		size.Height, err = parseSide(parts[3], parts[4])
	}
	return size, err
}

func parseSide(number, unit string) (vg.Length, error) {
	if units[unit] == 0 {
		return 0, fmt.Errorf("%.40s needs one of the units in, cm, mm or pt", number)
	}
	value, err := strconv.ParseFloat(number, 64)
	side := vg.Length(value) * units[unit]
	if err != nil || side < leastSide-0.01 || side > mostSide+0.01 {
		return 0, fmt.Errorf("%.40s%s is not between 4cm and 100cm", number, unit)
	}
	return side, nil
}

// fonts returns the lettering for a figure of this size, which is printed without scaling.
func (s Size) fonts() fontSizes {
	if s.Width > 0 && s.Width <= presets["page"].Width {
		return fontSizes{label: 8.5, small: 8}
	}
	return fontSizes{label: 10, small: 9}
}

// dpi is what journals ask of line art, as far as that leaves a PNG of a modest size.
func (s Size) dpi(longestSide vg.Length) int {
	if s.Width == 0 {
		return 200
	}
	return min(600, int(4400*vg.Inch/longestSide))
}

// shape is the height of a panel over its width, where there is a choice.
func (f Figure) shape() vg.Length {
	if f[0].Square {
		return 0.97
	}
	return 0.72
}

// screenWidth is that of the panels side by side when no size is given.
func (f Figure) screenWidth() vg.Length {
	return vg.Length(len(f)) * 3.3 * vg.Inch / f.shape()
}

// grid returns the number of panels in a row, and the size of each, for an area whose height may be 0 for any.
func (f Figure) grid(area vg.Point) (columns int, each vg.Point) {
	cell := func(columns int) vg.Point {
		rows := (len(f) + columns - 1) / columns
		return vg.Point{X: area.X / vg.Length(columns), Y: area.Y / vg.Length(rows)}
	}
	if area.Y == 0 {
		const leastWidth = 2.2 * vg.Inch
		columns = max(min(len(f), int(area.X/leastWidth)), 1)
		return columns, vg.Point{X: cell(columns).X, Y: cell(columns).X * f.shape()}
	}
	misfit := func(size vg.Point) float64 { return math.Abs(math.Log(float64(size.Y / size.X / f.shape()))) }
	columns = 1
	for n := 2; n <= len(f); n++ {
		if misfit(cell(n)) < misfit(cell(columns)) {
			columns = n
		}
	}
	return columns, cell(columns)
}
