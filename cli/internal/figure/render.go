package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	margin     = 8 * vg.Millimeter / 3
	rowHeight  = 13 * vg.Inch / 72
	swatch     = 24 * vg.Inch / 72
	panelWidth = 4.6 * vg.Inch
	panelHigh  = 3.3 * vg.Inch
)

func lettering(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// Render returns the figure in one of Formats, or as "csv".
func (f Figure) Render(format string) ([]byte, error) {
	if format == "csv" {
		return f.CSV()
	}
	each, high := panelWidth, panelHigh
	if f[0].Square {
		each = panelHigh
	}
	key := newLegend(f)
	width := max(each*vg.Length(len(f)), key.columnWidth) + 2*margin
	key.columns = max(min(int((width-2*margin)/max(key.columnWidth, 1)), len(key.entries)), 1)
	height := high + key.height() + 2*margin

	var canvas vg.CanvasWriterTo
	switch format {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}
	case "svg":
		canvas = vgsvg.New(width, height)
	case "pdf":
		canvas = newPDF(width, height)
	default:
		return nil, fmt.Errorf("%q is not a format for plots", format)
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	for i, panel := range f {
		p := panel.plot()
		corner := vg.Point{X: (width-each*vg.Length(len(f)))/2 + each*vg.Length(i), Y: margin + key.height()}
		area := draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: each - margin, Y: high})}}
		if panel.Square {
			size := p.DataCanvas(area).Size()
			area = draw.Crop(area, 0, min(size.Y-size.X, 0), 0, min(size.X-size.Y, 0))
		}
		p.Draw(area)
	}
	key.draw(whole)
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}

// legend has a strip of its own below the panels, so it never covers data.
type legend struct {
	entries     []Series
	columns     int
	columnWidth vg.Length
}

func newLegend(f Figure) *legend {
	l, unseen := &legend{}, false
	add := func(s Series) {
		if s.Label != "" && !slices.ContainsFunc(l.entries, func(e Series) bool { return e.Label == s.Label && e.Hue == s.Hue }) {
			l.entries = append(l.entries, s)
			l.columnWidth = max(l.columnWidth, swatch+2*margin+lettering(9).Width(drawable(s.Label)))
		}
	}
	for _, panel := range f {
		for _, s := range panel.Series {
			add(s)
			unseen = unseen || panel.LogY && s.Low != nil && slices.Contains(s.Y, 0)
		}
	}
	if unseen {
		add(Series{Label: "none lost: upper end", Hue: -1, Style: upperEnd})
	}
	return l
}

func (l *legend) rows() int { return (len(l.entries) + l.columns - 1) / l.columns }

func (l *legend) height() vg.Length { return vg.Length(l.rows())*rowHeight + margin/2 }

func (l *legend) draw(c draw.Canvas) {
	rows, style := max(l.rows(), 1), lettering(9)
	style.YAlign = text.YCenter
	left := c.Center().X - l.columnWidth*vg.Length((len(l.entries)+rows-1)/rows)/2 + margin
	for i, s := range l.entries {
		at := vg.Point{X: left + l.columnWidth*vg.Length(i/rows), Y: margin + rowHeight*(vg.Length(rows-i%rows)-0.5)}
		if s.Style <= Marked {
			c.StrokeLine2(s.line(), at.X, at.Y, at.X+swatch, at.Y)
		}
		if s.Style == upperEnd {
			s.triangle(c, at.Add(vg.Point{X: swatch / 2, Y: 2}))
		} else if s.Style >= Marked {
			mark := s.mark()
			mark.Radius = max(mark.Radius, 2)
			c.DrawGlyph(mark, at.Add(vg.Point{X: swatch / 2}))
		}
		c.FillText(style, at.Add(vg.Point{X: swatch + margin/2, Y: 1}), drawable(s.Label))
	}
}
