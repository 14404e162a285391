package notation

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

var polynomials = []string{
	"0.5x^2+0.28x^3+0.22x^8", "2:0.5,3:0.28,8:0.22", "{2: 0.5, 3: 0.28, 8: 0.22}", `{"2": 0.5, "3": 0.28, "8": 0.22}`,
	`$\Lambda(x) = 0.5x^{2} + 0.28 x^{3} + 0.22\,x^{8}$`, `\Lambda^{\text{liva}}(x) = 0.5x^2 + 0.28x^3 + 0.22x^8.`,
	`\frac{1}{2}x^2 + 0.28 \cdot x^3 + 0.22 \times x^8`, "0.5*x.^2 + 0.28*x.^3 + 0.22*x.^8;", "@(x) 0.5.*x.^2+0.28.*x.^3+0.22.*x.^8",
	"lambda x: 0.5*x**2 + 0.28*x**3 + 0.22*x**8", "Λ(x) = 0.5x² + 0.28x³ + 0.22x⁸", "Λ(𝑥) = 0.5𝑥2 + 0.28𝑥3 + 0.22𝑥8",
	"  .22 X^8 +\n.5 X^2\u00a0+ .28X^3 ", "50%x^2+28%x^3+22%x^8", "2:50%; 3:28 %; 8:22%", "x^2/2 + 0.28x^3 + x^8*0.22", "5e-1x^2+0.28x^(3)+0.22x^8",
	"{np.int64(2): np.float64(0.5), 3: 0.28, 8: 0.22}", "2:50,3:28,8:22%", "2:0.5,3:0.28,8:22%", `$\Lambda_2 = 0.5, \Lambda_3 = 0.28, \Lambda_{8} = 0.22$`,
	`Liva 2011: \Lambda^{(2)}_{8,1}(x) = 0.5x^2+0.28x^3+0.22x^8`,
	"Λ₃(x) = 5×10⁻¹x² + 0.28x³ + 0.22x⁸", "f = @(x) 0.5*x.^2 + ...\n 0.28*x.^3 + 0.22*x.^8", "Dict = {2 => 0.5, 3 => 0.28, 8 => 0.22}",
}

func TestPolynomialsAsPeopleWriteThem(t *testing.T) {
	for _, text := range polynomials {
		if got, err := Degrees(text); err != nil || !maps.Equal(got, map[int]float64{2: 0.5, 3: 0.28, 8: 0.22}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

var lists = map[string][]float64{
	"10,1": {10, 1}, "[10 1]": {10, 1}, `$\{10, 1\}$`: {10, 1}, "P = {10; 1}": {10, 1}, "np.array([10, 1])": {10, 1}, "(10, 1,)": {10, 1},
	"10dB,0dB": {10, 1}, "[10, 0] dB": {10, 1}, "-10 dB, −20DB": {0.1, 0.01}, "2/5, 3/5": {0.4, 0.6}, "40%, 60 %": {0.4, 0.6}, "10^2,1e1": {100, 10},
	"0.1:0.1:0.3": {0.1, 0.2, 0.3}, "0.7:0.1:1": {0.7, 0.8, 0.9, 1}, "2:-0.5:1": {2, 1.5, 1}, "1:3": {1, 2, 3}, "0:10:20dB": {1, 10, 100}, "0.5, 1:0.5:2": {0.5, 1, 1.5, 2},
	"20, 10, 0 dB": {100, 10, 1}, "20,10,0dB": {100, 10, 1}, "10,0dB": {10, 1}, "0 -10 (dB)": {1, 0.1}, "P_dB = [20 10]": {100, 10}, "P (dB) = 10, 0": {10, 1},
	"10dB,1": {10, 1}, "40,60%": {0.4, 0.6}, "40%, 0.6": {0.4, 0.6}, "10:20:50%": {0.1, 0.3, 0.5}, "10%:20%:50%": {0.1, 0.3, 0.5}, "0, 10:10:20 dB": {1, 10, 100},
	"linspace(0.1,1,4)": {0.1, 0.4, 0.7, 1}, "np.linspace(1, 0, num=3)": {1, 0.5, 0}, "logspace(-2,0,3)": {0.01, 0.1, 1}, "numpy.geomspace(1, 8, 4)": {1, 2, 4, 8},
	"np.arange(0.1, 0.4, 0.1)": {0.1, 0.2, 0.3}, "list(range(1, 4))": {1, 2, 3}, "[0.5 linspace(1,2,2)]": {0.5, 1, 2}, "linspace(0,20,3) dB": {1, 10, 100},
	"[np.float64(0.4), np.float64(0.6)]": {0.4, 0.6}, "array([0.4, 0.6])": {0.4, 0.6}, "array([10.,  1.], dtype=float32)": {10, 1}, "[1.e+01 1.e+00]": {10, 1},
	"P(1:2) = 10dB (0)dB": {10, 1}, "c(10, 1)": {10, 1}, "10&1": {10, 1}, "[10 ...\n 1]'": {10, 1}, "1'000, 1k, 2 x 10^3": {1000, 1000, 2000}, "10⁻³ 2¹⁰": {0.001, 1024}, "100,10, 1": {100, 10, 1},
}

func TestListsAsPeopleWriteThem(t *testing.T) {
	for text, want := range lists {
		if got, err := Ratios(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestCountsAndTimes(t *testing.T) {
	for _, text := range []string{"1000000", "1e6", "10^6", "1_000_000", "1,000,000", "1 000 000", "1.000.000", "1'000'000", "1M", "1000k", "10⁶", "1000000.0", "np.int64(1000000)"} {
		if got, err := Count(text); err != nil || got != 1e6 {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"5400", "90m", "1.5h", "90 min", "01:30:00", "0-1:30:00", "1h30m", "5.4e3 s", "5 400", "0.0625 days"} {
		if got, err := Duration(text); err != nil || got != 90*time.Minute {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func failure[T any](_ T, err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

func TestErrorsNameTheCause(t *testing.T) {
	for want, messages := range map[string][]string{
		"decimal comma": {
			failure(Degrees("0,5x^2+0,5x^3")), failure(Degrees("2:0,5,3:0,5")), failure(Shares("0,4,0,6")), failure(Shares("0,4;0,6")), failure(Shares("0,4 0,6")),
			failure(Numbers("0,5")), failure(Numbers("0,1:0,1:2")), failure(Ratio("2,5")), failure(Count("1,000")), CommaNotice("1,5"),
		},
		"not a finite":    {failure(Number("NaN")), failure(Ratios("1,inf")), failure(Number("1/0")), failure(Ratio("1e999")), failure(Ratio("9999dB"))},
		"negative":        {failure(Degrees("1.5x^2-0.5x^3")), failure(Count("-3"))},
		"start:step:stop": {failure(Numbers("1:2:0.1")), failure(Numbers("0.1:2:0.2")), failure(Numbers("1:2:3:4"))},
		"more than 10000": {failure(Numbers("0:1e-9:1")), failure(Numbers("1:6000, 1:6000"))},
		"twice":           {failure(Degrees("2:0.5,2:0.5")), failure(Codes("11:0.5,11:0.5"))},
		"sign is missing": {failure(Degrees("0.5x^2 0.5x^3"))},
	} {
		for i, message := range messages {
			if !strings.Contains(message, want) {
				t.Errorf("case %d: want %q, got %q", i, want, message)
			}
		}
	}
}

// FuzzValues checks that no text crashes a parser or yields a number that is not
// finite, and that a list reads back exactly.
func FuzzValues(f *testing.F) {
	for _, text := range slices.Concat(polynomials, slices.Collect(maps.Keys(lists)), []string{"110/011:2/3,1100/0111:1/3", "1h 30min"}, patterns) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// Errors are fine here; a failed parse gives no values.
		degrees, _ := Degrees(text)
		edges, _ := EdgeDegrees(text)
		patterns, _ := Patterns(text, 3)
		inverse, _ := InverseRatio(text)
		codes, _ := Codes(text)
		ratios, _ := Ratios(text)
		shares, _ := Shares(text)
		ratio, _ := Ratio(text)
		decibels, _ := Decibels(text)
		for _, v := range slices.Concat(slices.Collect(maps.Values(degrees)), slices.Collect(maps.Values(edges)), slices.Collect(maps.Values(patterns)),
			slices.Collect(maps.Values(codes)), ratios, shares, []float64{ratio, inverse, decibels}) {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				t.Fatalf("%q gives %v", text, v)
			}
		}
		if notices := CommaNotice(text) + RangeNotice(text) + CountNotice(text) + ExponentNotice(text); strings.Contains(notices, "%!") {
			t.Fatalf("%q gives the notice %s", text, notices)
		}
		if d, err := Duration(text); err == nil && d <= 0 {
			t.Fatalf("%q gives the time %v", text, d)
		}
		if n, err := Count(text); err != nil && n != 0 {
			t.Fatalf("%q gives %v with an error", text, n)
		}
		if back, err := Numbers(List(ratios)); len(ratios) > 0 && !slices.Equal(back, ratios) {
			t.Fatalf("%v is written as %q, which gives %v, %v", ratios, List(ratios), back, err)
		}
	})
}
