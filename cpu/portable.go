package cpu

import (
	"math"

	"github.com/irsapc/irsapc/internal/asymptotic"
)

// portable is the kernels in plain Go, with blocks of one slot.
var portable = kernelSet{
	name: "portable",
	draw: drawGo, philox: philoxGo, add: addGo, subtract: subtractGo,
	scan:     [maxLevels]func(*workspace, []uint32) int{scanOneGo, scanGo, scanGo, scanGo, scanGo, scanGo, scanGo, scanGo},
	scanPair: scanPairGo, sweep: sweepGo, expand: expandGo, expandShort: expandGo, expandCoded: expandCodedGo,
	list: listGo, fade: fadeGo, store: storeGo, ratios: asymptotic.ScalarRatios,
}

func addGo(w *workspace, at, n int) {
	sums, tags := viewOf(w.sums), w.tags[at:at+n]
	for i, cell := range w.cells[at:][:len(tags)] {
		*sums.at(uint(cell)) += tags[i]
	}
}

func subtractGo(w *workspace, at, n int) {
	sums, tags := viewOf(w.sums), w.tags[at:at+n]
	for i, cell := range w.cells[at:][:len(tags)] {
		*sums.at(uint(cell)) -= tags[i]
	}
}

// The scans append every slot and then step past it only if it wins, since a branch
// on that could not be predicted.

func scanOneGo(w *workspace, cells []uint32) int {
	sums, found, countMask, n := w.sums, w.found, w.countMask, 0
	for _, cell := range cells {
		found[n] = sums[cell]
		n += int((uint64(found[n]&countMask^1) - 1) >> 63)
	}
	if w.limits[0] < 1 { // the level cannot beat the noise
		return 0
	}
	return n
}

func scanPairGo(w *workspace, cells []uint32) int {
	strong, weak, found := viewOf(w.sums), viewOf(w.sums[w.pitch:]), viewOf(w.found)
	slotMask, countMask, drowning, n := w.slotMask, w.countMask, uint64(w.drowning), uint(0)
	for _, cell := range cells {
		top, below := *strong.at(uint(cell & slotMask)), *weak.at(uint(cell & slotMask))
		if top == 0 {
			top = below
		}
		*found.at(n) = top
		n += uint((uint64(top&countMask-1)<<25 + uint64(below&countMask) - drowning) >> 63)
	}
	return int(n)
}

// scanGo first keeps the slots with a single replica on their strongest level.
func scanGo(w *workspace, cells []uint32) int {
	sums, found, pitch, countMask := w.sums, w.found, w.pitch, w.countMask
	end, singles, n := uint32(w.levels)*pitch, 0, 0
	for _, cell := range cells {
		top := uint32(0)
		for cell &= pitch - 1; cell < end; cell += pitch {
			top |= sums[cell] & uint32((uint64(top)-1)>>32)
		}
		found[singles] = cell - pitch
		singles += int((uint64(top&countMask^1) - 1) >> 63)
	}
	for _, cell := range found[:singles] {
		// The sign bit of wins tells whether winner does.
		var load float32
		var winner, wins uint32
		for l := uint(w.levels); l > 0; cell -= pitch {
			l--
			sum := sums[cell]
			load = load*w.gaps[l%maxLevels] + float32(int32(sum&countMask))
			held := uint32(-int32(sum&countMask) >> 31)
			winner = winner&^held | sum
			wins = wins&^held | math.Float32bits(load-w.limits[l%maxLevels])&held
		}
		found[n] = winner
		n += int(wins >> 31)
	}
	return n
}

func expandGo(w *workspace, found []uint32, at int) int {
	// Those who are live come first, so that the copying knows nothing of repeats.
	state, userShift, live := viewOf(w.state), w.userShift&31, uint(0)
	users := viewOf(w.users[:])
	for _, tag := range found {
		user := tag >> userShift
		degree := *state.at(uint(user)) & 0xff
		*state.at(uint(user)) -= degree
		*users.at(live) = user<<7 | degree
		live += uint(degree+0xff) >> 8
	}
	w.live -= int(live)
	return copyRows(w.users[:live], viewOf(w.rows), viewOf(w.cells[at:]), viewOf(w.tags[at:]), 1<<w.rowShift, 1<<userShift)
}

// copyRows lists the replicas of each user<<7 | degree. Copying eight entries
// whatever the degree spares a branch.
//
//go:noinline
func copyRows(entries []uint32, rows, cells, tags view, rowSize uint, unit uint32) int {
	n := uint(0)
	for _, entry := range entries {
		row, tag, end := uint(entry>>7)*rowSize, entry>>7*unit|1, n+uint(entry&0x7f)
		for ; n < end; n, row = n+8, row+8 {
			*cells.four(n) = *rows.four(row)
			*cells.four(n + 4) = *rows.four(row + 4)
			low, high := tags.four(n), tags.four(n+4)
			low[0], low[1], low[2], low[3], high[0], high[1], high[2], high[3] = tag, tag, tag, tag, tag, tag, tag, tag
		}
		n = end
	}
	return int(n)
}
