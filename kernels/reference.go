package kernels

import (
	"context"
	"slices"
	"sync"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/run"
)

// Reference returns the back end that is written to be obviously right: it
// draws and decodes every load of every frame by itself, straight from the
// model's definition. It uses all cores if threads is 0.
func Reference(threads int) Backend { return reference{threads} }

type reference struct{ threads int }

func (reference) Name() string { return "reference" }

func (r reference) Frames(ctx context.Context, jobs []Job) ([][]Tally, error) {
	results := make([][]Tally, len(jobs))
	for i, job := range jobs {
		if err := job.Validate(); err != nil {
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
		level := 0
		for j, column := range plan.Classes[class] {
			word, left := random.ReplicaWord(frame.ReplicaWords, user, j), plan.Slices-j
			place := int(frame.Below(word, uint32(left)))
			slot := at(place)
			moved[place] = at(left - 1)
			if j == 0 || !plan.PerUser {
				level = plan.LevelCuts.Pick(word * frame.LevelMul)
			}
			power := plan.Powers[level]
			if plan.Gain != nil {
				power *= min(plan.Gain.At(random.UserWord(frame.DistanceWords, user)), 1)
			}
			if plan.Fading {
				power *= float64(frame.Fade(random.ReplicaWord(frame.FadeWords, user, j)))
			}
			replicas = append(replicas, replica{user, slot, column, power})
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
			total[r.slot] += r.power
		}
		for _, r := range replicas {
			if plan.Rule.Decodes(r.power, total[r.slot]) {
				known[r.user] = known[r.user].With(r.column)
			}
		}
		before := len(replicas)
		replicas = slices.DeleteFunc(replicas, func(r replica) bool { return known[r.user].Has(r.column) })
		if len(replicas) == before {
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
