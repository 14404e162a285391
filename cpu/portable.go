package cpu

import (
	"math"

	"github.com/irsapc/irsapc/internal/density"
	"github.com/irsapc/irsapc/internal/sinr"
	"github.com/irsapc/irsapc/internal/stream"
	"github.com/irsapc/irsapc/model"
)

// portable is the kernels in plain Go, with blocks of one slot.
var portable = kernelSet{
	name: "portable",
	draw: drawGo, philox: philoxGo, add: addGo, subtract: subtractGo,
	scan:  [maxLevels]func(*workspace, []uint32) int{scanGo, scanGo, scanGo, scanGo, scanGo, scanGo, scanGo, scanGo},
	sweep: sweepGo, expand: expandGo, ratios: density.Scalar,
}

func philoxGo(w *workspace, planes, indices []uint32, purpose uint32) {
	for j, index := range indices {
		planes[j], planes[planePitch+j], planes[2*planePitch+j], planes[3*planePitch+j] = w.random.Block(index, purpose)
	}
}

// drawGo takes one class at a time, so that its loops have steady lengths.
func drawGo(w *workspace, p *program, first, n int) int {
	picks := w.classes[:n+3]
	for i := 0; i < n; i += 4 {
		picks[i], picks[i+1], picks[i+2], picks[i+3] = w.random.Block(uint32(first+i)/4, stream.Classes)
	}
	listed, low := 0, uint32(0)
	for class, cut := range p.ClassCuts {
		members := 0
		for i, word := range picks[:n] {
			w.users[members] = uint32(first + i)
			members += int(1 - (uint64(cut-low)-uint64(word-low))>>63)
		}
		listed = placeGo(w, p, class, w.users[:members], listed)
		low = cut + 1
	}
	return listed
}

func placeGo(w *workspace, p *program, class int, users []uint32, listed int) int {
	columnTags := p.columnTags[class]
	for j := 0; j < len(columnTags); j += 4 {
		philoxGo(w, w.planes[j*planePitch:], users, stream.Replicas+uint32(j/4))
	}
	var draws [model.MaxDegree]uint32
	cuts, slices, pitch, levelStep := p.LevelCuts, w.slices, w.pitch, w.levelStep/4
	for i, user := range users {
		w.state[user] = uint32(class<<8 | len(columnTags))
		row, userTag := w.rows[int(user)<<(w.rowShift&63):][:len(columnTags)], user<<(w.userShift&31)
		cells, tags := w.cells[listed:][:len(row)], w.tags[listed:][:len(row)]
		for j := range row {
			slot := stream.Below(w.planes[j*planePitch+i], slices-uint32(j))
			draws[j] = slot
			// Undo the shuffle's earlier swaps, last one first.
			for earlier := j - 1; earlier >= 0; earlier-- {
				if slot == draws[earlier] {
					slot = slices - 1 - uint32(earlier)
				}
			}
			cell := slot + pitch*uint32(cuts.Pick(w.planes[j*levelStep+i]*stream.LevelMul))
			row[j], cells[j], tags[j] = cell, cell, userTag|columnTags[j]
		}
		listed += len(row)
	}
	return listed
}

func addGo(w *workspace, at, n int) {
	sums, tags := w.sums, w.tags[at:at+n]
	for i, cell := range w.cells[at : at+n] {
		sums[cell] += tags[i]
	}
}

func subtractGo(w *workspace, at, n int) {
	sums, tags := w.sums, w.tags[at:at+n]
	for i, cell := range w.cells[at : at+n] {
		sums[cell] -= tags[i]
	}
}

func scanGo(w *workspace, cells []uint32) int {
	sums, found, pitch, countMask := w.sums, w.found, w.pitch, w.countMask
	n := 0
	for _, cell := range cells {
		// The sign bit of wins tells whether winner does.
		var load float32
		var winner, wins uint32
		cell = cell&(pitch-1) + uint32(w.levels)*pitch
		for l := w.levels - 1; l >= 0; l-- {
			cell -= pitch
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

func sweepGo(w *workspace, slots []uint32) int {
	rule, n := sinr.Rule{Beta: w.beta, Noise: w.noise}, 0
	for _, slot := range slots {
		// Powers are not negative, so their bits are ordered as they are.
		total, strongest, winner, start := 0.0, uint64(0), 0, w.starts[slot]
		for i, power := range w.matrix[start:w.starts[slot+1]] {
			total += power
			if bits := math.Float64bits(power); bits > strongest {
				strongest, winner = bits, i
			}
		}
		if strongest > 0 && rule.Decodes(math.Float64frombits(strongest), total) {
			w.found[n] = start + uint32(winner)
			n++
		}
	}
	return n
}

func expandGo(w *workspace, found []uint32, at int) int {
	state, rows, cells, tags := w.state, w.rows, w.cells[at:], w.tags[at:]
	userShift, rowShift := w.userShift&31, w.rowShift&63
	n, live := 0, w.live
	for _, tag := range found {
		user := int(tag >> userShift)
		degree := int(state[user] & 0xff)
		state[user] &^= 0xff
		live -= (degree + 0xff) >> 8
		// Copying eight entries whatever the degree spares a branch.
		row := rows[user<<rowShift:]
		for j := 0; j == 0 || j < degree; j += 8 {
			*(*[8]uint32)(cells[n+j:]) = [8]uint32(row[j:])
			t := (*[8]uint32)(tags[n+j:])
			t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7] = tag, tag, tag, tag, tag, tag, tag, tag
		}
		n += degree
	}
	w.live = live
	return n
}
