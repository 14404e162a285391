package notation_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/internal/notation"
	. "github.com/irsapc/irsapc/internal/testkit"
)

func pick(t *rapid.T, choices ...string) string {
	return rapid.SampledFrom(choices).Draw(t, "spelling")
}

var raised = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹", "-", "⁻")

// spellThousandths writes n/1000.
func spellThousandths(t *rapid.T, n int) string {
	v := float64(n) / 1000
	return pick(t, fmt.Sprint(v), fmt.Sprintf("%.3f", v), fmt.Sprintf("%.6E", v), fmt.Sprintf("%d/1000", n), fmt.Sprintf(`\frac{%d}{1000}`, n), fmt.Sprintf("%de-3", n),
		fmt.Sprintf("%d×10⁻³", n), fmt.Sprintf(`%d \cdot 10^{-3}`, n), fmt.Sprintf("np.float64(%v)", v))
}

// spellList returns the items with one kind of separator and bracket, and a unit for them all.
func spellList(t *rapid.T, items []string, unit string) string {
	separator, frame := pick(t, ", ", " ", "; ", "\t", ",\n ", "\u00a0", " & "), pick(t, "%s", "[%s]", "(%s)", `$\{%s\}$`, "np.array([%s])", "P = [%s]", "“%s”")
	if rapid.Bool().Draw(t, "unit on each") {
		return fmt.Sprintf(frame, strings.Join(items, unit+separator)+unit)
	}
	if rapid.Bool().Draw(t, "unit inside") {
		return fmt.Sprintf(frame, strings.Join(items, separator)+unit)
	}
	return fmt.Sprintf(frame, strings.Join(items, separator)) + unit + pick(t, "", ";", " \n")
}

func TestListsReadBackFromAnySpelling(t *testing.T) {
	Check(t, func(t *rapid.T) {
		var linear, percent, decibels []string
		var want, wantRatios []float64
		for _, n := range rapid.SliceOfN(rapid.IntRange(1, 30_000), 1, 8).Draw(t, "thousandths") {
			level := float64(n/100-150) / 10
			want, wantRatios = append(want, float64(n)/1000), append(wantRatios, math.Pow(10, level/10))
			linear, percent = append(linear, spellThousandths(t, n)), append(percent, fmt.Sprint(float64(n)/10))
			decibels = append(decibels, strings.Replace(fmt.Sprint(level), "-", pick(t, "-", "−", "–"), 1))
		}
		for _, text := range []string{spellList(t, linear, ""), spellList(t, percent, pick(t, "%", " %", `\%`)), notation.List(want)} {
			if got, err := notation.Numbers(text); err != nil || !slices.Equal(got, want) {
				t.Fatalf("%q gives %v, %v", text, got, err)
			}
		}
		text := spellList(t, decibels, pick(t, "dB", " dB", " DB", `\,\mathrm{dB}`))
		if got, err := notation.Ratios(text); err != nil || !slices.EqualFunc(got, wantRatios, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-13 }) {
			t.Fatalf("%q gives %v, %v", text, got, err)
		}
	})
}

func TestPolynomialsReadBackFromAnySpelling(t *testing.T) {
	Check(t, func(t *rapid.T) {
		want, terms, pairs := map[int]float64{}, []string{}, []string{}
		for _, degree := range rapid.SliceOfNDistinct(rapid.IntRange(1, 64), 1, 6, rapid.ID).Draw(t, "degrees") {
			n, l := rapid.IntRange(1, 1000).Draw(t, "thousandths"), fmt.Sprint(degree)
			want[degree] = float64(n) / 1000
			terms = append(terms, spellThousandths(t, n)+pick(t, "", " ", "*", `\,`, ` \cdot `)+"x"+pick(t, "^"+l, "^{"+l+"}", ".^"+l, "**"+l, raised.Replace(l), l))
			pairs = append(pairs, pick(t, l, `"`+l+`"`)+pick(t, ":", ": ", " = ")+fmt.Sprint(want[degree]))
		}
		for _, text := range []string{pick(t, "", "Λ(x) = ", "@(x) ", "lambda x: ") + strings.Join(terms, pick(t, "+", " + ", " +\n")), "{" + strings.Join(pairs, pick(t, ",", ", ", "; ")) + "}"} {
			if got, err := notation.Degrees(text); err != nil || !maps.Equal(got, want) {
				t.Fatalf("%q gives %v, %v", text, got, err)
			}
		}
	})
}

func TestCountsReadBackFromAnySpelling(t *testing.T) {
	Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 999).Draw(t, "thousands")
		text := fmt.Sprintf(pick(t, "%d000", "%dk", "%d 000", "%d_000", "%d'000", "%d\u202f000", "%de3", "%d×10³", "%d000.0", "M = %d*10^3", "np.int64(%d000)"), n)
		if got, err := notation.Count(text); err != nil || got != uint64(1000*n) {
			t.Fatalf("%q gives %v, %v", text, got, err)
		}
	})
}
