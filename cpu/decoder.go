package cpu

import (
	"context"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// slotStore holds what the receiver hears in the slots of a batch.
type slotStore interface {
	// clear empties the slots, add draws the replicas of a cohort into them, and seal follows the last.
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

func paceOf(p *program) (c pace) {
	switch {
	case p.matrix != nil:
		c = pace{stretch: min(32<<p.set.laneBits, 256), manyChanges: p.slots >> p.set.laneBits}
	case p.rowless: // a stretch should have winners enough to fill the vectors of each class
		c = pace{stretch: 16384, manyChanges: p.slots / 32}
	default: // visiting a slot costs as much as scanning several
		c = pace{stretch: 512, manyChanges: p.slots / max(2, p.set.scanStep/2)}
	}
	if p.Capped() { // a wave must be one iteration of the receiver
		c.stretch = p.slots
	}
	if p.matrix != nil && p.matrix.allAtOnce { // a slot visited twice would list all its winners twice
		c.manyChanges = 0
	}
	return c
}

// decoder draws and decodes frames on one thread.
type decoder struct {
	batch
	counts  levelCounts
	rowless rowlessCounts
	matrix  powerMatrix
	// store is the one of these that the program uses.
	store slotStore
	pace
	expand expandKernel
	follow followKernel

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

// start sets the decoder up for the frames of p.
func (d *decoder) start(p *program, arena *run.Arena) {
	d.p, d.set = p, *p.set
	d.setConstants(p)
	arena.Reset()
	d.cutBuffers(p, arena)
	d.pending[0] = 0
	clear(d.tallies)
	if d.expand, d.follow = p.set.expand, nil; p.K > 1 {
		d.expand = p.set.expandCoded
	} else if p.shortRows() {
		d.expand = p.set.expandShort
	}
	switch {
	case p.matrix != nil:
		d.store = d.matrix.start(&d.batch)
	case p.rowless:
		d.rowless.levelCounts = d.counts.start(&d.batch)
		d.store, d.expand = &d.rowless, d.rowless.expand
	default:
		d.store, d.follow = d.counts.start(&d.batch), followKernelOf(p)
	}
}

// followKernelOf returns the kernel that runs the small waves of a counted program, or nil.
func followKernelOf(p *program) followKernel {
	switch levels := len(p.Powers); {
	case p.K > 1 || p.Capped() || levels > followedLevels:
		return nil
	case p.drowning > 0:
		return p.set.followPair
	default:
		return p.set.follow[levels-1]
	}
}

func (d *decoder) cutBuffers(p *program, arena *run.Arena) {
	frames, mostWinners := 1<<p.frameBits, p.slots
	if d.pace = paceOf(p); p.matrix != nil && p.matrix.allAtOnce {
		mostWinners = quad * p.mostQuads
	}
	d.users, d.outcomes = run.Cut[int](arena, frames), run.Cut[outcome](arena, frames*p.width)
	d.tallies = run.Cut[kernels.Tally](arena, len(p.tallies))
	d.groups = run.Cut[group](arena, (p.mostUsers/chunk+1+frames)*len(p.classes))
	d.members = run.Cut[uint32](arena, p.mostUsers+slack)
	keptQuads := p.mostQuads
	if p.rowless { // for the cells of one cohort
		keptQuads = piece * quadsOf(p.Longest)
	}
	d.rows = run.Cut[uint32](arena, quad*(keptQuads+slack*quadsOf(p.Longest)))
	if d.pending = run.Cut[uint8](arena, p.mostQuads); p.K > 1 {
		d.nodes = run.Cut[uint32](arena, p.mostQuads)
	}
	d.tags = run.Cut[uint32](arena, piece*p.Longest+slack)
	d.cancelled = run.Cut[uint32](arena, d.manyChanges+piece*p.Longest+quad*slack)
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
}

// peel runs waves until nothing changes.
func (d *decoder) peel() {
	fewChanges := min(d.manyChanges, piece-slack)
	for wave := 0; wave < d.p.Rounds && d.remaining > 0 && d.changes > 0; wave++ {
		changes := d.changes
		switch d.changes = 0; {
		case changes < fewChanges && d.follow != nil:
			left, cancelled := d.follow(&d.workspace, d.found, d.cancelled[:changes], fewChanges, d.p.shortRows())
			d.changes, d.remaining = left, d.remaining-cancelled
		case changes < d.manyChanges:
			d.cancel(d.store.winnersAmong(d.found[:0], d.cancelled[:changes]), false)
		default:
			for first, end := 0, d.p.slots; first < end; first += d.stretch {
				d.cancel(d.store.winners(d.found[:0], first, min(first+d.stretch, end)), false)
			}
		}
	}
}

// cancel takes out what the tagged replicas reveal.
func (d *decoder) cancel(found []uint32, dropped bool) {
	padTags(found)
	for len(found) > 0 {
		some, listed := found[:min(len(found), piece)], min(d.changes, d.manyChanges)
		if n := d.expand(&d.workspace, some, d.cancelled[listed:]); n > 0 {
			d.store.cancel(d.cancelled[listed:][:n], dropped)
			d.changes, d.remaining = listed+n, d.remaining-n
		}
		found = found[len(some):]
	}
}

// padTags follows a list by four tags of 0, which name nobody's row.
func padTags(tags []uint32) []uint32 {
	*(*[4]uint32)(tags[len(tags):][:4]) = [4]uint32{}
	return tags
}
