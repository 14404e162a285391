package figure

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-fonts/liberation/liberationsansitalic"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas draws on a PDF page with an embedded Unicode font. Gonum's own PDF
// canvas has only Windows-1252, in which there are no Greek letters.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
}

func newPDF(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.AddPage()
	doc.SetLineCapStyle("butt")
	doc.SetLineJoinStyle("round")
	return &pdfCanvas{doc, width, height}
}

// op writes operators of the page's content stream, whose coordinates are those of vg.
func (c *pdfCanvas) op(format string, args ...any) { c.doc.RawWriteStr(fmt.Sprintf(format, args...)) }

func (c *pdfCanvas) Size() (vg.Length, vg.Length) { return c.width, c.height }
func (c *pdfCanvas) Push()                        { c.op("q") }
func (c *pdfCanvas) Pop()                         { c.op("Q") }
func (c *pdfCanvas) SetLineWidth(w vg.Length)     { c.op("%.2f w", w) }
func (c *pdfCanvas) Translate(by vg.Point)        { c.op("1 0 0 1 %.2f %.2f cm", by.X, by.Y) }
func (c *pdfCanvas) Scale(x, y float64)           { c.op("%f 0 0 %f 0 0 cm", x, y) }
func (c *pdfCanvas) Stroke(p vg.Path)             { c.path(p, "S") }
func (c *pdfCanvas) Fill(p vg.Path)               { c.path(p, "f") }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.op("%.2f %.2f d", pattern, offset)
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.op("%f %f %f %f 0 0 cm", cos, sin, -sin, cos)
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	r, g, b, _ := colour.RGBA()
	rgb := fmt.Sprintf("%.3f %.3f %.3f", float64(r)/0xffff, float64(g)/0xffff, float64(b)/0xffff)
	c.op("%s rg %s RG", rgb, rgb)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	style, outlines := "", liberationsansregular.TTF
	if face.Font.Style == xfont.StyleItalic {
		style, outlines = "I", liberationsansitalic.TTF
	}
	c.doc.AddUTF8FontFromBytes("LiberationSans", style, outlines) // only the first time counts
	c.doc.SetFont("LiberationSans", style, face.Font.Size.Points())
	c.doc.Text(at.X.Points(), (c.height - at.Y).Points(), text)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("figures hold no images")
}

func (c *pdfCanvas) path(p vg.Path, paint string) {
	for _, part := range p {
		switch part.Type {
		case vg.MoveComp:
			c.op("%.2f %.2f m", part.Pos.X, part.Pos.Y)
		case vg.LineComp:
			c.op("%.2f %.2f l", part.Pos.X, part.Pos.Y)
		case vg.CloseComp:
			c.op("h")
		case vg.ArcComp: // only the small round marks, for which a polygon does
			const sides = 24
			for i := range sides + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/sides)
				c.op("%.2f %.2f l", part.Pos.X+part.Radius*vg.Length(cos), part.Pos.Y+part.Radius*vg.Length(sin))
			}
		default:
			c.doc.SetErrorf("figures hold no Bézier curves")
		}
	}
	c.op("%s", paint)
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var out bytes.Buffer
	if err := c.doc.Output(&out); err != nil {
		return 0, err
	}
	return out.WriteTo(w)
}
