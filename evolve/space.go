package evolve

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

// candidate is a design within a space.
type candidate struct {
	// Mix has a share for each code of the space, and Delta one for each power.
	Mix, Delta []float64
	Powers     []float64 // strongest first
	Load       float64   // if it is searched
	Fitness    float64
}

// space maps genes to designs that meet the problem's limits. The genes are, of
// those that are searched: the codes, the shares, the powers and the load.
// It is not safe for concurrent use.
type space struct {
	Problem
	codes []model.Code
	rates []float64
	beta  float64
	// held is what is not searched. Its Powers are nil if they are.
	held candidate
	// active lists the codes that may have a share.
	active []int
	levels int
	// maxLoad is the top of the load's range, or 0 if that is not searched.
	maxLoad float64

	root    *ladder
	ladders int
}

const (
	// unused is the part of a code's gene that gives no share. Good mixes are sparse.
	unused = 0.25
	// mostCaptures is how many replicas of the next level a level may be set to
	// capture over. More than that is too rare to gain anything.
	mostCaptures = 24
	maxLadders   = 5000 // that are remembered
)

func newSpace(p Problem) *space {
	s := &space{Problem: p, codes: p.candidates(), beta: p.Scenario.EffectiveBeta(), levels: p.Levels}
	for i, code := range s.codes {
		s.rates, s.active = append(s.rates, code.Rate()), append(s.active, i)
	}
	if p.HoldMix {
		for _, choice := range p.Scenario.Mix() {
			s.held.Mix = append(s.held.Mix, choice.Share)
		}
	} else if len(s.codes) == 1 {
		s.held.Mix = []float64{1}
	}
	switch {
	case p.Levels == 1:
		s.held.Powers = []float64{1}
	case p.Levels > 1 && p.HoldDelta:
		s.held.Delta = p.Scenario.Delta
	case p.Levels > 1:
	case p.HoldDelta:
		s.held.Powers, s.held.Delta = p.Scenario.Levels()
	default:
		s.held.Powers = slices.Compact(slices.Sorted(slices.Values(p.usablePowers())))
		slices.Reverse(s.held.Powers)
	}
	if s.levels = cmp.Or(len(s.held.Powers), p.Levels); s.levels == 1 {
		s.held.Delta = []float64{1}
	}
	return s
}

// narrowed returns a space with the given powers held, and only some codes active.
// Either may be nil to stay as it is.
func (s *space) narrowed(powers []float64, active []int) *space {
	n := *s
	n.root, n.ladders = nil, 0
	if powers != nil {
		n.held.Powers = powers
	}
	if active != nil {
		n.active = active
	}
	return &n
}

// split cuts genes into their four parts, and returns how many they take.
func (s *space) split(genes []float64) (parts [4][]float64, size int) {
	for i, part := range []struct {
		searched bool
		size     int
	}{{s.held.Mix == nil, len(s.active)}, {s.held.Delta == nil, s.levels}, {s.held.Powers == nil, s.levels - 1}, {s.maxLoad > 0, 1}} {
		if part.searched {
			if genes != nil {
				parts[i] = genes[size : size+part.size]
			}
			size += part.size
		}
	}
	return parts, size
}

func (s *space) size() int {
	_, size := s.split(nil)
	return size
}

// decode writes the design that genes stand for into c, and returns its ladder.
// The excess is by how much it breaks the budget, if nothing could be done about that.
func (s *space) decode(genes []float64, c *candidate) (l *ladder, excess float64) {
	parts, _ := s.split(genes)
	l = s.ladder(parts[2])
	c.Powers = l.powers
	c.Mix, c.Delta = append(c.Mix[:0], s.held.Mix...), append(c.Delta[:0], s.held.Delta...)
	if s.held.Mix == nil {
		c.Mix = append(c.Mix, make([]float64, len(s.codes))...)
		for j, gene := range parts[0] {
			c.Mix[s.active[j]] = max(gene-unused, 0)
		}
		normalize(c.Mix, s.active[0])
	}
	if s.held.Delta == nil {
		c.Delta = append(c.Delta, parts[1]...)
		normalize(c.Delta, s.levels-1)
	}
	if s.maxLoad > 0 {
		c.Load = max(parts[3][0], 1e-6) * s.maxLoad
	}
	return l, s.repair(c)
}

// normalize scales weights to sum to 1, or gives all to one if they are all zero.
func normalize(weights []float64, fallback int) {
	if sum := floats.Sum(weights); sum > 0 {
		floats.Scale(1/sum, weights)
	} else {
		weights[fallback] = 1
	}
}

// repair moves a design onto the rate, and within the budget, where the best ones lie.
func (s *space) repair(c *candidate) (excess float64) {
	rate, power := floats.Dot(c.Mix, s.rates), floats.Dot(c.Delta, c.Powers)
	budget := cmp.Or(s.MaxAvgPower, math.Inf(1)) * (1 - 1e-13)
	leastPower := power
	if s.held.Delta == nil {
		leastPower = c.Powers[s.levels-1]
	}
	if s.held.Mix == nil {
		want, towards := cmp.Or(s.Rate, min(rate, budget/leastPower)), s.active[0]
		if want > rate {
			towards = s.active[len(s.active)-1]
		}
		rate = shift(c.Mix, towards, rate, s.rates[towards], want)
	}
	if rate*power > budget && s.held.Delta == nil {
		power = shift(c.Delta, s.levels-1, power, leastPower, budget/rate)
	}
	return max(rate*power/budget-1-1e-11, 0)
}

// shift moves shares towards one entry, so that a mean goes from now to as near
// want as that entry's own value allows. It returns the new mean.
func shift(shares []float64, towards int, now, own, want float64) float64 {
	if now == want || now == own {
		return now
	}
	moved := min(max((want-now)/(own-now), 0), 1)
	floats.Scale(1-moved, shares)
	shares[towards] += moved
	return now + moved*(own-now)
}

// ladder returns the held powers, or those that the genes stand for.
func (s *space) ladder(genes []float64) *ladder {
	if s.root == nil || s.ladders > maxLadders {
		s.root, s.ladders = &ladder{powers: s.held.Powers}, 0
		if s.held.Powers == nil {
			s.root.powers = []float64{1}
		}
	}
	l, peak := s.root, cmp.Or(s.MaxPeakPower, 1e30)
	for _, gene := range genes {
		power := min(l.powers[0]*math.Pow(s.span(), gene), peak)
		if s.discrete() {
			power, _ = l.rung(power, s.beta, s.Scenario.Noise)
		} else {
			power = notation.Round(power, 4) // random gains leave no steps
		}
		var fresh bool
		if l, fresh = l.with(min(power, peak)); fresh {
			s.ladders++
		}
	}
	return l
}

// discrete reports whether replicas arrive at exactly the powers of the levels.
func (s *space) discrete() bool {
	return s.Scenario.PathLoss == 0 && s.Scenario.Fading == model.NoFading
}

// span is the largest ratio between neighbouring levels.
func (s *space) span() float64 { return mostCaptures * s.beta }

// powerGene returns the gene that puts a level at power, above one at below.
func (s *space) powerGene(power, below float64) float64 {
	return min(max(math.Log(power/below*(1+1e-9))/math.Log(s.span()), 0), 1)
}

// encode returns genes for a design whose shares are all active.
func (s *space) encode(c candidate) []float64 {
	genes := make([]float64, s.size())
	parts, _ := s.split(genes)
	for j := range parts[0] {
		genes[j] = unused / 2
		if share := c.Mix[s.active[j]]; share > 0 {
			genes[j] = unused + 0.6*share/slices.Max(c.Mix)
		}
	}
	for j := range parts[1] {
		parts[1][j] = 0.8 * c.Delta[j] / slices.Max(c.Delta)
	}
	for j := range parts[2] {
		parts[2][j] = s.powerGene(c.Powers[s.levels-2-j], c.Powers[s.levels-1-j])
	}
	for j := range parts[3] {
		parts[3][j] = c.Load / s.maxLoad
	}
	return genes
}

// scatter returns n random members. Each mixes a few codes, the cheapest among them.
func (s *space) scatter(n int, seed uint64) [][]float64 {
	random, members := rand.New(rand.NewPCG(seed, 1<<63)), make([][]float64, n)
	for i := range members {
		members[i] = make([]float64, s.size())
		for j := range members[i] {
			members[i][j] = random.Float64()
		}
		parts, _ := s.split(members[i])
		for j := range parts[0] {
			if j > 1 && random.IntN(len(parts[0])) > 2 {
				parts[0][j] *= unused
			}
		}
	}
	return members
}

// around returns n members: a design, and others within about radius of it.
func (s *space) around(c candidate, n int, radius float64, seed uint64) [][]float64 {
	random, members := rand.New(rand.NewPCG(seed, 1<<63)), [][]float64{s.encode(c)}
	for len(members) < n {
		genes := slices.Clone(members[0])
		for j := range genes {
			genes[j] = min(max(genes[j]+radius*random.NormFloat64(), 0), 1)
		}
		members = append(members, genes)
	}
	return members
}
