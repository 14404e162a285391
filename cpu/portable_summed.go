package cpu

import (
	"math"
	"math/bits"

	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/receiver"
)

func fadeGo(words []uint32) {
	for i, word := range words {
		words[i] = math.Float32bits(frame.Fade(word))
	}
}

func listGo(w *workspace, first, n int) int {
	list, listed, start, step := viewOf(w.tags), uint(0), uint32(first)<<w.rowShift, uint32(1)<<w.rowShift
	for _, state := range w.state[first : first+n] {
		// Writing eight whatever the degree spares a branch.
		end := listed + uint(state&0xff)
		for r := start; listed < end; listed, r = listed+8, r+8 {
			low, high := list.four(listed), list.four(listed+4)
			low[0], low[1], low[2], low[3], high[0], high[1], high[2], high[3] = r, r+1, r+2, r+3, r+4, r+5, r+6, r+7
		}
		listed, start = end, start+step
	}
	return int(listed)
}

func storeGo(w *workspace, replicas, fades []uint32) {
	matrix, rows, next, owners := w.matrix, viewOf(w.rows), viewOf(w.next), viewOf(w.owners)
	levelShift, rowShift := bits.TrailingZeros32(w.pitch)&31, w.rowShift&31
	for i, replica := range replicas[:len(fades)] {
		cell := rows.at(uint(replica))
		free := next.at(uint(*cell & w.slotMask))
		power := w.powers[*cell>>levelShift%maxLevels] * w.gains[replica>>rowShift%chunk] * float64(math.Float32frombits(fades[i]))
		place := *free
		*free, *cell = place+1, place
		matrix[place], *owners.at(uint(place)) = power, replica
	}
}

func sweepGo(w *workspace, slots []uint32) int {
	rule, found, n := receiver.Rule{Beta: w.beta, Noise: w.noise}, viewOf(w.found), uint(0)
	for _, slot := range slots {
		start := w.starts[slot]
		total, strongest, place := column(w.matrix[start:w.starts[slot+1]])
		*found.at(n) = start + uint32(place)
		wins := uint(0)
		if rule.Decodes(math.Float64frombits(strongest), total) {
			wins = uint(-strongest >> 63) // 0 if the slot is empty
		}
		n += wins
	}
	return int(n)
}

// column returns the bits of the strongest power, which are ordered as powers are.
// It is kept apart so that the compiler selects instead of branching.
//
//go:noinline
func column(powers []float64) (total float64, strongest uint64, place int) {
	for i, power := range powers {
		total += power
		if math.Float64bits(power) > strongest {
			place = i
		}
		strongest = max(strongest, math.Float64bits(power))
	}
	return total, strongest, place
}
