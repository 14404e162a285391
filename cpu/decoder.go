package cpu

import (
	"bytes"
	"context"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// slotStore holds what the receiver hears in the slots of a batch.
type slotStore interface {
	// clear empties the slots, add takes in each cohort as it is drawn, and seal follows the last.
	clear()
	add(c cohort)
	seal()
	// winners appends the tags of the replicas that decode in the slots first to end−1.
	winners(found []uint32, first, end int) []uint32
	// winnersAmong is winners for the slots of some entries of rows, which it may overwrite.
	winnersAmong(found, entries []uint32) []uint32
	// cancel takes out the replicas that expand has listed. Those of dropped users leave no residue.
	cancel(entries []uint32, dropped bool)
}

// pace is how a decoder goes over its slots.
type pace struct {
	// stretch is how many slots a wave tests before it cancels their winners. Later slots
	// then gain from earlier ones in the same wave, which saves waves.
	stretch int
	// manyChanges is the number of cancelled replicas from which a wave tests every slot,
	// since that is cheaper than visiting theirs.
	manyChanges int
}

// decoder draws and decodes frames on one thread.
type decoder struct {
	batch
	counts levelCounts
	matrix powerMatrix
	// store is the one of these two that the program uses.
	store slotStore
	pace
	expand expandKernel

	// found lists the tags of a wave's winners.
	found []uint32
	// cancelled[:changes] lists the replicas cancelled since the last wave. The list is
	// abandoned once it has manyChanges.
	cancelled []uint32
	changes   int
	// remaining is the number of replicas neither cancelled nor dropped.
	remaining int

	// outcomes has width entries for each frame, and tallies as many for each load.
	outcomes []outcome
	tallies  []kernels.Tally
}

// outcome counts the users of a frame or of one class in it.
type outcome struct{ users, lost int }

// start sets the decoder up for the frames of p.
func (d *decoder) start(p *program, arena *run.Arena) {
	d.p, d.set = p, p.set
	d.setConstants(p)
	arena.Reset()
	d.cutBuffers(p, arena)
	d.pending[0] = 0
	clear(d.tallies)
	if p.matrix != nil {
		d.store = d.matrix.start(&d.batch)
	} else {
		d.store = d.counts.start(&d.batch)
	}
	switch d.expand = p.set.expand; {
	case p.K > 1:
		d.expand = p.set.expandCoded
	case p.Longest <= 8:
		d.expand = p.set.expandShort
	}
}

func (d *decoder) cutBuffers(p *program, arena *run.Arena) {
	frames, mostWinners := 1<<p.frameBits, p.slots
	if d.pace = countingPace(p); p.matrix != nil {
		d.pace = matrixPace(p)
		if p.matrix.allAtOnce {
			mostWinners = quad * p.mostQuads
		}
	}
	d.users, d.outcomes = run.Cut[int](arena, frames), run.Cut[outcome](arena, frames*p.width)
	d.tallies = run.Cut[kernels.Tally](arena, len(p.tallies))
	d.groups = run.Cut[group](arena, (p.mostUsers/chunk+1+frames)*len(p.classes))
	d.members = run.Cut[uint32](arena, p.mostUsers+slack)
	d.rows = run.Cut[uint32](arena, quad*(p.mostQuads+slack*quadsOf(p.Longest)))
	if d.pending = run.Cut[uint8](arena, p.mostQuads); p.K > 1 {
		d.nodes = run.Cut[uint32](arena, p.mostQuads)
	}
	d.tags = run.Cut[uint32](arena, piece*p.Longest+slack)
	d.cancelled = run.Cut[uint32](arena, d.manyChanges+piece*p.Longest+slack)
	d.sums = run.Cut[uint32](arena, p.planes()*p.pitch)
	d.found = run.Cut[uint32](arena, max(mostWinners, 2*chunk)+2*slack)
	if p.matrix != nil {
		d.matrix.cutBuffers(&d.workspace, p, arena)
	}
}

// finish hands the tallies over to the decoder's program, if it has one.
func (d *decoder) finish() {
	if d.p == nil {
		return
	}
	d.p.lock.Lock()
	defer d.p.lock.Unlock()
	for i, tally := range d.tallies {
		d.p.tallies[i].Merge(tally)
	}
	d.p = nil
}

// simulate tallies count frames from number first on.
func (d *decoder) simulate(ctx context.Context, first, count uint64) error {
	for end := first + count; first < end; first += uint64(len(d.users)) {
		// The frames of a batch share the high half of their numbers.
		d.random.Number, d.users = first, d.users[:min(1<<d.p.frameBits, end-first, 1<<32-first%(1<<32))]
		for i := range d.p.Arrivals {
			arrivals := &d.p.Arrivals[i]
			more, fewer := i == 0, false
			for f, held := range d.users {
				d.users[f] = arrivals.Users(d.stream(f))
				more, fewer = more || d.users[f] > held, fewer || d.users[f] < held
			}
			switch {
			case more || fewer && d.p.Capped():
				if i > 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				d.fill()
				d.peel()
				d.countOutcomes()
			case fewer && (d.remaining > 0 || d.p.width > 1):
				// Removing users only helps, so what was decoded stays decoded.
				d.drop()
				d.peel()
				d.countOutcomes()
			}
			d.record(d.tallies[arrivals.Index*d.p.width:][:d.p.width])
		}
	}
	return nil
}

// fill draws the batch.
func (d *decoder) fill() {
	d.store.clear()
	d.draw(d.store)
	d.store.seal()
	d.remaining, d.changes = 0, max(d.manyChanges, 1)
	for _, g := range d.groups {
		d.remaining += int(g.users) * d.p.classes[g.class].degree
	}
	for f, users := range d.users {
		d.outcomes[f*d.p.width].lost = users
	}
}

// peel runs waves until nothing changes. Under a cap, a wave is one iteration of the receiver.
func (d *decoder) peel() {
	for wave := 0; wave < d.p.Rounds && d.remaining > 0 && d.changes > 0; wave++ {
		changes := d.changes
		if d.changes = 0; changes < d.manyChanges {
			d.cancel(d.store.winnersAmong(d.found[:0], d.cancelled[:changes]), false)
			continue
		}
		stretch := d.stretch
		if d.p.Capped() {
			stretch = d.p.slots
		}
		for first := 0; first < d.p.slots; first += stretch {
			d.cancel(d.store.winners(d.found[:0], first, min(first+stretch, d.p.slots)), false)
		}
	}
}

// cancel takes out what the tagged replicas reveal.
func (d *decoder) cancel(found []uint32, dropped bool) {
	*(*[4]uint32)(found[len(found):][:4]) = [4]uint32{}
	for len(found) > 0 {
		some, listed := found[:min(len(found), piece)], min(d.changes, d.manyChanges)
		if n := d.expand(&d.workspace, some, d.cancelled[listed:]); n > 0 {
			d.store.cancel(d.cancelled[listed:][:n], dropped)
			d.changes, d.remaining = listed+n, d.remaining-n
		}
		found = found[len(some):]
	}
}

// settled reports whether a frame has no user left to decode, and no class to count.
func (d *decoder) settled(frame uint16) bool { return d.p.width == 1 && d.outcomes[frame].lost == 0 }

// drop takes the users beyond each frame's number out of the batch.
func (d *decoder) drop() {
	found, n := viewOf(d.found), uint(0)
	for i := range d.groups {
		g := &d.groups[i]
		if d.settled(g.frame) {
			continue
		}
		class, members := &d.p.classes[g.class], d.members[g.firstMember:][:g.users]
		kept, end := len(members), uint32(int(g.frame)<<d.userBits+d.users[g.frame])
		for kept > 0 && members[kept-1] >= end {
			kept--
		}
		first, last := int(g.firstRow)+kept*class.quads, int(g.firstRow)+len(members)*class.quads
		if g.users = int32(kept); d.p.Residual > 0 && first < last { // what was cancelled has to go too
			for row := first; row < last; row += class.quads {
				d.remaining += class.degree - int(d.pending[row])
			}
			d.revive(int(g.class), first, len(members)-kept)
		}
		tag, step := d.p.rowTag(first), uint32(class.quads)<<d.rowShift
		for row, pending := first, d.pending; row < last; row, tag = row+class.quads, tag+step {
			*found.at(n) = tag
			n += oneIf(pending[row] != 0)
		}
		if n >= chunk {
			d.cancel(d.found[:n], true)
			n = 0
		}
	}
	d.cancel(d.found[:n], true)
}

func (d *decoder) countOutcomes() {
	var settled [batchFrames]bool
	for f := range d.users {
		settled[f] = d.settled(uint16(f))
	}
	clear(d.outcomes)
	if d.remaining == 0 && d.p.width == 1 {
		return
	}
	for _, g := range d.groups {
		if settled[g.frame] {
			continue
		}
		users, outcomes := int(g.users), d.outcomes[int(g.frame)*d.p.width:]
		lost := users - bytes.Count(d.pending[g.firstRow:][:users*d.p.classes[g.class].quads], []byte{0})
		if outcomes[0].lost += lost; d.p.width > 1 {
			outcomes[1+g.class].users += users
			outcomes[1+g.class].lost += lost
		}
	}
}

// record adds the outcome of each frame to the tallies of a load.
func (d *decoder) record(tallies []kernels.Tally) {
	for f, users := range d.users {
		outcomes := d.outcomes[f*len(tallies):]
		outcomes[0].users = users
		for i := range tallies {
			tallies[i].Add(outcomes[i].users, outcomes[i].lost)
		}
	}
}
