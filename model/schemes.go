package model

import "strings"

const defaultMinGain = 0.01

// Schemes returns the names that [Scheme] knows.
func Schemes() []string {
	return []string{
		"sa", "sa-dpc", "crdsa", "irsa", "irsa-dpc", "irsa-3pc",
		"csa-r3", "csa-r5/2", "csa-r2", "csa-r5/3",
		"csa-r3-dpc", "csa-r5/2-dpc", "csa-r2-dpc", "csa-r5/3-dpc",
	}
}

// Scheme returns a well-known scenario, with β = 2, no noise and 1000 slots.
// The suffix -dpc stands for powers 10,1 and -3pc for 100,10,1, with the
// paper's shares. The csa schemes are k = 2 code mixes, named by their rate.
func Scheme(name string) (Scenario, error) {
	s := Scenario{
		Powers: []float64{1}, Delta: []float64{1},
		Beta: 2, Capture: Exact,
		MinGain: defaultMinGain, Placement: Radial, Fading: NoFading,
		Slots: 1000, Arrivals: Fixed, PowerPer: PerReplica,
	}
	access, dual := strings.CutSuffix(name, "-dpc")
	if dual {
		s.Powers, s.Delta = []float64{10, 1}, []float64{0.4, 0.6}
	}
	if name == "irsa-3pc" {
		access, s.Powers, s.Delta = "irsa", []float64{100, 10, 1}, []float64{0.27, 0.39, 0.34}
	}
	switch access {
	case "sa":
		s.Degrees = Degrees{1: 1}
	case "crdsa":
		s.Degrees = Degrees{2: 1}
	case "irsa": // Liva's distribution
		s.Degrees = Degrees{2: 0.5, 3: 0.28, 8: 0.22}
	case "csa-r3":
		s.Codes = Codes{TwoSegment(1, 1, 1): 0.357, TwoSegment(2, 2, 1): 0.3843, TwoSegment(2, 2, 2): 0.0162, TwoSegment(4, 4, 4): 0.2425}
	case "csa-r5/2":
		s.Codes = Codes{TwoSegment(1, 1, 1): 0.28, TwoSegment(2, 1, 1): 0.362, TwoSegment(3, 2, 2): 0.152, TwoSegment(3, 3, 2): 0.206}
	case "csa-r2":
		s.Codes = Codes{TwoSegment(2, 1, 1): 1}
	case "csa-r5/3":
		s.Codes = Codes{TwoSegment(1, 1, 1): 0.666667, TwoSegment(2, 1, 1): 0.333333}
	default:
		return Scenario{}, InputErrorf("scheme", "%.40q is not one of %s", name, strings.Join(Schemes(), ", "))
	}
	return s, nil
}

// TwoSegment returns the k = 2 code with a columns 10, b columns 01 and c columns 11.
func TwoSegment(a, b, c int) Code {
	ones, zeros := func(n int) string { return strings.Repeat("1", n) }, func(n int) string { return strings.Repeat("0", n) }
	return Code(ones(a) + zeros(b) + ones(c) + "/" + zeros(a) + ones(b) + ones(c))
}
