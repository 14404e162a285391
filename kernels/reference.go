package kernels

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/internal/run"
)

// Reference returns the back end that is written to be obviously right: it
// draws and decodes every load of every frame by itself, straight from the
// model's definition. It uses all cores if threads is 0.
func Reference(threads int) Backend { return reference{threads} }

type reference struct{ threads int }

// referenceVariants are the departures from the plain model that it simulates.
var referenceVariants = []string{
	"codes", "patterns", "error-curve", "beta", "capture", "residual", "path-loss", "fading", "spread", "erasure",
	"max-iterations", "arrivals", "power-per",
}

func (reference) Name() string { return "reference" }

func (r reference) Frames(ctx context.Context, jobs []Job) ([][]Tally, error) {
	results := make([][]Tally, len(jobs))
	for i, job := range jobs {
		if err := cmp.Or(job.Validate(), frame.Refuse(job.Scenario, r.Name(), referenceVariants...)); err != nil {
			return nil, err
		}
		plan, width := frame.NewPlan(job.Scenario, job.Loads), job.Width()
		results[i] = make([]Tally, len(job.Loads)*width)
		var lock sync.Mutex
		err := run.Each(ctx, r.threads, int(job.Count), func(_, n int) error {
			random := frame.Stream{Seed: job.Seed, Number: job.First + uint64(n)}
			for _, arrivals := range plan.Arrivals {
				if err := ctx.Err(); err != nil {
					return err
				}
				classes, replicas := draw(plan, random, arrivals.Users(random))
				known := decode(plan, len(classes), replicas)
				lock.Lock()
				record(results[i][arrivals.Index*width:][:width], classes, known, numeric.FullSpan(plan.K))
				lock.Unlock()
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return results, nil
}

func (reference) Evolve(ctx context.Context, batch []Recursion) ([]Solution, error) {
	solutions := make([]Solution, len(batch))
	var scratch asymptotic.Scratch
	for i, r := range batch {
		if err := r.Validate(); err != nil {
			return nil, err
		}
		solutions[i].Threshold, solutions[i].FixedPoint = asymptotic.Recursion(r).Solve(asymptotic.ScalarRatios, &scratch)
	}
	return solutions, ctx.Err()
}

// replica is a copy of a packet, or one coded segment of it.
type replica struct {
	user, slot int
	column     uint8
	power      float64
	rule       receiver.Rule
}

// draw returns the class of each user, and all replicas in the order of their users.
func draw(plan *frame.Plan, random frame.Stream, users int) (classes []int, replicas []replica) {
	for user := range users {
		class := plan.ClassCuts.Pick(random.UserWord(frame.ClassWords, user))
		classes = append(classes, class)
		// A Fisher–Yates shuffle of the slots, which stores only what has moved.
		moved := map[int]int{}
		at := func(place int) int {
			if slot, found := moved[place]; found {
				return slot
			}
			return place
		}
		for j, column := range plan.Classes[class] {
			word, left := random.ReplicaWord(frame.ReplicaWords, user, j), plan.Slices-j
			place := int(frame.Below(word, uint32(left)))
			slot := at(place)
			moved[place] = at(left - 1)
			replicas = append(replicas, replica{user, slot, column, plan.Power(random, user, class, j), plan.RuleFor(random, user, j)})
		}
	}
	return classes, replicas
}

// decode returns what the receiver comes to know of each user's packet.
func decode(plan *frame.Plan, users int, replicas []replica) []numeric.Span {
	known := slices.Repeat([]numeric.Span{numeric.EmptySpan}, users)
	total := make([]float64, plan.Slices)
	for range plan.Rounds {
		clear(total)
		for _, r := range replicas {
			if known[r.user].Has(r.column) {
				total[r.slot] += plan.Residue(r.power)
			} else {
				total[r.slot] += r.power
			}
		}
		progress := false
		for _, r := range replicas {
			if !known[r.user].Has(r.column) && r.rule.Decodes(r.power, total[r.slot]) {
				known[r.user], progress = known[r.user].With(r.column), true
			}
		}
		if !progress {
			break
		}
	}
	return known
}

func record(tallies []Tally, classes []int, known []numeric.Span, decoded numeric.Span) {
	for i := range tallies {
		users, lost := 0, 0
		for user, class := range classes {
			if i == 0 || class == i-1 {
				users++
				if known[user] != decoded {
					lost++
				}
			}
		}
		tallies[i].Add(users, lost)
	}
}
