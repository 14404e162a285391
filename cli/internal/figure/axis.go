package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// scale is the range of an axis.
type scale struct {
	low, high float64
	log       bool
}

// scales returns the ranges of a panel's axes: its limits, and otherwise round numbers that hold the series.
func (panel Panel) scales() (x, y scale) {
	var xs []float64
	for _, s := range panel.Series {
		xs = append(xs, s.X...)
	}
	ys := panel.heights()
	switch {
	case panel.Square:
		both := slices.Concat(xs, ys)
		return linearScale(both).within(panel.XLimits), linearScale(both).within(panel.YLimits)
	case panel.LogX:
		x = logScale(xs)
	default:
		x = linearScale(xs)
	}
	if panel.LogY {
		y = decades(ys)
	} else {
		y = roomyScale(slices.DeleteFunc(ys, func(v float64) bool { return !panel.YLimits.hold(v) }))
	}
	return x.within(panel.XLimits), y.within(panel.YLimits)
}

// heights returns the values that the y axis has to hold. A formula can fall without end, so on a
// logarithmic axis it counts only where there is no data, and then without its last plunge to 0.
func (panel Panel) heights() []float64 {
	var data, formulas []float64
	for _, s := range panel.Series {
		var values []float64
		for i, x := range s.X {
			if !panel.XLimits.hold(x) {
				continue
			}
			if values = append(values, s.Y[i]); s.High != nil {
				values = append(values, s.High[i])
			}
		}
		switch {
		case !panel.LogY:
			data = append(data, values...)
		case s.Role == Data:
			data = append(data, positive(values)...)
		case s.Role == Floor || len(s.X) < densePoints:
			formulas = append(formulas, positive(values)...)
		default:
			formulas = append(formulas, withoutPlunge(values)...)
		}
	}
	if len(data) > 0 {
		return data
	}
	return formulas
}

// densePoints tells a sampled curve from values that each matter.
const densePoints = 100

// withoutPlunge returns the range of a curve but for its lowest hundredth: at most six
// decades, and at least three if it falls to 0.
func withoutPlunge(values []float64) []float64 {
	above := slices.Sorted(slices.Values(positive(values)))
	if len(above) == 0 {
		return nil
	}
	low, high := above[min(len(values)/100, len(above)-1)], above[len(above)-1]
	if len(above) < len(values) {
		low = min(low, high/200)
	}
	return []float64{max(low, high/2e5), high}
}

func positive(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !(v > 0) })
}

func linearScale(values []float64) scale {
	if len(values) == 0 {
		return scale{0, 1, false}
	}
	low, high := slices.Min(values), slices.Max(values)
	if low > 0 && low < high/5 {
		low = 0
	}
	if high-low <= 1e-9*math.Abs(high) {
		room := 0.1 * max(math.Abs(high), 1)
		low, high = max(low-room, min(low, 0)), high+room
	}
	half := roundStep(high-low, 8) / 2
	return scale{math.Floor(low/half+1e-9) * half, math.Ceil(high/half-1e-9) * half, false}
}

// roomyScale keeps the values off the ends, unless that is 0. It starts there if that costs little room.
func roomyScale(values []float64) scale {
	if len(values) == 0 {
		return linearScale(nil)
	}
	low, high := slices.Min(values), slices.Max(values)
	room := 0.02 * (high - low)
	if low >= 0 && low < high/3 {
		return linearScale([]float64{0, high + room})
	}
	return linearScale([]float64{low - room, high + room})
}

func logScale(values []float64) scale {
	if values = positive(values); len(values) == 0 {
		return scale{0.1, 1, true}
	}
	high := slices.Max(values)
	return scale{max(slices.Min(values), high*1e-12) / 1.3, high * 1.3, true}
}

// decades returns a logarithmic scale that starts at a power of ten, and has at least one more.
func decades(values []float64) scale {
	s := logScale(values)
	s.low = math.Pow10(int(math.Floor(math.Log10(min(s.low, s.high/11)))))
	if top := math.Pow10(int(math.Ceil(math.Log10(s.high/1.3) - 1e-9))); top < 3*s.high {
		s.high = max(s.high/1.15, top)
	}
	return s
}

// within sets the ends that are given. The other end gives way if it is in the way.
func (s scale) within(limits Limits) scale {
	if limits.Low != nil {
		s.low = *limits.Low
	}
	if limits.High != nil {
		s.high = *limits.High
	}
	switch {
	case s.low < s.high:
	case limits.High == nil && s.log:
		s.high = 10 * s.low
	case limits.High == nil:
		s.high = s.low + max(math.Abs(s.low), 1)
	case s.log:
		s.low = s.high / 10
	default:
		s.low = s.high - max(math.Abs(s.high), 1)
	}
	return s
}

// place returns where a value lies, from 0 at the low end to 1 at the high end. On a
// logarithmic scale 0 lies far below, so that a line to it falls straight down.
func (s scale) place(v float64) float64 {
	if s.log {
		return max((math.Log(max(v, 0))-math.Log(s.low))/(math.Log(s.high)-math.Log(s.low)), -100)
	}
	return (v - s.low) / (s.high - s.low)
}

func (s scale) shows(v float64) bool { return s.place(v) > -1e-9 && s.place(v) < 1+1e-9 }

// apply gives an axis about so many labelled ticks at most. The axis runs over
// places rather than values, since gonum's LogScale misplaces its label.
func (s scale) apply(axis *plot.Axis, most int, fonts fontSizes) {
	setFont(&axis.Label.TextStyle, fonts.label)
	setFont(&axis.Tick.Label, fonts.small)
	axis.Min, axis.Max, axis.Padding, axis.Label.Padding, axis.Tick.Length = 0, 1, 0, 3, fonts.small/2
	most = max(most, 3)
	var ticks []plot.Tick
	if s.log && s.high >= 5*s.low {
		ticks = s.logTicks(most)
	} else {
		ticks = s.evenTicks(roundStep(s.high-s.low, min(most, 8)))
	}
	for i := range ticks {
		ticks[i].Value = min(max(s.place(ticks[i].Value), 0), 1)
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
}

// roundStep returns the step of 1, 2 or 5 that cuts a range into about so many parts.
func roundStep(size float64, parts int) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(size / float64(parts)))))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*unit*(float64(parts)+0.5) >= size {
			return multiple * unit
		}
	}
	return 10 * unit
}

func (s scale) evenTicks(step float64) (ticks []plot.Tick) {
	decimals := max(-int(math.Floor(math.Log10(step)+1e-9)), 0)
	first := math.Ceil(s.low/step - 1e-9)
	for n := range int(math.Floor(s.high/step+1e-9)-first) + 1 {
		value := (first + float64(n)) * step
		label := strconv.FormatFloat(math.Abs(value), 'f', decimals, 64)
		if value < 0 {
			label = "−" + label
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	return ticks
}

func (s scale) logTicks(most int) (ticks []plot.Tick) {
	first, last := int(math.Floor(math.Log10(s.low))), int(math.Ceil(math.Log10(s.high)))
	plain, labelEvery := s.low >= 0.005 && s.high <= 1e5 && s.high/s.low < 200, 1+(last-first-1)/most
	for exponent := first; exponent <= last; exponent++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(exponent)}
			switch {
			case !s.shows(tick.Value) || digit > 1 && labelEvery > 1:
				continue
			case plain && (digit == 1 || digit == 2 || digit == 5):
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			case digit == 1 && exponent%labelEvery == 0:
				tick.Label = "$10^{" + strconv.Itoa(exponent) + "}$"
			case s.high < 15*s.low && (digit == 2 || digit == 5):
				tick.Label = "$" + strconv.Itoa(digit) + `\cdot10^{` + strconv.Itoa(exponent) + "}$"
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}
