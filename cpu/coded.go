package cpu

import (
	"math/bits"

	"github.com/irsapc/irsapc/model"
)

// transition is what happens to a coded packet when one of its segments is heard.
//
// A packet's node is (subspace·classes + class)<<k, where subspace numbers what is known
// of it. Its transitions are at node | column. Column 0, which no segment has, stands for
// the whole packet, and so drops it.
type transition struct {
	next uint32
	// fresh has bit j set if segment j becomes known, and pending counts those still unknown.
	fresh   uint16
	class   uint8
	pending uint8
}

// setTransitions tabulates the decoding of the program's codes.
func (p *program) setTransitions() {
	spans := p.Spans()
	for subspace, next := range spans.Next {
		next[0] = uint8(len(spans.Next) - 1) // the last to be found is the whole space
		for class, columns := range p.Classes {
			known := spans.Known[class*len(spans.Next):]
			for _, after := range next[:1<<p.K] {
				p.transitions = append(p.transitions, transition{
					next: p.node(int(after), class), fresh: known[after] &^ known[subspace],
					class: uint8(class), pending: uint8(len(columns) - bits.OnesCount16(known[after])),
				})
			}
		}
	}
	p.columnTags = make([][model.MaxCodeLength]uint32, len(p.Classes))
	for class, columns := range p.Classes {
		for j, column := range columns {
			p.columnTags[class][j] = uint32(column)<<p.countBits | 1
		}
	}
}

func (p *program) node(subspace, class int) uint32 {
	return uint32(subspace*len(p.Classes)+class) << p.K
}

func expandCodedGo(w *workspace, found, cells []uint32) int {
	rowShift, countBits, columnMask, n := w.rowShift&31, w.countBits&31, uint32(1)<<w.k-1, 0
	for _, tag := range found {
		row := tag >> rowShift
		t := w.transitions[w.nodes[row]|tag>>countBits&columnMask]
		w.nodes[row], w.pending[row] = t.next, t.pending
		rowCells, columnTags := w.rows[quad*row:], &w.columnTags[t.class]
		for fresh := t.fresh; fresh != 0; fresh &= fresh - 1 {
			j := bits.TrailingZeros16(fresh)
			cells[n], w.tags[n] = rowCells[j], row<<rowShift|columnTags[j]
			n++
		}
	}
	return padCells(w, cells, n)
}
