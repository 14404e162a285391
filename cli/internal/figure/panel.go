package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"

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

// triangle hangs from the upper end of an interval in which no loss was seen.
func (s Series) triangle(c draw.Canvas, top vg.Point) {
	c.StrokeLines(draw.LineStyle{Color: s.colour(), Width: 0.7},
		[]vg.Point{top, top.Add(vg.Point{X: -2.2}), top.Add(vg.Point{Y: -4}), top.Add(vg.Point{X: 2.2}), top})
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
				if s.High[i] > 0 {
					s.triangle(c, at(s.X[i], s.High[i]))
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
