package cpu

import (
	"context"
	"math/bits"

	"github.com/irsapc/irsapc/internal/stream"
	"github.com/irsapc/irsapc/kernels"
)

// decoder draws and decodes frames on one thread.
//
// It peels in waves: scan the slots for
// winners, expand those users to their replicas, and take these out of their slots.
type decoder struct {
	workspace
	set *kernelSet
	p   *program

	// summed tells that the frame is held in matrix, and not in sums.
	summed bool
	summedState

	// blocks lists the first slot of each block.
	blocks []uint32
	// cells[:touched] have changed since the last scan. From len(blocks) on, the
	// list is abandoned, since scanning every block is cheaper.
	touched int
	// stretch is how many blocks a wave scans before it cancels their winners.
	// Later blocks then gain from earlier ones in the same wave, which saves waves.
	// Under a cap on iterations it is all blocks, since then the waves are counted.
	stretch int

	tallies     []kernels.Tally
	classCounts [][2]int // users and live users, when tallies are by class
}

// run simulates count frames of p.
func (d *decoder) run(ctx context.Context, p *program, first, count uint64) error {
	if d.p != p {
		d.flush()
		d.load(p)
	}
	for d.random.Number = first; d.random.Number < first+count; d.random.Number++ {
		held := 0
		for i := range p.Arrivals {
			arrivals := &p.Arrivals[i]
			users := arrivals.Users(d.random)
			switch {
			case i == 0 || users > held || p.Capped() && users < held:
				if i > 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				d.fill(users)
				d.peel()
			case users < held && d.live > 0:
				// Removing users only helps, so what was decoded stays decoded.
				d.drop(users, held)
				d.peel()
			}
			held = users
			d.tallies[arrivals.Index*p.width].Add(users, d.live)
			if p.width > 1 {
				d.tallyClasses(d.tallies[arrivals.Index*p.width+1:], users)
			}
		}
	}
	return nil
}

// flush hands the tallies over to their program.
func (d *decoder) flush() {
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

// load sets the decoder up for the frames of p.
func (d *decoder) load(p *program) {
	d.p = p
	d.random.Seed = p.job.Seed
	for round := range uint32(stream.Rounds) {
		d.keys[2*round] = uint32(p.job.Seed) + round*stream.Weyl0
		d.keys[2*round+1] = uint32(p.job.Seed>>32) + round*stream.Weyl1
	}
	lanes := 1 << d.set.laneBits
	d.slices, d.levels = uint32(p.Slices), len(p.Powers)
	d.pitch = 1 << bits.Len32(max(d.slices, 16)-1)
	d.slotMask = d.pitch - uint32(lanes)
	for l, cut := range p.LevelCuts {
		d.levelCuts[l] = cut ^ 1<<31
	}
	d.levelStep = 4 * planePitch
	if p.PerUser {
		d.levelStep = 0
	}
	d.gaps, d.limits, d.beta, d.noise = p.gaps, p.limits, p.Rule.Beta, p.Rule.Noise
	d.countMask, d.userShift = 1<<p.countBits-1, uint64(p.userShift)
	d.countBits, d.k, d.transitions, d.segmentTags = uint64(p.countBits), uint64(p.K), p.transitions, p.segmentTags
	d.dummy = uint32(p.mostUsers)
	d.rowShift = uint64(bits.Len(uint(max(p.Longest, 4) - 1)))

	d.blocks = resize(d.blocks, (p.Slices+lanes-1)/lanes)
	for block := range d.blocks {
		d.blocks[block] = uint32(block * lanes)
	}
	switch d.stretch = 512 >> d.set.laneBits; {
	case p.Capped():
		d.stretch = len(d.blocks)
	case !p.countable:
		d.stretch = 128 >> d.set.laneBits
	}
	d.state = resize(d.state, p.mostUsers+1+slack)
	d.rows = resize(d.rows, (p.mostUsers+1)<<d.rowShift+slack)
	d.sums = resize(d.sums, d.levels*int(d.pitch))
	d.cells = resize(d.cells, len(d.blocks)+chunk*p.Longest+slack)
	d.tags = resize(d.tags, len(d.cells))
	d.found = resize(d.found, max(p.Slices, chunk)+2*slack)
	d.tallies = resize(d.tallies, len(p.tallies))
	clear(d.tallies)
	d.classCounts = resize(d.classCounts, len(p.Classes))
}

// resize returns a slice of length n, with undefined contents.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/16)
	}
	return s[:n]
}

// fill draws the current frame with so many users.
func (d *decoder) fill(users int) {
	d.summed = !d.p.countable || !d.fillSums(users)
	if d.summed {
		d.fillMatrix(users)
	}
	d.state[d.dummy] = 0
	d.live, d.touched = users, len(d.blocks)
}

// fillSums reports whether every count fits its bits.
func (d *decoder) fillSums(users int) bool {
	used := len(d.blocks) << d.set.laneBits
	for level := range d.levels {
		clear(d.sums[level*int(d.pitch):][:used])
	}
	replicas := 0
	for first := 0; first < users; first += chunk {
		n := d.set.draw(&d.workspace, d.p, first, min(chunk, users-first))
		d.set.add(&d.workspace, 0, n)
		replicas += n
	}
	if users <= int(d.countMask) {
		return true
	}
	for level := range d.levels {
		for _, sum := range d.sums[level*int(d.pitch):][:used] {
			replicas -= int(sum & d.countMask)
		}
	}
	return replicas == 0
}

func (d *decoder) peel() {
	for round := 0; round < d.p.Rounds && d.live > 0 && d.touched > 0; round++ {
		touched := d.touched
		if d.touched = 0; touched < len(d.blocks) {
			d.wave(d.cells[:touched])
			continue
		}
		for first := 0; first < len(d.blocks); first += d.stretch {
			d.wave(d.blocks[first:min(first+d.stretch, len(d.blocks))])
		}
	}
}

// wave cancels the winners among some slots.
func (d *decoder) wave(suspects []uint32) {
	var n int
	if d.summed {
		n = d.sweep(suspects)
	} else {
		n = d.set.scan[d.levels-1](&d.workspace, suspects)
	}
	for first := 0; first < n; first += chunk {
		d.cancel(d.found[first:min(n, first+chunk)])
	}
}

// cancel takes out what the tagged replicas reveal.
func (d *decoder) cancel(found []uint32) {
	at := min(d.touched, len(d.blocks))
	if d.p.K > 1 {
		d.remove(at, d.set.expandCoded(&d.workspace, found, at))
	} else {
		d.remove(at, d.set.expand(&d.workspace, found, at))
	}
}

// remove takes the n listed replicas from at onwards out of their slots.
func (d *decoder) remove(at, n int) {
	if d.summed {
		d.erase(d.cells[at : at+n])
	} else {
		d.set.subtract(&d.workspace, at, n)
	}
	d.touched = at + n
}

// drop takes the users from first up to end out of the frame.
func (d *decoder) drop(first, end int) {
	for ; first < end; first += chunk {
		n, tag, step := 0, uint32(first)<<d.p.userShift|1, uint32(1)<<d.p.userShift
		found := d.found
		for _, state := range d.state[first:min(end, first+chunk)] {
			found[n] = tag
			tag += step
			n += int(state&0xff+0xff) >> 8
		}
		if n > 0 {
			d.cancel(found[:n])
		}
	}
}

func (d *decoder) tallyClasses(tallies []kernels.Tally, users int) {
	clear(d.classCounts)
	for _, state := range d.state[:users] {
		counts := &d.classCounts[d.p.class(state)]
		counts[0]++
		counts[1] += int(state&0xff+0xff) >> 8
	}
	for class, counts := range d.classCounts {
		tallies[class].Add(counts[0], counts[1])
	}
}
