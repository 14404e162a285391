package evolve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// quickLevels is the most levels whose best powers for long frames are worth waiting for.
const quickLevels = 4

// initialPopulation returns random designs, some near the holder if there is one, and
// some near the best design for long frames, which knows good powers and shares.
func (f *finiteSearch) initialPopulation(ctx context.Context, holder forecast) ([][]float64, error) {
	if f.size() == 0 {
		return [][]float64{nil}, nil
	}
	n := phases[0].members
	scattered, random := f.randomMembers(n, f.Seed), rand.New(rand.NewPCG(f.Seed, uint64(f.levels)))
	var nearHolder, nearLong [][]float64
	if holder.found() {
		nearHolder = append(nearHolder, f.encode(f.widened(holder.Scenario, random)))
		for len(nearHolder) < n/2 {
			nearHolder = append(nearHolder, f.membersAround(f.widened(holder.Scenario, random), 2, 0.02, random.Uint64())[1])
		}
	}
	if f.Scenario.Unsupported("codes", "beta", "capture", "max-iterations", "arrivals") == "" && f.Levels <= quickLevels {
		c, err := longFrameOptimum(ctx, f.backend, f.inLongFrames())
		if err != nil {
			return nil, err
		}
		if !c.missing() {
			nearLong = f.membersAround(c, n/3, 0.05, f.Seed)
		}
	}
	for i := 1; i < len(nearLong); i += 2 { // short frames want other degrees
		degrees := scattered[i]
		if holder.found() {
			degrees = nearHolder[i]
		}
		copy(f.split(nearLong[i]).mix, degrees)
	}
	return slices.Concat(nearLong, nearHolder, scattered)[:n], nil
}

// inLongFrames returns the problem of the best threshold, with the same codes.
func (f *finiteSearch) inLongFrames() Problem {
	long := f.Problem
	long.TargetLoss, long.Progress, long.Scenario.MaxIterations = 0, nil, 0
	if !f.HoldMix {
		long.Codes = f.names
	}
	return long
}

// widened returns a design of an earlier stage as a candidate of this one. Each level that
// it lacks takes part of the share of a random one, and lies somewhere above that.
func (f *finiteSearch) widened(s model.Scenario, random *rand.Rand) candidate {
	c := candidate{Mix: f.sharesOf(s), Powers: f.held.Powers, Delta: f.held.Delta}
	switch {
	case f.Levels == 0:
		c.Delta = f.sharesAt(s.Powers, s.Delta)
	case f.HoldDelta:
		c.Powers = s.Powers
	default:
		c.Powers, c.Delta = s.Levels()
	}
	for len(c.Powers) < f.levels {
		below := random.IntN(len(c.Powers))
		step, moved := 1+float64(2*max(f.beta, 1)*random.Float64()), float64(c.Delta[below]*random.Float64()/2)
		c.Powers, c.Delta = slices.Insert(c.Powers, below, c.Powers[below]), slices.Insert(c.Delta, below, moved)
		c.Delta[below+1] -= moved
		floats.Scale(step, c.Powers[:below+1])
	}
	return c
}

// sharesOf returns the share of each code of the space in a design, or nil if it uses others.
func (f *finiteSearch) sharesOf(s model.Scenario) []float64 {
	if f.HoldMix {
		if !slices.Equal(s.Mix(), f.Scenario.Mix()) {
			return nil
		}
		return f.held.Mix
	}
	shares := make([]float64, len(f.codes))
	for i, code := range f.codes {
		if shares[i] = s.Codes[f.names[i]]; code.K() == 1 {
			shares[i] += s.Degrees[code.N()]
		}
	}
	if numeric.Sum(shares) < 1-1e-6 {
		return nil
	}
	return shares
}

// sharesAt returns the share of each held power in a design, or nil if it uses other powers.
func (f *finiteSearch) sharesAt(powers, delta []float64) []float64 {
	shares := make([]float64, len(f.held.Powers))
	for j, power := range powers {
		if i := slices.IndexFunc(f.held.Powers, func(held float64) bool { return math.Abs(held-power) < 1e-9*held }); i >= 0 {
			shares[i] += delta[j]
		} else if delta[j] > 0 {
			return nil
		}
	}
	return shares
}

// published returns the well-known designs that the problem allows, the paper's among them.
// A scenario's own codes count as one, since published mixes of codes come that way.
func (f *finiteSearch) published() (designs []model.Scenario) {
	var known []model.Scenario
	for _, name := range model.Schemes() {
		if s, err := model.Scheme(name); err == nil {
			known = append(known, s)
		}
	}
	if len(f.Scenario.Codes) > 0 {
		known = append(known, f.Scenario)
	}
	for _, s := range known {
		c := candidate{Mix: f.sharesOf(s)}
		c.Powers, c.Delta = s.Levels()
		floats.Scale(1/slices.Min(c.Powers), c.Powers)
		if f.Levels == 0 { // the paper counts in units of its weakest power
			floats.Scale(slices.Min(f.held.Powers), c.Powers)
			c.Powers, c.Delta = f.held.Powers, f.sharesAt(c.Powers, c.Delta)
		}
		if c.Mix != nil && c.Delta != nil && f.allows(c) {
			designs = append(designs, f.scenario(c))
		}
	}
	return designs
}

// allows reports whether a mix of the space's codes keeps to what is held, and to the limits.
func (f *finiteSearch) allows(c candidate) bool {
	rate := numeric.Dot(c.Mix, f.rates)
	return (f.held.Delta == nil || floats.EqualApprox(c.Delta, f.held.Delta, 1e-9)) && len(c.Powers) <= f.levels &&
		(f.Rate == 0 || math.Abs(rate-f.Rate) <= 1e-5) &&
		(f.MaxPeakPower == 0 || c.Powers[0] <= f.MaxPeakPower) &&
		rate*numeric.Dot(c.Delta, c.Powers) <= f.budget()*(1+1e-12)
}
