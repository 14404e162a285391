package cpu

import (
	"context"

	"github.com/irsapc/irsapc/kernels"
)

// decoder draws and decodes frames on one thread.
//
// It peels in waves: scan the slots for winners, expand those users to their
// replicas, and take these out of their slots.
type decoder struct {
	workspace
	set *kernelSet
	p   *program

	// summed tells that the frame is held in matrix, and not in sums.
	summed bool
	// scan and expand are the kernels that suit the program.
	scan   func(w *workspace, cells []uint32) int
	expand func(w *workspace, found []uint32, at int) int

	// blocks lists the first slot of each block.
	blocks []uint32
	// spareBlocks lie beyond the frame. A few scattered slots are copied there, which
	// is cheaper than scanning a block for each.
	spareBlocks []uint32
	// cells[:touched] have changed since the last scan. From many on, the
	// list is abandoned, since scanning every block is cheaper.
	touched, many int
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

// fill draws the current frame with so many users.
func (d *decoder) fill(users int) {
	d.summed = !d.p.countable || !d.fillSums(users)
	if d.summed {
		d.fillMatrix(users)
	}
	if d.many = len(d.blocks); !d.summed {
		d.many = max(d.many, len(d.spareBlocks)<<d.set.laneBits)
	}
	d.live, d.touched = users, d.many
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
		blocks := (touched-1)>>d.set.laneBits + 1
		switch d.touched = 0; {
		case touched >= d.many:
			for first := 0; first < len(d.blocks); first += d.stretch {
				d.wave(d.blocks[first:min(first+d.stretch, len(d.blocks))])
			}
		case touched > 8 && blocks <= len(d.spareBlocks) && !d.summed:
			d.set.collectPair(&d.workspace, d.cells[:touched], d.spareBlocks[0])
			d.wave(d.spareBlocks[:blocks])
		default:
			d.wave(d.cells[:touched])
		}
	}
}

// wave cancels the winners among some slots.
func (d *decoder) wave(suspects []uint32) {
	var n int
	if d.summed {
		n = d.sweep(suspects)
	} else {
		n = d.scan(&d.workspace, suspects)
	}
	for first := 0; first < n; first += chunk {
		d.cancel(d.found[first:min(n, first+chunk)])
	}
}

// cancel takes out what the tagged replicas reveal.
func (d *decoder) cancel(found []uint32) {
	at := min(d.touched, d.many)
	n := d.expand(&d.workspace, found, at)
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
