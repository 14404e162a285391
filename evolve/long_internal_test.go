package evolve

import (
	"encoding/json"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/internal/run"
	. "github.com/irsapc/irsapc/internal/testkit"
)

// The two ways to rate a design share nothing but the diagram.
func TestBatchedAndTracedDesignsAgree(t *testing.T) {
	for _, flags := range []string{"", "beta=0.5 noise=0.2", "beta=1", "codes=3:0.5,6:0.5 segments=2"} {
		batched := newLongSearch(cpu.Best(), Problem{Scenario: Flags(t, flags), Levels: 3})
		traced := batched.narrowed(nil)
		traced.batched = false
		members := batched.randomMembers(20, 1)
		want := Must(traced.fitness(t.Context(), members, nil))(t)
		for i, got := range Must(batched.fitness(t.Context(), members, nil))(t) {
			Near(t, flags+" threshold", got, want[i], 3e-3*want[i])
		}
	}
}

func TestAPowerOnItsStepCapturesAllThatItsTargetDid(t *testing.T) {
	Check(t, func(t *rapid.T) {
		s := Scheme("irsa")
		s.Beta, s.Noise = rapid.SampledFrom([]float64{0.3, 0.5, 0.8, 1, 1.7, 2}).Draw(t, "beta"), rapid.SampledFrom([]float64{0, 0.2}).Draw(t, "noise")
		space, below := newSpace(Problem{Scenario: s, Levels: 3}), []float64{2.7, 1}
		target := float64(rapid.IntRange(270, 900).Draw(t, "target")) / 100
		power, next := space.captureStep(below, target)
		captures := func(power float64) (count int) {
			for others := range 8 * 12 * 32 {
				interference := float64(others%8)*power + float64(others/8%12)*below[0] + float64(others/96)*below[1]
				if space.rule().Decodes(power, power+interference) {
					count++
				}
			}
			return count
		}
		if power > target*(1+1e-5) || captures(power) < captures(target) || power > below[0] && captures(power*(1-1e-4)) == captures(power) || captures(next) <= captures(target) {
			t.Errorf("the step of %v runs from %v to %v", target, power, next)
		}
	})
}

func TestCheckpointsOfTheFirstReleaseGiveStarts(t *testing.T) {
	l := newLongSearch(nil, Problem{Scenario: Scheme("irsa"), Levels: 5, MaxDegree: 3})
	design := func(top float64) json.RawMessage {
		return Must(json.Marshal(candidate{Mix: []float64{0.5, 0.5}, Delta: slices.Repeat([]float64{0.2}, 5), Powers: []float64{top, 18, 6, 2, 1}}))(t)
	}
	evolving := population{Genes: l.randomMembers(2, 1), Fitness: []float64{1, 2}}
	ctx := run.WithJournal(t.Context(), run.NewJournal(map[string]json.RawMessage{
		"/island0/": design(54), "/climb1/neighbour17/": design(56), "/island3/work/evolve/": Must(json.Marshal(evolving))(t),
	}))
	var tops []float64
	for _, c := range slices.DeleteFunc(Must(l.savedStarts(ctx, 0))(t), candidate.missing) {
		tops = append(tops, c.Powers[0])
	}
	if want := []float64{l.fittest(evolving).Powers[0], 56, 54}; !slices.Equal(tops, want) {
		t.Errorf("the strongest powers are %v, want %v", tops, want)
	}
}

func TestABudgetBorrowsABetterDesignOfManyLevels(t *testing.T) {
	p, known := Problem{Scenario: Scheme("irsa"), Levels: 5, MaxAvgPower: 30}, newFindings()
	known.latest = &Design{Scenario: Flags(t, "powers=54,18,6,2,1 delta=0.05,0.15,0.2,0.25,0.35")}
	l := newLongSearch(nil, p)
	own := l.polishByProgramme(l.adopted(Flags(t, "powers=16,8,4,2,1")), unfit, comparing)
	borrowed := Must(known.borrow(t.Context(), nil, p, []outcome{{candidate: own}}))(t)
	if own.Fitness > 2.5 || borrowed.Fitness < 2.628 {
		t.Errorf("fitness %v by itself, and %v with the other design", own.Fitness, borrowed.Fitness)
	}
}
