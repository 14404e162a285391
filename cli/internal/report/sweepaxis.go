package report

import (
	"math"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
)

// Values has the value of each axis, by its name.
type Values map[string]float64

// Axis is what one --sweep varies. Its values are those that its flag takes as bare numbers.
type Axis struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
	// Unit is "dB" if the values are so. ShowDB tells that they are ratios, but were given in dB.
	Unit   string `json:"unit,omitempty"`
	ShowDB bool   `json:"show_db,omitempty"`
}

// Flag returns the name as flags are spelt.
func (a Axis) Flag() string { return strings.ReplaceAll(a.Name, "_", "-") }

// position returns a value in the unit in which it was given.
func (a Axis) position(value float64) float64 {
	if a.ShowDB {
		return math.Round(1e10*math.Log10(value))/1e9 + 0 // adding 0 turns −0 into 0
	}
	return value
}

func (a Axis) inDB() bool { return a.ShowDB || a.Unit != "" }

// Show writes a value as it was given.
func (a Axis) Show(value float64) string {
	if a.inDB() {
		return notation.Decimal(a.position(value)) + "dB"
	}
	return notation.Decimal(value)
}

// Axes span a grid.
type Axes []Axis

// Cases returns every combination of the values. The last axis changes fastest.
func (axes Axes) Cases() []Values {
	cases := make([]Values, axes.Size())
	for i := range cases {
		cases[i] = Values{}
		rest := i
		for _, axis := range slices.Backward(axes) {
			cases[i][axis.Name], rest = axis.Values[rest%len(axis.Values)], rest/len(axis.Values)
		}
	}
	return cases
}

// Size returns the number of cases, or some number above MaxCases.
func (axes Axes) Size() int {
	size := 1
	for _, axis := range axes {
		size = min(size*len(axis.Values), MaxCases+1)
	}
	return size
}

// Index returns the place of some values among the Cases, or −1.
func (axes Axes) Index(values Values) (index int) {
	for _, axis := range axes {
		value, found := values[axis.Name]
		i := slices.Index(axis.Values, value)
		if !found || i < 0 {
			return -1
		}
		index = index*len(axis.Values) + i
	}
	return index
}

// Label names a case: "beta=2, noise=-10dB".
func (axes Axes) Label(values Values) string {
	var parts []string
	for _, axis := range axes {
		parts = append(parts, axis.Name+"="+axis.Show(values[axis.Name]))
	}
	return join(parts...)
}

// quantities has the title of an axis and its symbol, for the flags whose own names would not do in a paper.
var quantities = map[string]struct{ title, symbol string }{
	"beta": {"Capture threshold β", "β"}, "snr": {"SNR of the weakest level", "SNR"}, "path-loss": {"Path-loss exponent α", "α"},
	"slots": {"Slots in a frame", "slots"}, "residual": {"Residue of a cancelled replica", "residue"}, "erasure": {"Erasure probability", "erasure"},
	"load": {"Load g (users per slot)", "load"}, "min-gain": {"Gain of the farthest user", "least gain"}, "max-degree": {"Highest degree", "highest degree"},
	"max-iterations": {"Cap on iterations", "iterations"}, "max-avg-power": {"Budget of average power", "budget"}, "max-peak-power": {"Limit on peak power", "peak power"},
}

func (a Axis) quantity() (title, symbol string) {
	if known, found := quantities[a.Flag()]; found {
		return known.title, known.symbol
	}
	switch word := strings.TrimRight(a.Flag(), "-0123456789"); word {
	case "delta":
		symbol = `$\delta_` + a.Name[len(a.Name)-1:] + "$"
		return "Share " + symbol, symbol
	case "power":
		symbol = "$P_" + a.Name[len(a.Name)-1:] + "$"
		return "Power " + symbol, symbol
	}
	symbol = strings.ReplaceAll(a.Flag(), "-", " ")
	letters := []rune(symbol)
	return strings.ToUpper(string(letters[0])) + string(letters[1:]), symbol
}

func (a Axis) title() string {
	title, _ := a.quantity()
	if a.inDB() {
		return title + " (dB)"
	}
	return title
}

// isGeometric reports whether the values span decades, and crowd at the low end of a linear axis.
func (a Axis) isGeometric() bool {
	values := slices.Sorted(slices.Values(a.Values))
	low, middle, high := values[0], values[(len(values)-1)/2], values[len(values)-1]
	return !a.inDB() && low > 0 && high >= 10*low && middle < (math.Sqrt(low*high)+(low+high)/2)/2
}

// legend names a case in a plot.
func (axes Axes) legend(values Values) string {
	var parts []string
	for _, axis := range axes {
		_, symbol := axis.quantity()
		parts = append(parts, symbol+" = "+strings.Replace(axis.Show(values[axis.Name]), "dB", " dB", 1))
	}
	return join(parts...)
}
