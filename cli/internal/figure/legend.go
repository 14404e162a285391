package figure

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// entries returns what the legend shows: the series with names of their own, and then the shared
// entries, which are grey if they stand for several colours. A formula that stays below the axis gets none.
func (f Figure) entries() []Series {
	var own, shared []Series
	noneLost := false
	for _, panel := range f {
		_, y := panel.scales()
		for _, s := range panel.Series {
			if len(s.X) == 0 || s.Role != Data && s.Entry != "" && slices.Max(s.Y) < y.low {
				continue
			}
			noneLost = noneLost || panel.LogY && s.Low != nil && slices.Contains(s.Y, 0)
			if s.Entry == "" {
				if s.Label != "" && !slices.ContainsFunc(own, func(e Series) bool { return e.Label == s.Label && e.Hue == s.Hue }) {
					own = append(own, s)
				}
				continue
			}
			s.Label = s.Entry
			if i := slices.IndexFunc(shared, func(e Series) bool { return e.Label == s.Label }); i < 0 {
				shared = append(shared, s)
			} else if shared[i].Hue != s.Hue {
				shared[i].Hue = -1
			}
		}
	}
	if noneLost {
		shared = append(shared, Series{Label: "none lost: 95% upper limit", Hue: -1, Style: upperEnd})
	}
	return append(own, shared...)
}

// legend has a strip of its own below the panels, so it never covers data.
type legend struct {
	style   text.Style
	columns [][]legendLine
}

// legendLine is a line of text. The first of an entry has its series.
type legendLine struct {
	text   string
	series *Series
}

// newLegend sets the entries in as many columns as fit a width.
func newLegend(entries []Series, fontSize, width vg.Length) legend {
	l := legend{style: lettering(fontSize)}
	l.style.YAlign = text.YCenter
	for rows := 1; rows <= len(entries); rows++ {
		l.columns = nil
		for column := range slices.Chunk(entries, rows) {
			l.columns = append(l.columns, l.lines(column, width))
		}
		if l.width() <= width {
			break
		}
	}
	return l
}

func (l legend) lines(entries []Series, width vg.Length) (lines []legendLine) {
	for _, s := range entries {
		series := &s
		for _, words := range wrap(drawable(s.Label), l.style, width-l.indent()) {
			lines, series = append(lines, legendLine{words, series}), nil
		}
	}
	return lines
}

func (l legend) swatch() vg.Length    { return 2.3 * l.style.Font.Size }
func (l legend) indent() vg.Length    { return l.swatch() + l.style.Font.Size/2 }
func (l legend) gutter() vg.Length    { return 1.3 * l.style.Font.Size }
func (l legend) rowHeight() vg.Length { return 1.4 * l.style.Font.Size }

func (l legend) columnWidth(column []legendLine) (widest vg.Length) {
	for _, line := range column {
		widest = max(widest, l.style.Width(line.text))
	}
	return l.indent() + widest
}

func (l legend) width() vg.Length {
	width := -l.gutter()
	for _, column := range l.columns {
		width += l.gutter() + l.columnWidth(column)
	}
	return width
}

// height includes a gap above the first row.
func (l legend) height() (height vg.Length) {
	for _, column := range l.columns {
		height = max(height, (vg.Length(len(column))+0.4)*l.rowHeight())
	}
	return height
}

// draw centres the legend at the bottom of c.
func (l legend) draw(c draw.Canvas) {
	left := c.Center().X - l.width()/2
	for _, column := range l.columns {
		for row, line := range column {
			at := vg.Point{X: left, Y: c.Min.Y + l.height() - (vg.Length(row)+0.9)*l.rowHeight()}
			if line.series != nil {
				l.drawSwatch(c, *line.series, at)
			}
			c.FillText(l.style, at.Add(vg.Point{X: l.indent(), Y: 1}), line.text)
		}
		left += l.columnWidth(column) + l.gutter()
	}
}

func (l legend) drawSwatch(c draw.Canvas, s Series, at vg.Point) {
	middle := at.Add(vg.Point{X: l.swatch() / 2})
	if s.Style <= Marked {
		c.StrokeLine2(s.line(), at.X, at.Y, at.X+l.swatch(), at.Y)
	}
	if s.Style == upperEnd {
		s.triangle(c, middle.Add(vg.Point{Y: 2}))
	} else if s.Style >= Marked {
		mark := s.mark()
		mark.Radius = max(mark.Radius, 2)
		c.DrawGlyph(mark, middle)
	}
}
