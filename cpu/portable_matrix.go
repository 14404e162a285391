package cpu

import (
	"math"
	"sync"
)

// The table of fades has a piece for each 64th of an octave of word | 1. Its number is in
// the top bits of that as a float64.
const (
	fadePieceShift = 52 - 6
	firstFadePiece = 1023 << 6
)

// fadePieces holds a parabola for each piece, in the distance from its upper end. Starting
// there keeps the relative error small where the fade goes to 0.
var fadePieces = sync.OnceValue(func() *[32 << 6][4]float32 {
	pieces := new([32 << 6][4]float32)
	for i := range pieces {
		low := math.Float64frombits(uint64(firstFadePiece+i) << fadePieceShift)
		high := math.Float64frombits(uint64(firstFadePiece+i+1) << fadePieceShift)
		// −log(1 − d) is d + d²/2 + …, where d is at most width. The second term stands in for the rest.
		width := 1 - low/high
		second := (-math.Log1p(-width) - width) / (width * width)
		pieces[i] = [4]float32{float32(math.Log(0x1p32 / high)), float32(width * 0x1p-46), float32(second * width * width * 0x1p-92)}
	}
	return pieces
})

func fadeGo(words []uint32) {
	pieces := fadePieces()
	for i, word := range words {
		bits := math.Float64bits(float64(word | 1))
		c, t := &pieces[(bits>>fadePieceShift-firstFadePiece)%uint64(len(pieces))], float32(int64(1<<fadePieceShift-bits%(1<<fadePieceShift)))
		words[i] = toBits(c[0] + t*(c[1]+t*c[2]))
	}
}

func insertGo(w *workspace, rows, values []uint32, stride int, tag, step uint32) {
	var scratch [piece]uint32
	places := scratch[:len(values)]
	takePlaces(places, viewOf(rows), uint(stride), viewOf(w.next), w.slotMask, 1<<w.laneBits)
	keys, owners, laneBits, depthMask := viewOf(w.keys), viewOf(w.owners), w.laneBits&31, w.depthMask
	for i, value := range values {
		place := places[i]
		*keys.at(uint(place)), *owners.at(uint(place)) = value&^depthMask|place>>laneBits&depthMask, tag
		tag += step
	}
}

// takePlaces replaces the first cell of each row by the next place of its slot, and lists those.
//
//go:noinline
func takePlaces(places []uint32, rows view, stride uint, next view, slotMask, lanes uint32) {
	at := uint(0)
	for i := range places {
		free := next.at(uint(*rows.at(at) & slotMask))
		place := *free
		*free, *rows.at(at), places[i] = place+lanes, place, place
		at += stride
	}
}

// sweepGo has blocks of one slot.
func sweepGo(w *workspace, found, blocks []uint32) int {
	keys, terms, starts, list, n := viewOf(w.keys), viewOf(w.terms), viewOf(w.starts), viewOf(found), uint(0)
	for _, block := range blocks {
		start, end := *starts.at(uint(block)), *starts.at(uint(block) + 1)
		total, best := w.noise, uint32(0)
		for place := uint(start); place < uint(end); place += 2 {
			total += toFloat(*terms.at(place)) + toFloat(*terms.at(place + 1))
			best = max(best, *keys.at(place), *keys.at(place + 1))
		}
		*list.at(n) = start + (best-start)&w.depthMask | doubtful*uint32(oneIf(best < toBits(total*w.sureWin)))
		n += oneIf(best > toBits(total*w.mayWin))
	}
	return int(n)
}
