package cpu

import "github.com/irsapc/irsapc/internal/frame"

// philoxGo is frame.Stream.Block in three passes. A short loop keeps its keys in
// registers, and lets the processor overlap the rounds of successive blocks.
func philoxGo(w *workspace, planes, indices []uint32, purpose uint32) {
	out := (*[4 * planePitch]uint32)(planes)
	firstRounds(w, out, indices, purpose)
	threeRounds(out, len(indices), (*[6]uint32)(w.keys[8:]))
	threeRounds(out, len(indices), (*[6]uint32)(w.keys[14:]))
}

// firstRounds does four, working out beforehand what does not depend on the index.
//
//go:noinline
func firstRounds(w *workspace, out *[4 * planePitch]uint32, indices []uint32, purpose uint32) {
	k := &w.keys
	a, b, c, _ := round(0, purpose, uint32(w.random.Number), uint32(w.random.Number>>32), k[0], k[1])
	fixed := uint64(a) * frame.Mul0
	k2, k3, k5 := b^k[2], uint32(fixed>>32)^k[3], uint32(fixed)^k[5]
	k4, k6, k7 := k[4], k[6], k[7]
	for j, index := range indices[:min(len(indices), planePitch)] {
		p0 := uint64(index) * frame.Mul0
		p1 := uint64(uint32(p0>>32)^c) * frame.Mul1
		w0, w1, w2, w3 := round(uint32(p1>>32)^k2, uint32(p1), uint32(p0)^k3, 0, k4, k5)
		out[j], out[planePitch+j], out[2*planePitch+j], out[3*planePitch+j] = round(w0, w1, w2, w3, k6, k7)
	}
}

//go:noinline
func threeRounds(out *[4 * planePitch]uint32, n int, keys *[6]uint32) {
	k0, k1, k2, k3, k4, k5 := keys[0], keys[1], keys[2], keys[3], keys[4], keys[5]
	for j := uint(0); j < uint(n) && j < planePitch; j++ {
		w0, w1, w2, w3 := round(out[j], out[planePitch+j], out[2*planePitch+j], out[3*planePitch+j], k0, k1)
		w0, w1, w2, w3 = round(w0, w1, w2, w3, k2, k3)
		out[j], out[planePitch+j], out[2*planePitch+j], out[3*planePitch+j] = round(w0, w1, w2, w3, k4, k5)
	}
}

func round(w0, w1, w2, w3, k0, k1 uint32) (uint32, uint32, uint32, uint32) {
	p0, p1 := uint64(w0)*frame.Mul0, uint64(w2)*frame.Mul1
	return uint32(p1>>32) ^ w1 ^ k0, uint32(p1), uint32(p0>>32) ^ w3 ^ k1, uint32(p0)
}

// drawGo takes one class at a time, and within it one replica at a time, so that
// its loops are long and simple.
func drawGo(w *workspace, p *program, first, n int) int {
	philoxGo(w, w.classes[:], w.count(first/4, (n+3)/4), frame.ClassWords)
	listed, low := 0, uint32(0)
	for class, cut := range p.ClassCuts {
		users, tags := pickGo(w, first, n, low, cut-low), p.columnTags[class]
		low = cut + 1
		for j := 0; j < len(tags); j += 4 {
			philoxGo(w, w.planes[j*planePitch:], users, frame.ReplicaWords+uint32(j/4))
		}
		cells := w.cells[listed:][:len(tags)*len(users)]
		drawSlots(w, cells, len(users))
		for j, tag := range tags {
			column := cells[j*len(users):][:len(users)]
			words := w.planes[j*w.levelStep/4:]
			for _, cut := range p.LevelCuts[1:max(len(p.LevelCuts)-1, 1)] {
				moveDown(column, words, cut, w.pitch)
			}
			storeColumn(w, users, viewOf(column), viewOf(words), viewOf(w.rows[j:]), p.LevelCuts[0])
			tagColumn(users, w.tags[listed+j*len(users):], 1<<w.userShift, tag)
		}
		for _, user := range users {
			w.state[user] = uint32(class<<8 | len(tags))
		}
		listed += len(cells)
	}
	return listed
}

// pickGo lists the users of a chunk whose word in classes is at most width above low.
//
//go:noinline
func pickGo(w *workspace, first, n int, low, width uint32) []uint32 {
	members := uint64(0)
	for plane := range 4 {
		user := uint32(first + plane)
		for _, word := range w.classes[plane*planePitch:][:(n+3-plane)/4] {
			w.users[members%chunk] = user
			members += (uint64(word-low) - uint64(width) - 1) >> 63
			user += 4
		}
	}
	return w.users[:members]
}

// drawSlots fills cells with the first replica of each of n users, then the second, and so on.
func drawSlots(w *workspace, cells []uint32, n int) {
	degree := len(cells) / max(n, 1)
	for j := range degree {
		column, left := cells[j*n:][:n], w.slices-uint32(j)
		for i, word := range w.planes[j*planePitch:][:n] {
			column[i] = frame.Below(word, left)
		}
	}
	// Undo the shuffle's earlier swaps, last one first.
	for j := degree - 1; j > 0; j-- {
		for earlier := j - 1; earlier >= 0; earlier-- {
			replace(cells[j*n:][:n], cells[earlier*n:], w.slices-1-uint32(earlier))
		}
	}
}

// The helpers below are kept apart so that each loop has the registers to itself.

//go:noinline
func replace(slots, draws []uint32, moved uint32) {
	s, d, i := viewOf(slots), viewOf(draws), uint(0)
	for ; i+4 <= uint(len(slots)); i += 4 {
		if a, b := s.four(i), d.four(i); a[0] == b[0] || a[1] == b[1] || a[2] == b[2] || a[3] == b[3] {
			for j := range a {
				if a[j] == b[j] {
					a[j] = moved
				}
			}
		}
	}
	for ; i < uint(len(slots)); i++ {
		if *s.at(i) == *d.at(i) {
			*s.at(i) = moved
		}
	}
}

// moveDown moves the cells whose level word is above a cut to the next level.
//
//go:noinline
func moveDown(cells, words []uint32, cut, pitch uint32) {
	for i, word := range words[:len(cells)] {
		cells[i] += pitch & uint32((uint64(cut)-uint64(word*frame.LevelMul))>>32)
	}
}

// storeColumn is moveDown for the first cut, and copies the cells to their users' rows.
//
//go:noinline
func storeColumn(w *workspace, users []uint32, cells, words, rows view, cut uint32) {
	rowSize, pitch := uint(1)<<w.rowShift, w.pitch
	for i, user := range users {
		cell := *cells.at(uint(i))
		if *words.at(uint(i))*frame.LevelMul > cut {
			cell += pitch
		}
		*cells.at(uint(i)), *rows.at(uint(user) * rowSize) = cell, cell
	}
}

//go:noinline
func tagColumn(users, tags []uint32, unit, columnTag uint32) {
	tags = tags[:len(users)]
	for i, user := range users {
		tags[i] = user*unit | columnTag
	}
}
