package cpu

import "math/bits"

// codedState is what a decoder needs for coded slotted ALOHA.
type codedState struct {
	// heard numbers the subspace that is known of each user's packet.
	heard []uint8
}

// expandCoded is kernelSet.expand for coded packets: it lists the segments that
// the tagged ones add to the span of their packet. A tag with column 0, which no
// segment has, stands for the whole packet.
func (d *decoder) expandCoded(found []uint32, at int) int {
	p := d.p
	next, known := p.spans.Next, p.spans.Known
	cells, tags := d.cells[at:], d.tags[at:]
	n, live := 0, d.live
	for _, tag := range found {
		user := tag >> (p.userShift & 31)
		state, before := d.state[user], d.heard[user]
		column := tag >> (p.countBits & 31) & (1<<(p.K&7) - 1) & 15
		after := next[before][column]
		d.heard[user] = after

		class := int(state >> 8)
		all := uint32(1)<<(state&31) - 1 // 0 once the user is cancelled
		now := uint32(known[class*len(next)+int(after)])
		if column == 0 {
			now = all
		}
		fresh := now &^ uint32(known[class*len(next)+int(before)]) & all
		// Without a branch: done is 1 if this segment completes a live packet.
		done := ((now ^ all) - 1) >> 31 & (-all >> 31)
		d.state[user] = state &^ (-done & 0xff)
		live -= int(done)

		row, columnTags, userTag := d.rows[int(user)<<(d.rowShift&63):], p.columnTags[class], user<<(p.userShift&31)
		for ; fresh != 0; fresh &= fresh - 1 {
			j := bits.TrailingZeros32(fresh)
			cells[n], tags[n] = row[j], userTag|columnTags[j]
			n++
		}
	}
	d.live = live
	d.padReplicas(at + n)
	return n
}

// padReplicas ends the list of replicas with eight that change nothing.
func (w *workspace) padReplicas(end int) {
	*(*[8]uint32)(w.cells[end:]) = [8]uint32{0, 1, 2, 3, 4, 5, 6, 7}
	*(*[8]uint32)(w.tags[end:]) = [8]uint32{}
}
