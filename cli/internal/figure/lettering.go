package figure

import (
	"image/color"
	"math"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// fontSizes are those of axis labels and titles, and of ticks and the legend.
type fontSizes struct{ label, small vg.Length }

func lettering(size vg.Length) text.Style {
	return text.Style{
		Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: typesetter{text.Plain{Fonts: font.DefaultCache}},
	}
}

func setFont(style *text.Style, size vg.Length) {
	ours := lettering(size)
	style.Font, style.Handler = ours.Font, ours.Handler
}

// typesetter is a text handler that sets formulas between dollar signs, and all else as it is.
type typesetter struct{ text.Plain }

func (t typesetter) Box(line string, base font.Font) (width, height, depth vg.Length) {
	_, height, depth = t.Plain.Box("", base)
	return typeset(line, base).width, height, depth
}

func (t typesetter) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	if style.Rotation != 0 {
		c.Rotate(style.Rotation)
		sin, cos := math.Sincos(style.Rotation)
		at = vg.Point{X: at.Y*vg.Length(sin) + at.X*vg.Length(cos), Y: at.Y*vg.Length(cos) - at.X*vg.Length(sin)}
	}
	lines := t.Lines(label)
	at.Y += style.Height(label)*vg.Length(style.YAlign) - style.FontExtents().Ascent
	for i, line := range lines {
		set := typeset(line, style.Font)
		start := at.Add(vg.Point{X: vg.Length(style.XAlign) * set.width, Y: vg.Length(len(lines)-i) * style.Font.Size})
		for _, r := range set.runs {
			c.FillString(r.face, start.Add(r.at), r.text)
		}
	}
}

// run is text in one face, at its place in a line.
type run struct {
	text string
	face font.Face
	at   vg.Point
}

// galley is a line that is being set.
type galley struct {
	runs  []run
	width vg.Length
}

// pen is how the next letters are set.
type pen struct {
	font font.Font
	rise vg.Length
	// upright keeps the letters of a formula from being italic, and spaced keeps its spaces.
	upright, spaced bool
}

// write adds text at the end of the line, as part of the last run if it goes on from there.
func (g *galley) write(words string, p pen, italic bool) {
	if words == "" {
		return
	}
	if italic {
		p.font.Style = xfont.StyleItalic
	}
	next := run{words, font.DefaultCache.Lookup(p.font, p.font.Size), vg.Point{X: g.width, Y: p.rise}}
	if n := len(g.runs) - 1; n >= 0 {
		if last := g.runs[n]; last.face == next.face && last.at.Y == p.rise && last.end() == g.width {
			g.runs, next.text, next.at = g.runs[:n], last.text+words, last.at
		}
	}
	g.runs, g.width = append(g.runs, next), next.end()
}

func (r run) end() vg.Length { return r.at.X + r.face.Width(r.text) }

func typeset(line string, base font.Font) (g galley) {
	for {
		start, end := findFormula(line)
		g.write(line[:start], pen{font: base}, false)
		if start == end {
			return g
		}
		g.formula(line[start+1:end-1], pen{font: base})
		line = line[end:]
	}
}

// wrap breaks a label into lines of at most a width: at spaces where it can, and never within a formula.
func wrap(label string, style text.Style, width vg.Length) (lines []string) {
	for style.Width(label) > width {
		cut, space := 0, 0
		for _, next := range breaks(label) {
			if cut > 0 && style.Width(label[:next]) > width {
				break
			}
			if cut = next; strings.HasPrefix(label[next:], " ") {
				space = next
			}
		}
		if space > 0 {
			cut = space
		}
		if cut == len(label) {
			break
		}
		lines, label = append(lines, label[:cut]), strings.TrimLeft(label[cut:], " ")
	}
	return append(lines, label)
}

// breaks returns the offsets at which a line may end: after each formula, and after each other character.
func breaks(label string) (offsets []int) {
	for done := 0; done < len(label); {
		start, end := findFormula(label[done:])
		for i, r := range label[done : done+start] {
			offsets = append(offsets, done+i+len(string(r)))
		}
		if done += end; start < end {
			offsets = append(offsets, done)
		}
	}
	return offsets
}
