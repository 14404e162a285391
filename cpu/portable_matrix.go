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
	places := w.places[:len(values)]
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

// sweepGo has blocks of four slots, which share the unpredictable end of their loop.
func sweepGo(w *workspace, found, blocks []uint32) int {
	starts, list, n := viewOf(w.starts), viewOf(found), uint(0)
	var totals [4]float32
	var best [4]uint32
	for _, block := range blocks {
		start := *starts.at(uint(block))
		sweepColumns(viewOf(w.keys), viewOf(w.terms), uint(start), uint(*starts.at(uint(block) + 1)), w.noise, &totals, &best)
		for lane, key := range &best {
			line := (key - start/4) & w.depthMask
			*list.at(n) = start + 4*line + uint32(lane) | (key-toBits(totals[lane]*w.sureWin))&doubtful
			n += oneIf(key > toBits(totals[lane]*w.mayWin))
		}
	}
	return int(n)
}

func sweepColumns(keys, terms view, place, end uint, noise float32, totals *[4]float32, best *[4]uint32) {
	t0, t1, t2, t3 := noise, noise, noise, noise
	var k0, k1, k2, k3 uint32
	for ; place < end; place += 4 {
		t, k := terms.fourFloats(place), keys.four(place)
		t0, t1, t2, t3 = t0+t[0], t1+t[1], t2+t[2], t3+t[3]
		k0, k1, k2, k3 = max(k0, k[0]), max(k1, k[1]), max(k2, k[2]), max(k3, k[3])
	}
	totals[0], totals[1], totals[2], totals[3] = t0, t1, t2, t3
	best[0], best[1], best[2], best[3] = k0, k1, k2, k3
}
