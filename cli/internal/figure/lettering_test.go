package figure

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"pgregory.net/rapid"

	. "github.com/irsapc/irsapc/internal/testkit"
)

// spelled writes what a label becomes, with italics in stars and scripts in brackets.
func spelled(label string) (text string) {
	for _, r := range typeset(label, lettering(10).Font).runs {
		if r.face.Font.Style == xfont.StyleItalic {
			r.text = "*" + r.text + "*"
		}
		switch {
		case r.at.Y < 0:
			r.text = "_[" + r.text + "]"
		case r.at.Y > 0:
			r.text = "^[" + r.text + "]"
		}
		text += r.text
	}
	return text
}

func TestFormulasAreTypeset(t *testing.T) {
	for label, want := range map[string]string{
		`$\Lambda_3$`:                       "Λ_[3]",
		`IRSA, $\Lambda(x)=0.5x^{12}$ only`: "IRSA, Λ(*x*) = 0.5*x*^[12] only",
		`$10^{-5}$`:                         "10^[−5]",
		`$ \beta = -1.5\,\text{dB} $`:       "*β* = −1.5 dB",
		`$E_b/N_0$ and $P_{\rm avg}$`:       "*E*_[*b*]/*N*_[0] and *P*_[avg]",
		`$\frac{2}{5}$, $a-b$`:              "2/5, *a* − *b*",
		`$5 for $\delta$`:                   "$5 for *δ*",
	} {
		if got := spelled(label); got != want {
			t.Errorf("%s is set as %s, want %s", label, got, want)
		}
	}
	if both := typeset("$\\Lambda_1^2$", lettering(10).Font).runs; both[1].at.X != both[2].at.X {
		t.Errorf("the scripts are not stacked: %+v", both)
	}
}

func TestOtherTextStaysText(t *testing.T) {
	for _, label := range []string{
		"run_1^2", `\Lambda_3`, "costs $5 or $6", "$5-$6", "US$ and AU$", "$", "$$", `$\nosuch_3$`, "$x^$", "${x$", "$x}$", `$\frac{a+b}{c}$`, "50% <b>&amp;</b>",
	} {
		if got := spelled(label); got != label {
			t.Errorf("%s is set as %s", label, got)
		}
	}
}

func TestTheFontHasEverySymbol(t *testing.T) {
	face := font.DefaultCache.Lookup(lettering(10).Font, 10)
	all := maps.Clone(symbols)
	maps.Copy(all, accents)
	for command, symbol := range all {
		for _, r := range symbol {
			if Must(face.Face.GlyphIndex(new(sfnt.Buffer), r))(t) == 0 {
				t.Errorf("%s has no glyph", command)
			}
		}
	}
}

func TestWrappingLosesNothing(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"$", "{", "}", "_", "^", " ", " ", "word", "Λ", `\`, `\text`, `\bar`, `\frac`, `$\Lambda_3 = 1$`, "7"})
	Check(t, func(t *rapid.T) {
		label, style := strings.Join(rapid.SliceOfN(pieces, 0, 16).Draw(t, "label"), ""), lettering(8)
		lines := wrap(label, style, 60)
		if got, want := strings.ReplaceAll(strings.Join(lines, ""), " ", ""), strings.ReplaceAll(label, " ", ""); got != want {
			t.Fatalf("%q is wrapped as %q", label, lines)
		}
	})
	got := fmt.Sprintf("%q", wrap(`three levels, $\Lambda_3 = 0.28$ unbreakablewordsmustbreak`, lettering(8), 60))
	if want := `["three levels," "$\\Lambda_3 = 0.28$" "unbreakablewor" "dsmustbreak"]`; got != want {
		t.Errorf("the lines are %s, want %s", got, want)
	}
}
