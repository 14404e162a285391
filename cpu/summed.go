package cpu

import (
	"math"

	"github.com/irsapc/irsapc/internal/frame"
)

// A frame is held in matrix when counts cannot decide captures: under fading or
// path loss, with finely spaced levels, or when a count overflows.
//
// The powers in a slot are then added afresh for each test, in the order of their
// users. Subtracting instead would let a strong replica round the weak ones away.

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
		depth := uint32(0)
		for lane, count := range columns {
			depth, columns[lane] = max(depth, count), size+uint32(lane)
		}
		d.starts[block] = size
		size += depth << laneBits
	}
	d.starts[len(d.blocks)] = size
	d.matrix, d.owners = resize(d.matrix, int(size)), resize(d.owners, int(size))
	clear(d.matrix)
	d.rowSlots = resize(d.rowSlots, int(size>>laneBits)+slack)
	for block, slot := range d.blocks {
		// Writing sixteen whatever the depth spares a branch; the next block overwrites the rest.
		four, rowSlots := [4]uint32{slot, slot, slot, slot}, viewOf(d.rowSlots)
		for row := uint(d.starts[block] >> laneBits); row < uint(d.starts[block+1]>>laneBits); row += 16 {
			*rowSlots.four(row), *rowSlots.four(row + 4), *rowSlots.four(row + 8), *rowSlots.four(row + 12) = four, four, four, four
		}
	}
}

// storePowers puts a chunk of users into matrix, and their places into rows. It
// works on a flat list of their replicas, in loops with no branch to mispredict.
func (d *decoder) storePowers(first, n int) {
	replicas := d.tags[:d.set.list(&d.workspace, first, n)]
	fades := d.cells[:len(replicas)]
	d.drawGains(first, n)
	d.drawFades(first, n, replicas, fades)
	d.set.store(&d.workspace, replicas, fades)
}

// drawFades fills fades with the bits of a float32 for each replica.
func (d *decoder) drawFades(first, n int, replicas, fades []uint32) {
	if !d.p.Fading {
		one := math.Float32bits(1)
		for i := uint(0); i < uint(len(fades)); i += 4 {
			*viewOf(d.cells).four(i) = [4]uint32{one, one, one, one}
		}
		return
	}
	users := d.count(first, n)
	for j := 0; j < d.p.Longest; j += 4 {
		d.set.philox(&d.workspace, d.planes[j*planePitch:], users, frame.FadeWords+uint32(j/4))
	}
	planes, rowShift := viewOf(d.planes[:]), d.rowShift&31
	rowMask := uint(1)<<rowShift - 1
	for i, replica := range replicas[:len(fades)] {
		fades[i] = *planes.at(uint(replica)&rowMask*planePitch + uint(replica)>>rowShift%chunk)
	}
	d.set.fade(fades)
}

func (d *decoder) drawGains(first, n int) {
	if d.p.Gain == nil {
		for i := range d.gains[:n] {
			d.gains[i] = 1
		}
		return
	}
	d.set.philox(&d.workspace, d.classes[:], d.count(first/4, (n+3)/4), frame.DistanceWords)
	gain := d.p.Gain
	for i := range uint(n) {
		// Gains are positive, so their bits are ordered as they are.
		d.gains[i%chunk] = math.Float64frombits(min(math.Float64bits(gain.At(d.classes[i%4*planePitch+i/4%chunk])), math.Float64bits(1)))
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
	found, owners, rowShift, unit := d.found[:n], viewOf(d.owners), d.rowShift&31, uint32(1)<<d.userShift
	if d.p.K == 1 {
		for i, place := range found {
			found[i] = *owners.at(uint(place))>>rowShift*unit | 1
		}
		return n
	}
	for i, place := range found {
		user, j := d.owners[place]>>rowShift, d.owners[place]&(1<<rowShift-1)
		found[i] = user*unit | d.segmentTags[d.p.class(d.state[user])][j]
	}
	return n
}

// erase cancels the replicas at the listed places. If they are few enough to be
// worth a list, it lists their blocks instead.
func (d *decoder) erase(places []uint32) {
	matrix, rowSlots, laneBits := d.matrix, d.rowSlots, d.set.laneBits&31
	for _, place := range places {
		matrix[place] = 0
	}
	if len(places) < len(d.blocks) {
		for i, place := range places {
			places[i] = rowSlots[place>>laneBits]
		}
	}
}
