package patterns

import (
	"math"
	"testing"

	"github.com/irsapc/irsapc/internal/asymptotic"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/model"
)

func TestIndependentLevelsAreMultinomial(t *testing.T) {
	want := map[[2]int]float64{{1, 0}: 0.2, {0, 1}: 0.3, {2, 0}: 0.08, {1, 1}: 0.24, {0, 2}: 0.18}
	d := Independent(model.Degrees{1: 0.5, 2: 0.5}, []float64{4, 1}, []float64{0.4, 0.6})
	for _, p := range d.Mix {
		Near(t, "share", p.Share, want[[2]int(p.Counts)], 1e-15)
	}
}

func TestCandidatesAreEveryOtherPatternWhileTheyAreFew(t *testing.T) {
	d := Design{Powers: []float64{6, 2, 1}, Mix: asymptotic.PatternMix{{Counts: []int{1, 1, 0}, Share: 1}}}
	if n := len(Problem{Degrees: []int{2, 3}}.candidates(d)); n != 6+10-1 {
		t.Errorf("%d candidates", n)
	}
	d = Design{Powers: make([]float64, 8)}
	if n := len(Problem{Degrees: []int{2, 3, 64}}.candidates(d)); n != 36+120+8 {
		t.Errorf("%d candidates on eight levels", n)
	}
}

func TestEveryPatternThatPruningKeepsGainsATenthOfAPerCent(t *testing.T) {
	p := Problem{Scenario: Scheme("irsa"), Degrees: []int{2, 3, 4, 5}, Budget: math.Inf(1)}
	e := Effort{Detail: asymptotic.SearchDetail, Rounds: 30, Radius: 0.05, LeastGain: 1e-5}
	whole := Must(p.Improve(t.Context(), Independent(model.Degrees{2: 0.5, 4: 0.5}, []float64{4, 1}, []float64{0.4, 0.6}), e))(t)
	pruned := Must(p.Prune(t.Context(), whole, e))(t)
	if dropped := float64(len(whole.Mix) - len(pruned.Mix)); pruned.Figure < whole.Figure*(1-leastWorth*dropped) {
		t.Errorf("dropping %v patterns takes %v to %v", dropped, whole.Figure, pruned.Figure)
	}
	e.Closed = true
	for i := range pruned.Mix {
		rest := append(append(asymptotic.PatternMix{}, pruned.Mix[:i]...), pruned.Mix[i+1:]...)
		if without := Must(p.Improve(t.Context(), Design{Powers: pruned.Powers, Mix: likeliest(rest, len(rest))}, e))(t); without.Figure > (1-leastWorth)*pruned.Figure {
			t.Errorf("%v gains only %v", pruned.Mix[i], pruned.Figure/without.Figure-1)
		}
	}
}
