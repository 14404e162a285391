package paper

import (
	"strings"
	"testing"

	"github.com/irsapc/irsapc/cpu"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/sim"
)

func testLab(t *testing.T, frames, seed uint64) *lab {
	return &lab{ctx: t.Context(), backend: cpu.Best(), options: Options{Frames: frames, Seed: seed}, curves: map[string]*sim.Result{}}
}

// reasons returns those of one quantity, by row.
func reasons(tab table, quantity string) map[string]string {
	found := map[string]string{}
	for _, e := range tab.Entries {
		if e.Quantity == quantity {
			found[e.Row] = e.Reason
		}
	}
	return found
}

func TestACauseAccountsForOneSizeOfDifference(t *testing.T) {
	known := predicts(1.548, 0.001, "known")
	for computed, want := range map[float64]string{1.5174: "", 1.5179: "", 1.548: "known", 1.53: unexplained, 1.6: unexplained, 1.516: unexplained} {
		var tab table
		if tab.add("", "", "1.517", computed, known.when(false), known); tab.Entries[0].Reason != want {
			t.Errorf("%g against 1.517: %q, want %q", computed, tab.Entries[0].Reason, want)
		}
	}
	if reason := explain(1.548, []cause{known.when(false)}); reason != "" {
		t.Errorf("a withdrawn cause is given: %s", reason)
	}
}

func TestThePapersSamplingExplainsOnlySmallDifferences(t *testing.T) {
	for throughput, want := range map[float64]string{0.852: "averages 100 frames", 0.837: "averages 100 frames", 0.88: unexplained, 0.82: unexplained} {
		top := peak{throughput: throughput, error: 0.001, frames: 4000, offGrid: 0.01}
		if got := top.explain("0.841", []cause{top.paperSampling("0.841")}); !strings.Contains(got, want) {
			t.Errorf("%g against 0.841: %q, want %q", throughput, got, want)
		}
	}
}

func TestThreeFramesBlameNothingOnThePaper(t *testing.T) {
	for seed := range uint64(2) {
		for row, reason := range reasons(testLab(t, 3, seed).tableII(), "simulated capacity") {
			if reason != "" && !strings.Contains(reason, "run's sampling error") {
				t.Errorf("seed %d, %s: %s", seed, row, reason)
			}
		}
	}
}

func TestEnoughFramesFindEachCause(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates six curves")
	}
	l := testLab(t, paperFrames, 1)
	second := l.tableII()
	simulated := reasons(second, "simulated capacity")
	for row, want := range map[string]string{"SA-DPC": "the loss at load 1.75", "IRSA": "averages 100 frames", "IRSA-3PC": "reverse order"} {
		if !strings.Contains(simulated[row], want) {
			t.Errorf("%s: %q, want %q", row, simulated[row], want)
		}
	}
	for _, tab := range []table{l.tableI(), second, l.claims()} {
		for _, e := range tab.Entries {
			if e.Reason == unexplained {
				t.Errorf("%s: %+v", tab.Name, e)
			}
		}
	}
}

func TestTheRandomCodesHaveThePapersRatesAndTheKnownThresholds(t *testing.T) {
	for i, want := range []struct{ rate, threshold float64 }{{3, 0.8678}, {2.5, 0.7965}, {2, 0.6556}, {5.0 / 3, 0.4091}} {
		s := codedDesigns[i].oneLevel()
		Near(t, "rate", s.Rate(), want.rate, 1e-3)
		Near(t, "threshold", analyze(s).Threshold(), want.threshold, 1e-4)
	}
}

func TestOnePowerPerUserExplainsOnlyWhatItMatches(t *testing.T) {
	for _, c := range []struct {
		perUser, perSegment float64
		want                bool
	}{{1.32, 1.47, true}, {1.32, 1.345, false}, {1.2, 1.6, false}} {
		if got := drawnPerUser("1.339", peak{throughput: c.perUser}).covers(c.perSegment); got != c.want {
			t.Errorf("%+v: %v", c, got)
		}
	}
}

func TestThePapersFormulasGiveItsFirstRow(t *testing.T) {
	liva := boundsDesign(0.5, 0.28, 0.22, 1)
	Near(t, "threshold", ownThreshold(liva), 0.938, 1e-3)
	Near(t, "UB1", ownUB1(liva), 0.9695, 1e-4)
	Near(t, "UB3", ownUB3(boundsDesign(0.56, 0.21, 0.23, 0.4)), 1.717, 1e-3)
}
