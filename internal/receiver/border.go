package receiver

import "math"

// Border is the sums of powers that lie nearest to an allowance.
type Border struct {
	// Within is the largest sum that the allowance admits, and Beyond the least
	// that it does not, or +Inf.
	Within, Beyond float64
	// Complete tells that all sums were looked at. If not, nearer ones may exist.
	Complete bool
}

// FindBorder looks at sums of up to most of each power, strongest first, for about so
// many steps. The allowance must not be negative.
func FindBorder(powers []float64, allowance float64, most, steps int) Border {
	s := borderSearch{Border{Beyond: math.Inf(1)}, allowance, float64(most), steps}
	all := 0.0
	for _, power := range powers {
		all += float64(s.most * power)
	}
	s.search(powers, 0, all)
	s.Complete = s.steps >= 0
	return s.Border
}

type borderSearch struct {
	Border
	allowance, most float64
	steps           int
}

// search goes on from a sum, to which the powers can add at most all. It reports
// whether even that much fits.
func (s *borderSearch) search(powers []float64, sum, all float64) (fits bool) {
	if s.steps--; len(powers) == 0 || sum+all <= s.allowance {
		s.Within = max(s.Within, sum+all)
		return true
	}
	n := max(min(math.Floor((s.allowance-sum)/powers[0]), s.most), 0)
	if n < s.most {
		s.Beyond = min(s.Beyond, sum+float64((n+1)*powers[0]))
	}
	rest := 0.0
	for _, power := range powers[1:] {
		rest += float64(s.most * power)
	}
	// Once all the weaker ones fit, fewer of this power give only smaller sums.
	for n >= 0 && !s.search(powers[1:], sum+float64(n*powers[0]), rest) && s.steps >= 0 {
		n--
	}
	return false
}
