package cpu

import (
	"math/bits"
	"slices"

	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/stream"
)

// summedState is what a decoder needs when counts cannot decide captures: under
// fading or path loss, with finely spaced levels, or when a count overflows.
//
// The powers in a slot are then added afresh for each test, in the order of their
// users. Subtracting instead would let a strong replica round the weak ones away.
type summedState struct {
	// owners holds the tag of each entry of matrix.
	owners []uint32
	// rowSlots holds the first slot of the block of each row of matrix.
	rowSlots []uint32
	// next is the first free place in each slot's column.
	next []uint32
}

// fillMatrix draws the current frame into matrix.
func (d *decoder) fillMatrix(users int) {
	d.next = resize(d.next, len(d.blocks)<<d.set.laneBits)
	clear(d.next)
	for first := 0; first < users; first += chunk {
		n := d.set.draw(&d.workspace, d.p, first, min(chunk, users-first))
		counts, mask := d.next, d.pitch-1
		for _, cell := range d.cells[:n] {
			counts[cell&mask]++
		}
	}
	d.layOut()
	for first := 0; first < users; first += chunk {
		d.storePowers(first, min(chunk, users-first))
	}
}

// layOut turns the counts in next into places, and clears the matrix.
func (d *decoder) layOut() {
	laneBits := d.set.laneBits
	d.starts = resize(d.starts, len(d.blocks)+1)
	size := uint32(0)
	for block, slot := range d.blocks {
		columns := d.next[slot : slot+1<<laneBits]
		depth := slices.Max(columns)
		for lane := range columns {
			columns[lane] = size + uint32(lane)
		}
		d.starts[block] = size
		size += depth << laneBits
	}
	d.starts[len(d.blocks)] = size
	d.matrix, d.owners = resize(d.matrix, int(size)), resize(d.owners, int(size))
	clear(d.matrix)
	d.rowSlots = resize(d.rowSlots, int(size>>laneBits))
	for block, slot := range d.blocks {
		for row := d.starts[block] >> laneBits; row < d.starts[block+1]>>laneBits; row++ {
			d.rowSlots[row] = slot
		}
	}
}

// storePowers puts a chunk of users into matrix, and their places into rows.
func (d *decoder) storePowers(first, n int) {
	p := d.p
	if p.PathLoss {
		d.set.philox(&d.workspace, d.classes[:], d.count(first/4, (n+3)/4), stream.Distances)
	}
	if p.Fading {
		users := d.count(first, n)
		for j := 0; j < p.Longest; j += 4 {
			d.set.philox(&d.workspace, d.planes[j*planePitch:], users, stream.Fades+uint32(j/4))
		}
	}
	matrix, owners, next := d.matrix, d.owners, d.next
	lanes, mask, levelShift := uint32(1)<<d.set.laneBits, d.pitch-1, bits.TrailingZeros32(d.pitch)&31
	for i, state := range d.state[first : first+n] {
		gain := 1.0
		if p.PathLoss {
			gain = p.Gain(d.classes[i%4*planePitch+i/4])
		}
		row, userTag := d.rows[(first+i)<<d.rowShift:], uint32(first+i)<<p.userShift
		for j, tag := range p.columnTags[state>>8] {
			cell := row[j]
			power := p.Powers[cell>>levelShift] * gain
			if p.Fading {
				power *= frame.Fade(d.planes[j*planePitch+i])
			}
			place := next[cell&mask]
			next[cell&mask] = place + lanes
			matrix[place], owners[place], row[j] = power, userTag|tag, place
		}
	}
}

// count lists n successive numbers in users.
func (w *workspace) count(first, n int) []uint32 {
	list := w.users[:n]
	for i := range list {
		list[i] = uint32(first + i)
	}
	return list
}

// sweep puts the tags of the winners among the slots in found.
func (d *decoder) sweep(slots []uint32) int {
	n := d.set.sweep(&d.workspace, slots)
	found, owners := d.found[:n], d.owners
	for i, place := range found {
		found[i] = owners[place]
	}
	return n
}

// erase cancels the replicas at the listed places, and lists their blocks instead.
func (d *decoder) erase(places []uint32) {
	matrix, rowSlots, laneBits := d.matrix, d.rowSlots, d.set.laneBits&31
	for i, place := range places {
		matrix[place] = 0
		places[i] = rowSlots[place>>laneBits]
	}
}
