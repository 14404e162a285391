package cpu

import (
	"bytes"
	"math"
)

// In a very long frame, the rows of a wave's winners would lie in memory that no cache holds, and
// would push the sums out as well. A rowless program keeps none, and draws each winner's replicas again.
// Sorting the winners, prefetching, and queueing the changes to sums by region gained on some processors
// and lost on others.

// canBeRowless reports whether a counted program is long enough, and its users simple enough.
func (p *program) canBeRowless() bool {
	return p.slots > p.set.cachedSlots && p.frameBits == 0 && p.K == 1 && len(p.classes) <= math.MaxUint8
}

// rowlessCounts is levelCounts for a rowless program. A user's number plus 1 stands for its
// row, and its entry in pending is its class plus 1 until it is cancelled.
type rowlessCounts struct {
	*levelCounts
	// classes holds the entry in pending of each winner, and picked the places of those of one class.
	classes [piece + 2*slack]uint32
	picked  [piece + slack]uint32
}

// add subtracts the negatives of the tags.
func (r *rowlessCounts) add(c cohort) {
	for _, user := range c.members {
		r.pending[user+1] = uint8(c.class + 1)
	}
	cells := r.rows[:r.list(&r.p.classes[c.class], c.members, ^uint32(0), r.rows, 0)]
	padCells(&r.workspace, r.rows, len(cells))
	r.set.subtract(&r.workspace, cells)
}

// expand is an expandKernel.
func (r *rowlessCounts) expand(_ *workspace, found, cells []uint32) int {
	classes, pending, rowShift, listed := r.classes[:len(found)], r.pending, r.rowShift&31, 0
	for i, tag := range found {
		classes[i], pending[tag>>rowShift] = uint32(pending[tag>>rowShift]), 0
	}
	for class := range r.p.classes {
		users := r.picked[:r.set.pick(r.picked[:], classes, 0, uint32(class+1), 1)]
		for i, place := range users {
			users[i] = found[place]>>rowShift - 1
		}
		listed = r.list(&r.p.classes[class], users, 1, cells, listed)
	}
	return padCells(&r.workspace, cells, listed)
}

// list draws the replicas of some users. It appends their cells, and their tags times a
// sign, to lists of so many entries, and returns the new length.
func (r *rowlessCounts) list(c *class, users []uint32, sign uint32, cells []uint32, listed int) int {
	for j := 0; j < c.degree && len(users) > 0; j += quad {
		replicas := min(quad, c.degree-j)
		r.placeQuad(c, users, j, cells[listed:][:(len(users)+slack)*replicas], replicas)
		repeatTags(viewOf(r.tags[listed:]), users, uint(replicas), sign<<r.rowShift, sign*r.p.rowTag(1))
		listed += len(users) * replicas
	}
	return listed
}

// repeatTags lists first + user·step so many times for each user. It writes four, whatever the times.
//
//go:noinline
func repeatTags(list view, users []uint32, times uint, step, first uint32) {
	at := uint(0)
	for _, user := range users {
		four, tag := list.four(at), first+user*step
		four[0], four[1], four[2], four[3] = tag, tag, tag, tag
		at += times
	}
}

// countRowless is countOutcomes for a rowless program.
func (d *decoder) countRowless() {
	pending := d.pending[1:][:d.users[0]]
	d.outcomes[0].lost = len(pending) - bytes.Count(pending, []byte{0})
	if byClass := d.outcomes[1:d.p.width]; len(byClass) > 0 {
		for _, g := range d.groups {
			byClass[g.class].users += int(g.users)
		}
		for class := range byClass {
			byClass[class].lost = bytes.Count(pending, []byte{uint8(class + 1)})
		}
	}
}
