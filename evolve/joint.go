package evolve

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/irsapc/irsapc/evolve/internal/patterns"
	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/theory"
)

// validateJoint returns an error if patterns cannot be searched for p.
func (p Problem) validateJoint() error {
	switch s := p.Scenario; {
	case !p.Joint:
	case len(s.Codes) > 0 || len(p.Codes) > 0:
		return model.InputErrorf("joint", "patterns are for repeated packets, and cannot be searched with --codes")
	case s.PowerPer == model.PerUser:
		return model.InputErrorf("joint", "patterns set the level of every replica, so they cannot be searched with --power-per user")
	case len(s.Patterns) > 0:
		return model.InputErrorf("joint", "it searches the patterns, which --patterns holds; give one or the other")
	case p.HoldDelta && p.finiteFrames() && max(p.Levels, len(s.Powers)) > 1:
		return model.InputErrorf("joint", "in finite frames patterns cannot keep to a given Δ; leave out --delta, or give --slots inf")
	}
	return nil
}

// optimizeJoint searches patterns. Start is the best design without them, which it
// returns unless it finds a better one.
func optimizeJoint(ctx context.Context, backend kernels.Backend, p Problem, start *Design) (*Design, error) {
	j := newJointSearch(p, start)
	if j.levels == 1 {
		return start, nil
	}
	if p.finiteFrames() {
		return optimizeFinitePatterns(ctx, backend, p, start)
	}
	best, err := run.Once(run.Step(ctx, "search"), j.search)
	d := start
	if best.Figure > 0 {
		found, describeErr := describe(p, j.printed(best), start.Goal)
		if err = errors.Join(err, describeErr); describeErr == nil && found.Throughput > start.Throughput+1e-6 {
			d = found
		}
	}
	d.Partial = err != nil
	return d, err
}

// jointSearch searches patterns for long frames, and their powers unless those are held.
type jointSearch struct {
	*space
	problem patterns.Problem
	start   patterns.Design
}

func newJointSearch(p Problem, start *Design) *jointSearch {
	j := &jointSearch{space: newSpace(p)}
	j.problem = patterns.Problem{Scenario: p.Scenario, Budget: p.budget(), Rate: p.Rate, Capacity: start.Goal == Capacity, TargetLoss: p.TargetLoss}
	for _, code := range j.codes {
		j.problem.Degrees = append(j.problem.Degrees, code.N())
	}
	if p.HoldMix {
		j.problem.HeldDegrees = j.held.Mix
	}
	powers, shares := start.Scenario.Levels()
	if p.HoldDelta {
		j.problem.HeldDelta = shares
	} else if j.held.Powers != nil { // some may have no share yet
		all := make([]float64, j.levels)
		for i, power := range powers {
			all[slices.Index(j.held.Powers, power)] = shares[i]
		}
		powers, shares = j.held.Powers, all
	}
	j.start = patterns.Independent(start.Scenario.Degrees, powers, shares)
	return j
}

// printed returns the scenario of a design, with shares that can be printed in full.
func (j *jointSearch) printed(d patterns.Design) model.Scenario {
	mix := slices.Clone(d.Mix)
	slices.SortStableFunc(mix, func(a, b asymptotic.Pattern) int { return cmp.Compare(d.Power(a.Counts), d.Power(b.Counts)) })
	var shares []float64
	for _, p := range mix {
		shares = append(shares, p.Share)
	}
	decimals := finiteDecimals
	if j.Rate > 0 || j.HoldMix || j.HoldDelta { // coarser shares would miss what is held
		decimals = longDecimals
	}
	shares = j.roundShares(shares, decimals)

	s := j.Scenario.Clone()
	if j.Levels > 0 {
		s.Powers = nil
		for level, power := range d.Powers {
			uses := func(p asymptotic.Pattern) bool { return p.Counts[level] > 0 }
			if (power == 1 || slices.ContainsFunc(mix, uses)) && !slices.Contains(s.Powers, power) {
				s.Powers = append(s.Powers, power)
			}
		}
	}
	s.Degrees, s.Patterns = nil, model.Patterns{}
	for i, p := range mix {
		counts := make([]int, len(s.Powers))
		for level, count := range p.Counts {
			if count > 0 {
				counts[slices.Index(s.Powers, d.Powers[level])] += count
			}
		}
		if pattern := model.NewPattern(counts...); shares[i] > 0 {
			s.Patterns[pattern] = notation.Tidy(s.Patterns[pattern] + shares[i])
		}
	}
	_, _ = s.Normalize() // which fills in Δ; the analysis has any error
	return s
}

// longFramePatterns returns the best patterns for long frames on the powers of a design for finite
// ones, as a hint for that search. It returns none where there is no theory, or no mix.
func longFramePatterns(ctx context.Context, p Problem, start *Design) ([]model.Scenario, error) {
	if hasTheory := theory.Covers(p.Scenario) == nil; !hasTheory {
		return nil, nil
	}
	j := newJointSearch(p, start)
	best, err := j.problem.Improve(ctx, j.start, comparingPatterns)
	if err != nil || best.Figure == 0 {
		return nil, err
	}
	return []model.Scenario{j.printed(best)}, nil
}
