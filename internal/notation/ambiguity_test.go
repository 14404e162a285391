package notation

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"10⁻³": 1e-3, "5×10⁻⁴": 5e-4, `$2.5\times10^{-3}$`: 2.5e-3, "10.^(-3)": 1e-3, "10**-3": 1e-3, "1/10^3": 1e-3, "2^10": 1024, "2^-2": 0.25, "3*2^4": 48,
		"10^0.3": 1.9952623149689, "10^(3/10)": 1.9952623149689, "4^0.5": 2, "10k": 1e4, "1.1 k": 1100, "-10^2": -100, "1_000.5": 1000.5, "loss (%) = 5": 0.05,
	} {
		if got, err := Number(text); err != nil || got != want {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]uint64{"10 000": 1e4, "100\u202f200": 100200, `12\,500`: 12500, "2 500": 2500, "10.000": 10, "1e18": 1e18, "2^63": 1 << 63} {
		if got, err := Count(text); err != nil || got != want {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

// The values are those that release 0.1.0 gave on amd64 with FMA. At the first two, it
// gave another last digit on other processors.
func TestDecibelsGiveTheSameBitsEverywhere(t *testing.T) {
	for text, want := range map[string]float64{"-5.37dB": 0.29040226544645, "-4.77dB": 0.33342641276323, "3dB": 1.9952623149689, "5dB": 3.1622776601684, "-20dB": 0.01, "0dB": 1} {
		if got, err := Ratio(text); err != nil || got != want {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
	for y := -299.0; y < 300; y += 0.37 {
		if got, want := tenTo(y), math.Pow(10, y); math.Abs(got/want-1) > 1e-13 {
			t.Errorf("10^%v gives %v, not %v", y, got, want)
		}
	}
	if inverse, _ := InverseRatio("4.77 dB"); inverse != 0.33342641276323 {
		t.Errorf("1 over 4.77dB is %v", inverse)
	}
}

func TestAmbiguousTextIsRefusedWithBothSpellings(t *testing.T) {
	for _, c := range [][]string{
		{failure(Ratios("2,5dB,0dB")), "2.5dB,0dB", "2dB,5dB,0dB"},
		{failure(Ratios("10dB,2,5dB")), "10dB,2.5dB", "10dB,2dB,5dB"},
		{failure(Ratios("2,5 dB")), "2.5dB", "2dB,5dB"},
		{failure(Ratios("2,5, 1")), "2.5,1", "2,5,1"},
		{failure(Ratios("20dB,10,3")), "20dB,10dB,3dB", "100,10,3"},
		{failure(Ratios("20dB,10,0dB")), "20dB,10dB,0dB", "100,10,1"},
		{failure(Numbers("10%,20,30%")), "10%,20%,30%", "0.1,20,0.3"},
		{failure(Numbers("0,5")), "0.5", `"0, 5"`},
		{failure(Numbers("0,5 1.5")), "0.5,1.5", "0,5,1.5"},
		{failure(Count("100 200")), "100200", "100 and"},
		{failure(Count("100,200,500")), "100200500", "100 and"},
		{failure(Count("1,500")), "1500", "1.5"},
		{failure(Duration("1:30")), "1h30m", "1m30s"},
	} {
		if !strings.Contains(c[0], c[1]) || !strings.Contains(c[0], c[2]) {
			t.Errorf("want %s and %s, got %q", c[1], c[2], c[0])
		}
	}
}

func TestNothingIsDroppedUnread(t *testing.T) {
	for _, text := range []string{
		"1 beta=3", "linspace(0,1,3) g=2", "1,2 g=3", "2*g=1", "0.1, 0.2, ...", "[0.1, 0.2, …]", "array([0.1, ..., 0.9])", ",5", "0'5", `1"2`, "1~2", "\u00ad10dB", "10 - 20 dB", "0·5", "10²5^2^2",
		"(1/2", "2*linspace(0,1,3)", "10.^linspace(0,1,3)", "linspace(0,1)", "linspace(0,1,1)", "linspace(0,1,3,endpoint=False)", "arange(1,0,1)", "[[10,1],[0.4,0.6]]",
		"10%dB", "[10 1; 0.4 0.6]", "P_dBm = 10", "[10, 1] W",
	} {
		if values, err := Ratios(text); err == nil {
			t.Errorf("%q gives %v", text, values)
		}
	}
	for want, message := range map[string]string{
		"derivative":     failure(Degrees("Λ'(x) = 0.5x + 0.5x^2")),
		"takes decibels": failure(Decibels("10%")), "whole number": failure(Count("200%")), "-10dB": failure(Ratio("-10")), "10^-3": failure(Number("10−3")),
		"rounded": failure(Count("1.766303750123457e+18")), "write 1500": failure(Count("1.500")), `"1 30" is not`: failure(Duration("1 30")), `"10%" is not`: failure(Duration("10%")),
	} {
		if !strings.Contains(message, want) {
			t.Errorf("want %q, got %q", want, message)
		}
	}
}

func TestNoticesOfDoubtfulText(t *testing.T) {
	for want, notice := range map[string]string{
		"write 10000": CountNotice("10.000"), "one number 2500": CountNotice("2 500"), "0.1:0.1:1": RangeNotice("0.1:1"), "ends at 1.5": RangeNotice("0.5:2"),
		"write 10,1": SlashNotice("10/1"), "number 0.1": PercentNotice("10%"),
		"0.5 alone": RangeNotice("0.5:1:1"), "1.2,1.4": CommaNotice("1,2,1,4"), "is 0.01": ExponentNotice("10e-3"), "--perspective edge": PerspectiveNotice("λ(x) = x"),
	} {
		if !strings.Contains(notice, want) {
			t.Errorf("want %q, got %q", want, notice)
		}
	}
	quiet := CountNotice("10 000") + CountNotice("200.0") + RangeNotice("1:3") + RangeNotice("0.1:0.4:1") + CommaNotice("1,2,3,4") + CommaNotice("[1,5]") +
		ExponentNotice("1.10e-3") + PerspectiveNotice("Λ(x) = x")
	if quiet != "" {
		t.Error(quiet)
	}
}

func TestEdgePerspective(t *testing.T) {
	for text, want := range map[string]map[int]float64{
		"λ(x) = 0.4x + 0.6x^2": {2: 0.5, 3: 0.5}, "2:0.4,3:0.6": {2: 0.5, 3: 0.5}, "x^2": {3: 1}, "0.2 + 0.8z^3": {1: 0.5, 4: 0.5},
	} {
		if got, err := EdgeDegrees(text); err != nil || !maps.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	if message := failure(EdgeDegrees("0.4x+0.4x^2")); !strings.Contains(message, "sum to 0.8") {
		t.Errorf("shares that miss 1 give %q", message)
	}
}

var patterns = []string{
	"0.6 x1 x3 + 0.4 x2^2", "1.0.1:0.6,0.2.0:0.4", "0.6*x1*x3+0.4*x2**2", "0.6x₁x₃ + 0.4x₂²", `$\Lambda(x_1,x_2,x_3) = \frac{3}{5} x_{1} x_3 + 0.4\,x_2^{2}$.`, "0.6x_3x_1+0.4x^2_2",
	"@(x) 0.6*x(1).*x(3) + 0.4*x(2).^2;", "lambda x1, x2, x3: x1*x3*0.6 + 2*x2*x2/5", "60% X1·X3 + 40% X2 X2", `{"1.0.1": 0.6, "0.2.0": 0.4}`,
	"{(1, 0, 1): 0.6, (0, 2, 0): 0.4}", "[1 0 1]: 60; [0 2 0]: 40 %", "0.3x1x3 + 0.4x2^2 + 0.3x3x1",
}

func TestPatternsAsPeopleWriteThem(t *testing.T) {
	for _, text := range patterns {
		if got, err := Patterns(text, 3); err != nil || !maps.Equal(got, map[string]float64{"1.0.1": 0.6, "0.2.0": 0.4}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"x0 x1": "from x1", "x4": "3 levels", "0.6x1x3+0.4x22": "x2^2", "x[0]*x[2]": "count from 0", "0.6 x1 0.4 x2": "sign is missing", "1.4x1-0.4x2": "negative",
		"0,6x1+0,4x2": "decimal comma", "x^2": "cannot read a term", "1.1.0:0.5,1.1.0:0.5": "twice", "x1^2.5": "cannot read a term",
	} {
		if message := failure(Patterns(text, 3)); !strings.Contains(message, want) {
			t.Errorf("%q: want %q, got %q", text, want, message)
		}
	}
}

func TestRandomCodesAsPeopleWriteThem(t *testing.T) {
	shaped := []string{"(3,2):0.75,(4,2):0.25", "{(3, 2): 3/4, (4, 2): 1/4}"}
	for _, text := range append([]string{"3:0.75,4:0.25", "{3: 75%, 4: 25%}", "n=3: 0.75, n=4: 0.25", "Λ(x) = 0.75x³ + 0.25x⁴", "Λ_3 = 0.75; Λ_4 = 0.25"}, shaped...) {
		if got, err := Codes(text); err != nil || !maps.Equal(got, map[string]float64{"3": 0.75, "4": 0.25}) || (Segments(text) == 2) != slices.Contains(shaped, text) {
			t.Errorf("%q gives %v, %v and k = %d", text, got, err, Segments(text))
		}
	}
	if message := failure(Codes("(3,2):0.5,(4,3):0.5")); !strings.Contains(message, "differ in k") {
		t.Errorf("two values of k give %q", message)
	}
}
