package evolve

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/numeric"
)

// genome is the genes of one design, by what they stand for. Each gene is between
// 0 and 1, and what is not searched has none.
type genome struct {
	mix    []float64 // a weight for each active code
	delta  []float64 // a weight for each level, strongest first
	powers []float64 // for each level above the weakest, its ratio to the one below
	load   []float64 // one gene, a share of the highest load
}

const (
	// deadZone is the part of a code's gene that gives no share. Good mixes are sparse.
	deadZone = 0.25
	// mostCaptures is how many replicas of the next level a level may be set to
	// capture over. More than that is too rare to gain anything.
	mostCaptures = 24
	maxPowerSets = 5000 // that are remembered
)

// geneCounts returns how many genes each part of a genome has.
func (s *space) geneCounts() (mix, delta, powers, load int) {
	if s.held.Mix == nil {
		mix = len(s.active)
	}
	if s.held.Delta == nil {
		delta = s.levels
	}
	if s.held.Powers == nil {
		powers = s.levels - 1
	}
	if s.maxLoad > 0 {
		load = 1
	}
	return mix, delta, powers, load
}

// size returns the number of genes of a design.
func (s *space) size() int {
	mix, delta, powers, load := s.geneCounts()
	return mix + delta + powers + load
}

// split returns the parts of genes, which share their memory.
func (s *space) split(genes []float64) genome {
	mix, delta, powers, _ := s.geneCounts()
	return genome{mix: genes[:mix], delta: genes[mix:][:delta], powers: genes[mix+delta:][:powers], load: genes[mix+delta+powers:]}
}

// decode writes the design that genes stand for into c, and returns its set of powers.
// The excess is by how much it breaks the budget, if nothing could be done about that.
func (s *space) decode(genes []float64, c *candidate) (set *powerSet, excess float64) {
	g := s.split(genes)
	set = s.decodePowers(g.powers)
	c.Powers = set.powers
	c.Mix, c.Delta = append(c.Mix[:0], s.held.Mix...), append(c.Delta[:0], s.held.Delta...)
	if s.held.Mix == nil {
		c.Mix = append(c.Mix, make([]float64, len(s.codes))...)
		for j, gene := range g.mix {
			c.Mix[s.active[j]] = max(gene-deadZone, 0)
		}
		normalize(c.Mix, s.active[0])
	}
	if s.held.Delta == nil {
		c.Delta = append(c.Delta, g.delta...)
		normalize(c.Delta, s.levels-1)
	}
	if s.maxLoad > 0 {
		c.Load = max(g.load[0], 1e-6) * s.maxLoad
	}
	return set, s.repair(c)
}

// normalize scales weights to sum to 1, or gives all to one if they are all zero.
func normalize(weights []float64, fallback int) {
	if sum := numeric.Sum(weights); sum > 0 {
		floats.Scale(1/sum, weights)
	} else {
		weights[fallback] = 1
	}
}

// decodePowers returns the held powers, or those that the genes stand for.
func (s *space) decodePowers(genes []float64) *powerSet {
	if s.weakest == nil || s.powerSets > maxPowerSets {
		s.weakest, s.powerSets = &powerSet{powers: s.held.Powers}, 0
		if s.held.Powers == nil {
			s.weakest.powers = []float64{1}
		}
	}
	set := s.weakest
	for _, gene := range genes {
		target := set.powers[0] * numeric.Exp(gene*numeric.Log(s.maxRatio()))
		var fresh bool
		if set, fresh = set.with(s.nextPower(set.powers, target)); fresh {
			s.powerSets++
		}
	}
	return set
}

// maxRatio is the largest ratio between neighbouring levels.
func (s *space) maxRatio() float64 { return mostCaptures * max(s.beta, 1) }

// powerGene returns the gene that puts a level at power, above one at below.
func (s *space) powerGene(power, below float64) float64 {
	return min(max(numeric.Log(power/below*(1+1e-9))/numeric.Log(s.maxRatio()), 0), 1)
}

// encode returns genes for a design whose shares are all active.
func (s *space) encode(c candidate) []float64 {
	genes := make([]float64, s.size())
	g := s.split(genes)
	for j := range g.mix {
		g.mix[j] = deadZone / 2
		if share := c.Mix[s.active[j]]; share > 0 {
			g.mix[j] = deadZone + 0.6*share/slices.Max(c.Mix)
		}
	}
	for j := range g.delta {
		g.delta[j] = 0.8 * c.Delta[j] / slices.Max(c.Delta)
	}
	for j := range g.powers {
		g.powers[j] = s.powerGene(c.Powers[s.levels-2-j], c.Powers[s.levels-1-j])
	}
	for j := range g.load {
		g.load[j] = c.Load / s.maxLoad
	}
	return genes
}

// randomMembers returns n random members. Each mixes a few codes, the cheapest among them.
func (s *space) randomMembers(n int, seed uint64) [][]float64 {
	random, members := rand.New(rand.NewPCG(seed, 1<<63)), make([][]float64, n)
	for i := range members {
		members[i] = make([]float64, s.size())
		for j := range members[i] {
			members[i][j] = random.Float64()
		}
		mix := s.split(members[i]).mix
		for j := range mix {
			if j > 1 && random.IntN(len(mix)) > 2 {
				mix[j] *= deadZone
			}
		}
	}
	return members
}

// membersAround returns n members: a design, and others within about radius of it.
func (s *space) membersAround(c candidate, n int, radius float64, seed uint64) [][]float64 {
	random, members := rand.New(rand.NewPCG(seed, 1<<63)), [][]float64{s.encode(c)}
	for len(members) < n {
		genes := slices.Clone(members[0])
		for j := range genes {
			genes[j] = min(max(genes[j]+float64(radius*bell(random)), 0), 1)
		}
		members = append(members, genes)
	}
	return members
}

// bell returns a number with mean 0 and variance 1 that is roughly normal. Those of
// NormFloat64 depend on the processor.
func bell(random *rand.Rand) float64 {
	return float64(random.IntN(1<<20)+random.IntN(1<<20)+random.IntN(1<<20)-3<<19) / (1 << 19)
}
