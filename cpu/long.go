package cpu

import "math/bits"

// In a very long frame, the rows of a wave's winners lie in memory that no cache holds.
// The decoder therefore takes them in the order of their addresses, and loads them ahead.
// Drawing the rows again, and queueing the changes to sums by region, both cost more than they saved.

// cachedSlots is the most slots for which that does not pay.
const cachedSlots = 1 << 18

func (p *program) beyondCaches() bool { return p.slots > cachedSlots }

// sortTags returns the distinct tags of a list, in its place and in the order of their rows.
func (d *decoder) sortTags(tags []uint32) []uint32 {
	marks, countBits := d.marks, d.countBits&31
	mark := func(number uint32) { marks[number/64] |= 1 << (number % 64) }
	for i := 0; i < len(tags); i += 4 { // the padding marks the row that is nobody's
		four := tags[i : i+4]
		a, b, c, e := four[0]>>countBits, four[1]>>countBits, four[2]>>countBits, four[3]>>countBits
		mark(a)
		mark(b)
		mark(c)
		mark(e)
	}
	marks[0] &^= 1
	tags = tags[:0]
	for i, word := range marks {
		for ; word != 0; word &= word - 1 { // which clears the lowest bit that is set
			tags = append(tags, uint32(64*i+bits.TrailingZeros64(word))<<countBits|1)
		}
	}
	clear(marks)
	return tags
}

// loadAhead reads what expand will need for some tags, and returns a sum that means nothing.
// With no store among them, many of these loads overlap. Prefetch instructions did less well.
//
//go:noinline
func (w *workspace) loadAhead(tags []uint32) (sum uint32) {
	rows, pending, rowShift := viewOf(w.rows), w.pending, w.rowShift&31
	for _, tag := range tags {
		row := uint(tag >> rowShift)
		sum += *rows.at(quad * row) + *rows.at(quad*row + 7) + uint32(pending[row])
	}
	return sum
}
