package kernels

import (
	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/internal/run"
)

// plainFrame is a frame as the reference back end holds it.
type plainFrame struct {
	plan *frame.Plan
	// classes holds each user's class, and known what the receiver knows of its packet.
	classes []uint16
	known   []numeric.Span
	// replicas are in the order of their users.
	replicas []replica
	// totals holds the power in each slot.
	totals []float64
}

// replica is a copy of a packet, or one coded segment of it.
type replica struct {
	user, slot  int32
	column      uint8
	power, beta float64
}

func newPlainFrame(plan *frame.Plan, arena *run.Arena) plainFrame {
	users := plan.MostUsers()
	return plainFrame{
		plan: plan, classes: run.Cut[uint16](arena, users), known: run.Cut[numeric.Span](arena, users),
		replicas: run.Cut[replica](arena, plan.MostOf(users, func(degree int) int { return degree })),
		totals:   run.Cut[float64](arena, plan.Slices),
	}
}

func (f *plainFrame) draw(random frame.Stream, users int) {
	plan := f.plan
	f.classes, f.known, f.replicas = f.classes[:0], f.known[:0], f.replicas[:0]
	// Slots come from a Fisher–Yates shuffle, which stores only what has moved.
	moved := map[int32]int32{}
	at := func(place int32) int32 {
		if slot, found := moved[place]; found {
			return slot
		}
		return place
	}
	for user := range users {
		class := plan.ClassCuts.Pick(random.UserWord(frame.ClassWords, user))
		f.classes, f.known = append(f.classes, uint16(class)), append(f.known, numeric.EmptySpan)
		clear(moved)
		for j, column := range plan.Classes[class] {
			left := int32(plan.Slices - j)
			place := int32(frame.Below(random.ReplicaWord(frame.ReplicaWords, user, j), uint32(left)))
			slot := at(place)
			moved[place] = at(left - 1)
			power, rule := plan.Power(random, user, class, j), plan.RuleFor(random, user, j)
			f.replicas = append(f.replicas, replica{int32(user), slot, column, power, rule.Beta})
		}
	}
}

func (f *plainFrame) decode() {
	for user := range f.known {
		f.known[user] = numeric.EmptySpan
	}
	for range f.plan.Rounds {
		clear(f.totals)
		for _, r := range f.replicas {
			if f.known[r.user].Has(r.column) {
				f.totals[r.slot] += f.plan.Residue(r.power)
			} else {
				f.totals[r.slot] += r.power
			}
		}
		progress := false
		for _, r := range f.replicas {
			rule := receiver.Rule{Beta: r.beta, Noise: f.plan.Rule.Noise}
			if !f.known[r.user].Has(r.column) && rule.Decodes(r.power, f.totals[r.slot]) {
				f.known[r.user], progress = f.known[r.user].With(r.column), true
			}
		}
		if !progress {
			return
		}
	}
}

// record adds the frame to the tally of all users, and to those of the classes that follow it.
func (f *plainFrame) record(tallies []Tally) {
	for i := range tallies {
		users, lost := 0, 0
		for user, class := range f.classes {
			if i == 0 || int(class) == i-1 {
				users++
				if f.known[user] != numeric.FullSpan(f.plan.K) {
					lost++
				}
			}
		}
		tallies[i].Add(users, lost)
	}
}
