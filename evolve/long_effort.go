package evolve

import "github.com/irsapc/irsapc/internal/asymptotic"

// effort says how closely designs are looked at in one stage of a search for long frames.
// It is all in counts, so that the answer does not depend on the machine.
type effort struct {
	// detail is that of the slot function. What is reported comes from package theory, at full detail.
	detail asymptotic.Detail
	// tolerance is the gain in fitness that is not worth going on for.
	tolerance float64
	// A climb keeps beam designs, and tries the neighbours of at most rounds. A neighbour
	// must change a power by the share leastMove, and raise the fitness by leastGain.
	beam, rounds         int
	leastMove, leastGain float64
	// Where evolution polishes, it does so for the best few starts, for so many
	// generations, from members within radius of each.
	few, generations int
	radius           float64
}

// Most designs are only compared with others. The winner is then finished.
var (
	comparing = effort{detail: asymptotic.Detail{Count: 12, Steps: 20_000}, tolerance: 5e-5, beam: 8, rounds: 40, leastMove: 0.01, leastGain: 5e-5}
	finishing = effort{detail: asymptotic.Detail{Count: 48, Steps: 50_000}, tolerance: 2e-8, beam: 1, rounds: 24, leastGain: 2e-7}
)

// schedule is the effort of a whole search.
type schedule struct {
	// So many islands of up to so many members evolve from random designs.
	islands, members, generations int
	comparing, finishing          effort
}

// mostIslands is the number of populations that search four or more levels.
const mostIslands = 16

// schedule returns as much effort as the cost of rating a design allows.
func (l *longSearch) schedule() schedule {
	s := schedule{min(6*(l.levels-1), mostIslands), 90, 12, comparing, finishing}
	if l.held.Powers != nil {
		s.islands = min(l.levels, 2)
	}
	if l.programmable() {
		if l.levels == 5 || l.levels == 6 { // which have no islands, and are not yet dear
			s.comparing.beam = 12
		}
		return s
	}
	// A polish now takes a thousand designs, where it took a few dozen.
	s.comparing.beam, s.comparing.rounds, s.comparing.few, s.comparing.generations, s.comparing.radius = 3, 8, 4, 30, 0.05
	s.finishing.rounds, s.finishing.few, s.finishing.generations, s.finishing.radius = 2, 1, 200, 0.02
	s.members, s.generations = 40, 20
	switch {
	case l.batched: // whose peak is smooth, so that its place shows only in the last digits
		s.comparing.tolerance, s.finishing.tolerance, s.finishing.rounds = 1e-7, 1e-12, 12
	case l.link.sharp():
		s.islands, s.finishing.tolerance = min(s.islands, 4), 1e-5
	default: // Bins cost ten times as much or more, but leave few local peaks.
		s.islands, s.members = min(s.islands, 2), 24
		s.comparing.few, s.comparing.generations = 2, 20
		s.finishing.few, s.finishing.generations, s.finishing.tolerance = 1, 100, 3e-4
	}
	return s
}

// programmable reports whether linear programming can polish a design.
func (l *longSearch) programmable() bool { return l.batched && l.goal == Threshold }
