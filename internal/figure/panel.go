package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart, without
// its yellow, which is faint on white. Marks differ too, for print in grey.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

var shapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}}

func (s Series) colour() color.Color {
	if s.Hue < 0 {
		return color.Gray{Y: 110}
	}
	return palette[s.Hue%len(palette)]
}

func (s Series) line() draw.LineStyle {
	return draw.LineStyle{Color: s.colour(), Width: 1.1, Dashes: map[Style][]vg.Length{Dashed: {5, 2.5}, Dotted: {1.2, 2}}[s.Style]}
}

func (s Series) mark() draw.GlyphStyle {
	radius := map[Style]vg.Length{Marked: 2, Marks: 3.5, Specks: 1.1}[s.Style]
	return draw.GlyphStyle{Color: s.colour(), Radius: radius, Shape: shapes[max(s.Hue, 0)%len(shapes)]}
}

func (panel Panel) plot() *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = drawable(panel.Title), panel.XLabel, panel.YLabel
	p.Title.TextStyle.Font, p.Title.Padding = lettering(10).Font, 4
	var xs, ys []float64
	for _, s := range panel.Series {
		xs, ys = append(xs, s.X...), append(append(ys, s.Y...), s.High...)
	}
	if panel.Square {
		xs = append(xs, ys...)
		ys = xs
	}
	setAxis(&p.X, xs, panel.LogX, false)
	if panel.YFrom > 0 {
		ys = []float64{panel.YFrom, slices.Max(ys)}
	}
	setAxis(&p.Y, ys, panel.LogY, !panel.Square && panel.YFrom == 0)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid, drawing(panel))
	return p
}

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
		ticks = logTicks(axis.Min, axis.Max)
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
		unit := math.Pow10(int(math.Floor(math.Log10((high - low) / 8))))
		multiples := []float64{1, 2, 5, 10}
		step := unit * multiples[max(slices.IndexFunc(multiples, func(m float64) bool { return m*unit*8.5 >= high-low }), 0)]
		axis.Min, axis.Max = math.Floor(2*low/step+1e-9)*step/2, math.Ceil(2*high/step-1e-9)*step/2
		for n := math.Ceil(axis.Min/step - 1e-9); n*step <= axis.Max+1e-9*step; n++ {
			label := strconv.FormatFloat(n*step+0, 'f', max(-int(math.Floor(math.Log10(step)+1e-9)), 0), 64)
			ticks = append(ticks, plot.Tick{Value: min(max(n*step, axis.Min), axis.Max), Label: label})
		}
	}
	axis.Tick.Marker, axis.Tick.Label.Handler = plot.ConstantTicks(ticks), raised{axis.Tick.Label.Handler}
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
			case low >= 0.005 && high/low < 200 && (digit == 1 || digit == 2 || digit == 5 || high/low < 4):
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			case digit == 1 && exponent == 0:
				tick.Label = "1"
			case digit == 1:
				tick.Label = "10^" + strings.Replace(strconv.Itoa(exponent), "-", "−", 1)
			}
			tick.Value = math.Log10(tick.Value)
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// drawing draws the series of a panel whose axes are set.
type drawing Panel

func (d drawing) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	at := func(x, y float64) vg.Point {
		if d.LogY {
			y = max(math.Log10(max(y, 0)), p.Y.Min-1)
		}
		if d.LogX {
			x = max(math.Log10(max(x, 0)), p.X.Min)
		}
		return vg.Point{X: toX(x), Y: toY(y)}
	}
	for _, s := range d.Series {
		order := make([]int, len(s.X))
		for i := range order {
			order[i] = i
		}
		if s.Style == Marked { // loads come in the order in which they were typed
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.X[a], s.X[b]) })
		}
		var line []vg.Point
		for n, i := range order {
			if d.LogY && s.Y[i] <= 0 && s.Low != nil {
				if top := at(s.X[i], s.High[i]); s.High[i] > 0 {
					c.StrokeLines(draw.LineStyle{Color: s.colour(), Width: 0.7},
						[]vg.Point{top, top.Add(vg.Point{X: -2.2}), top.Add(vg.Point{Y: -4}), top.Add(vg.Point{X: 2.2}), top})
				}
				continue
			}
			line = append(line, at(s.X[i], s.Y[i]))
			if s.Style < Marked || d.YFrom > 0 && s.Y[i] < d.YFrom || s.Style == Marked && n%(1+len(order)/45) != 0 {
				continue
			}
			if s.Low != nil {
				bar := []vg.Point{at(s.X[i], s.Low[i]), at(s.X[i], s.High[i])}
				c.StrokeLines(draw.LineStyle{Color: s.colour(), Width: 0.6}, c.ClipLinesY(bar)...)
			}
			c.DrawGlyph(s.mark(), line[len(line)-1])
			if s.Notes != nil {
				note(c, line[len(line)-1], s.Notes[i])
			}
		}
		if s.Style <= Marked && len(line) > 1 {
			c.StrokeLines(s.line(), c.ClipLinesY(line)...)
		} else if len(line) == 1 && s.Style < Marked {
			s.Style = Marked
			c.DrawGlyph(s.mark(), line[0])
		}
	}
}

// note writes below a point, on the side that has room.
func note(c draw.Canvas, at vg.Point, words string) {
	style := lettering(8)
	style.YAlign = text.YTop
	if at.X+style.Width(words)+4 > c.Max.X {
		style.XAlign = text.XRight
	} else {
		at.X += 4
	}
	c.FillText(style, at.Add(vg.Point{Y: -5}), words)
}
