package figure

import (
	"strings"
	"testing"
)

func svg(t *testing.T, panel Panel) string {
	data, err := Figure{panel}.Render("svg")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestEveryPointIsMarkedUnlessCutOff(t *testing.T) {
	panel := Panel{Square: true, Series: []Series{{Style: Specks, X: []float64{-1, 0, 1}, Y: []float64{-1, 0.5, 1}}}}
	if n := strings.Count(svg(t, panel), "fill:#0072B2"); n != 3 {
		t.Errorf("%d of 3 points are marked", n)
	}
	panel.Square, panel.YLimits.Low = false, new(0.4)
	if n := strings.Count(svg(t, panel), "fill:#0072B2"); n != 2 {
		t.Errorf("%d points are marked above the cut, want 2", n)
	}
}

func TestALogAxisReachesTheUpperEndOfNoLoss(t *testing.T) {
	text := svg(t, Panel{LogY: true, Series: []Series{{Style: Marked, X: []float64{1, 2}, Y: []float64{0, 0.5}, Low: []float64{0, 0.4}, High: []float64{3e-5, 0.6}}}})
	if !strings.Contains(text, ">−5<") || strings.Contains(text, ">−6<") {
		t.Errorf("the axis does not start at 10⁻⁵: %s", text)
	}
}
