package figure

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/model"
)

// comparison has two simulations over theory that falls to 1e-13, and one floor.
func comparison() Figure {
	loss := Panel{Name: "loss", XLabel: "load", YLabel: "loss", LogY: true}
	for hue, name := range []string{"first", "second"} {
		loss.Series = append(loss.Series,
			Series{Label: name, Hue: hue, Style: Marked, X: []float64{0.2, 0.6, 1}, Y: []float64{3e-4, 0.1, 0.6}, Low: []float64{1e-7, 0.09, 0.5}, High: []float64{9e-4, 0.11, 0.7}},
			Series{Label: name + ", theory", Entry: "theory", Role: Theory, Hue: hue, Style: Dashed, X: []float64{0.4, 0.5, 1}, Y: []float64{0, 1e-13, 0.6}})
	}
	loss.Series = append(loss.Series, Series{Label: "first, floor", Entry: "floor", Role: Floor, Style: Dotted, X: []float64{0.2, 0.4}, Y: []float64{1e-9, 1e-3}})
	throughput := Panel{Name: "throughput", XLabel: "load", YLabel: "throughput", Series: []Series{{Label: "first", Style: Marked, X: []float64{0.2, 1}, Y: []float64{0.2, 0.4}}}}
	return Figure{throughput, loss}
}

func legendOf(look Look, f Figure) string {
	var items []string
	for _, s := range look.entries(look.apply(f)) {
		items = append(items, fmt.Sprint(s.Label, "/", s.Hue))
	}
	return strings.Join(items, " ")
}

func TestDataSetsALogAxis(t *testing.T) {
	if _, y := comparison()[1].scales(); y.low != 1e-4 || y.high != 1 {
		t.Errorf("the axis is %+v", y)
	}
	zoomed := Look{X: map[string]Limits{"": {Low: new(0.5)}}}.apply(comparison())
	if x, y := zoomed[1].scales(); x.low != 0.5 || y.low != 0.01 {
		t.Errorf("from load 0.5 the axes are %+v and %+v", x, y)
	}
}

func TestALinearAxisStartsAtZeroUnlessThatFlattensTheData(t *testing.T) {
	for lowest, want := range map[float64]scale{0.3: {0, 1.7, false}, 1.45: {1.44, 1.63, false}} {
		_, y := Panel{Series: []Series{{X: []float64{1, 2}, Y: []float64{lowest, 1.62}}}}.scales()
		Near(t, "the low end", y.low, want.low, 0.02)
		Near(t, "the high end", y.high, want.high, 0.03)
	}
}

func TestTheoryAloneDoesNotDragTheAxisDown(t *testing.T) {
	s := Series{Role: Theory, X: []float64{0.4, 0.5}, Y: []float64{0, 1e-13}}
	for i := 1.0; i <= 200; i++ {
		s.Add(0.5+i/400, i*i/50_000)
	}
	if _, y := (Panel{LogY: true, Series: []Series{s}}).scales(); y.low != 1e-5 {
		t.Errorf("the axis is %+v", y)
	}
	for i := range s.Y {
		s.Y[i] = math.Pow(s.Y[i], 5)
	}
	if _, y := (Panel{LogY: true, Series: []Series{s}}).scales(); y.low != 1e-6 {
		t.Errorf("under a curve that falls without end the axis is %+v", y)
	}
}

func TestAxesHoldTheDataAndKeepTheirLimits(t *testing.T) {
	Check(t, func(t *rapid.T) {
		value := rapid.Map(rapid.Float64Range(-9, 3), func(exponent float64) float64 { return math.Pow(10, exponent) })
		values := rapid.SliceOfN(value, 1, 4).Draw(t, "values")
		panel := Panel{LogX: rapid.Bool().Draw(t, "log x"), LogY: rapid.Bool().Draw(t, "log y"), Series: []Series{{X: values, Y: values}}}
		x, y := panel.scales()
		for _, v := range values {
			if !x.shows(v) || !y.shows(v) {
				t.Fatalf("%g is outside %+v or %+v", v, x, y)
			}
		}
		panel.XLimits.Low, panel.YLimits.High = new(value.Draw(t, "left")), new(value.Draw(t, "top"))
		if x, y = panel.scales(); x.low != *panel.XLimits.Low || y.high != *panel.YLimits.High || x.low >= x.high || y.low >= y.high {
			t.Fatalf("the axes are %+v and %+v", x, y)
		}
	})
}

func TestTheLegend(t *testing.T) {
	for want, look := range map[string]Look{
		"first/0 second/1 theory/-1 floor/0": {},
		"first/0 second/1 floor/0":           {NoTheory: true},
		"first/0 second/1 theory/-1":         {NoFloor: true},
		"first/0 second/1 DE/-1":             {Legend: []string{"first", "second", "DE", "floor"}, Y: map[string]Limits{"loss": {Low: new(0.01)}}},
		"A/0 DE/-1 floor/0":                  {Legend: []string{"A", "", "DE"}},
	} {
		if got := legendOf(look, comparison()); got != want {
			t.Errorf("%+v gives %s, want %s", look, got, want)
		}
	}
}

func TestWhatIsTurnedOffLeavesTheData(t *testing.T) {
	f := comparison()
	text := string(Must(Look{NoTheory: true, NoIntervals: true}.Render(f, "csv"))(t))
	if strings.Contains(text, "theory") || !strings.Contains(text, "first,load,loss,0.6,0.1,,\n") || !strings.Contains(text, `"first, floor"`) {
		t.Error(text)
	}
	if text := string(Must(f.Render("csv"))(t)); !strings.Contains(text, "0.6,0.1,0.09,0.11\n") || !strings.Contains(text, `"second, theory"`) {
		t.Errorf("the figure itself was changed: %s", text)
	}
}

func TestSizesAreExactInEveryFormat(t *testing.T) {
	look := Look{Size: Must(ParseSize("3.5 x 2.5 in"))(t), Title: `$\Lambda_3$ of $x$ & <y>`}
	f := comparison()[1:]
	if size := Must(png.DecodeConfig(bytes.NewReader(Must(look.Render(f, "png"))(t))))(t); size.Width != 2100 || size.Height != 1500 {
		t.Errorf("the PNG is %d by %d", size.Width, size.Height)
	}
	for format, parts := range map[string][]string{
		"svg": {`width="252pt" height="180pt"`, "'Liberation Sans',Arial,Helvetica,sans-serif", ">Λ<", ">3<", "italic", "&amp; &lt;y&gt;"},
		"pdf": {"/MediaBox [0 0 252.00 180.00]", "liberationsansI"},
	} {
		text := string(Must(look.Render(f, format))(t))
		for _, part := range parts {
			if !strings.Contains(text, part) {
				t.Errorf("the %s lacks %q", format, part)
			}
		}
	}
}

func TestAColumnStacksThePanelsAndHoldsALongLegend(t *testing.T) {
	look := Look{Size: presets["column"], Legend: []string{strings.Repeat("a long name ", 12)}}
	p := Must(look.layOut(comparison()))(t)
	if p.columns != 1 || p.size.X != 252 || p.legend.width() > 252 || len(p.legend.columns[0]) < 6 {
		t.Errorf("%d columns of panels in %v, and a legend of %v", p.columns, p.size, p.legend.columns)
	}
}

func TestWhatCannotBeDrawnNamesItsFlag(t *testing.T) {
	limits := func(panel, text string) map[string]Limits {
		return map[string]Limits{panel: Must(ParseLimits(text))(t)}
	}
	for want, look := range map[string]Look{
		"ylim: the panels throughput and loss show different": {Y: limits("", "0.1,1")},
		"ylim: the axis of loss is logarithmic":               {Y: limits("loss", "0,1")},
		`xlim: "exit" is not one of the panels`:               {X: limits("exit", "0,1")},
		"size: it leaves no room":                             {Size: Must(ParseSize("4x4cm"))(t)},
	} {
		_, err := look.Render(comparison(), "svg")
		if bad, found := errors.AsType[*model.InputError](err); !found || !strings.HasPrefix(bad.Field+": "+bad.Reason, want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestReadingLimitsAndSizes(t *testing.T) {
	for text, want := range map[string][2]float64{"0,2": {0, 2}, "[1e-6 1]": {1e-6, 1}, "10^-3 : 1": {1e-3, 1}, "(None, 2)": {-1, 2}, "0.5,Inf": {0.5, -1}, "auto,": {-1, -1}} {
		limits, got := Must(ParseLimits(text))(t), [2]float64{-1, -1}
		for i, end := range []*float64{limits.Low, limits.High} {
			if end != nil {
				got[i] = *end
			}
		}
		if got != want {
			t.Errorf("%s is read as %v", text, got)
		}
	}
	for _, text := range []string{"", "1", "0,5,1", "2,1", "1,1", "a,b", "0,1e300"} {
		if limits, err := ParseLimits(text); err == nil {
			t.Errorf("%q is read as %+v", text, limits)
		}
	}
	for text, want := range map[string]Size{"Column": {252, 0}, "2.54e0cm": {}, "127mm": {360, 0}, "5in×180pt": {360, 180}, "3.5x2": {}, "3inx2": {}, "1in": {}, "800x600px": {}} {
		if got, err := ParseSize(text); (err != nil) != (want == Size{}) || err == nil && math.Abs(float64(got.Width-want.Width)+float64(got.Height-want.Height)) > 1e-9 {
			t.Errorf("%s is read as %v, %v", text, got, err)
		}
	}
}
