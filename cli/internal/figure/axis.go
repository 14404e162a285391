package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// setAxis gives an axis a range of round numbers that holds the values.
func setAxis(axis *plot.Axis, values []float64, log, fromZero bool) {
	axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Padding, axis.Label.Padding = lettering(10).Font, lettering(9).Font, 0, 3
	if log {
		values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 })
	}
	if len(values) == 0 {
		values = []float64{0.1, 1}
	}
	low, high := slices.Min(values), slices.Max(values)
	var ticks []plot.Tick
	if log {
		axis.Min, axis.Max = max(low, high*1e-12)/1.3, high*1.3
		if fromZero { // whole decades, and at least one
			axis.Min = math.Pow10(int(math.Floor(math.Log10(min(axis.Min, high/9)))))
		}
		// The axis runs over the logarithms, since gonum's LogScale misplaces its label.
		if ticks = logTicks(axis.Min, axis.Max); axis.Max < 5*axis.Min {
			ticks = evenTicks(axis.Min, axis.Max, roundStep(axis.Max-axis.Min))
		}
		for i := range ticks {
			ticks[i].Value = math.Log10(ticks[i].Value)
		}
		axis.Min, axis.Max = math.Log10(axis.Min), math.Log10(axis.Max)
	} else {
		if fromZero || low > 0 && low < high/5 {
			low = min(low, 0)
		}
		if fromZero {
			high *= 1.02
		}
		if high-low <= 1e-9*high || high == low {
			low, high = max(low-0.1, 0), high+0.1
		}
		step := roundStep(high - low)
		axis.Min, axis.Max = math.Floor(2*low/step+1e-9)*step/2, math.Ceil(2*high/step-1e-9)*step/2
		ticks = evenTicks(axis.Min, axis.Max, step)
	}
	axis.Tick.Marker, axis.Tick.Label.Handler = plot.ConstantTicks(ticks), raised{axis.Tick.Label.Handler}
}

// roundStep returns the step of 1, 2 or 5 that cuts a range into about eight.
func roundStep(size float64) float64 {
	unit, multiples := math.Pow10(int(math.Floor(math.Log10(size/8)))), []float64{1, 2, 5, 10}
	return unit * multiples[max(slices.IndexFunc(multiples, func(m float64) bool { return m*unit*8.5 >= size }), 0)]
}

func evenTicks(low, high, step float64) (ticks []plot.Tick) {
	for n := math.Ceil(low/step - 1e-9); n*step <= high+1e-9*step; n++ {
		label := strconv.FormatFloat(n*step+0, 'f', max(-int(math.Floor(math.Log10(step)+1e-9)), 0), 64)
		ticks = append(ticks, plot.Tick{Value: min(max(n*step, low), high), Label: label})
	}
	return ticks
}

// raised is a text handler that sets what follows a caret as an exponent. The font
// has no superscript minus.
type raised struct{ text.Handler }

func (r raised) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	base, exponent, found := strings.Cut(label, "^")
	if style.Handler = r.Handler; found {
		small := style
		small.Font.Size, small.XAlign = 0.75*style.Font.Size, text.XLeft
		at.X += vg.Length(style.XAlign) * (style.Width(base) + small.Width(exponent))
		style.XAlign = text.XLeft
		r.Handler.Draw(c, exponent, small, at.Add(vg.Point{X: style.Width(base), Y: style.Font.Size / 3}))
	}
	r.Handler.Draw(c, base, style, at)
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	for exponent := int(math.Floor(math.Log10(low))); math.Pow10(exponent) <= high; exponent++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(exponent)}
			switch {
			case tick.Value < low || tick.Value > high:
				continue
			case low >= 0.005 && high/low < 200 && (digit == 1 || digit == 2 || digit == 5):
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			case digit == 1 && exponent == 0:
				tick.Label = "1"
			case digit == 1:
				tick.Label = "10^" + strings.Replace(strconv.Itoa(exponent), "-", "−", 1)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}
