package cpu

import (
	"math/bits"

	"github.com/irsapc/irsapc/model"
)

// transition is what happens to a coded packet when one of its segments is heard.
//
// A packet's node is subspace·classes + class, where subspace numbers what is known
// of it. Its transitions are at node<<k | column. Column 0, which no segment has,
// stands for the whole packet, and so drops it.
type transition struct {
	// state is the user's next: node<<8, plus its segments until it is decoded.
	state uint32
	// fresh has bit j set if segment j becomes known.
	fresh uint16
	class uint8
	// decoded is 1 if the packet becomes known.
	decoded uint8
}

// setTransitions tabulates the decoding of the program's codes.
func (p *program) setTransitions() {
	spans, classes := p.Spans(), len(p.Classes)
	for subspace, next := range spans.Next {
		for class, columns := range p.Classes {
			known, all := spans.Known[class*len(spans.Next):], uint16(1<<len(columns)-1)
			for column := range 1 << p.K {
				after := int(next[column])
				if column == 0 {
					after = len(spans.Next) - 1 // the last to be found is the whole space
				}
				t := transition{state: uint32(after*classes+class) << 8, fresh: known[after] &^ known[subspace], class: uint8(class)}
				if known[after] != all {
					t.state |= uint32(len(columns))
				} else if t.fresh != 0 {
					t.decoded = 1
				}
				p.transitions = append(p.transitions, t)
			}
		}
	}
	p.segmentTags = make([][model.MaxCodeLength]uint32, classes)
	for class, tags := range p.columnTags {
		copy(p.segmentTags[class][:], tags)
	}
}

// class returns the class of a user in any state.
func (p *program) class(state uint32) uint32 { return state >> 8 % uint32(len(p.Classes)) }

func expandCodedGo(w *workspace, found []uint32, at int) int {
	cells, tags := w.cells[at:], w.tags[at:]
	userShift, k := w.userShift&31, w.k&7
	n, live := 0, w.live
	for _, tag := range found {
		user := tag >> userShift
		t := w.transitions[w.state[user]>>8<<k|tag>>(w.countBits&31)&(1<<k-1)]
		w.state[user], live = t.state, live-int(t.decoded)
		row, segmentTags := w.rows[int(user)<<(w.rowShift&63):], &w.segmentTags[t.class]
		for fresh := t.fresh; fresh != 0; fresh &= fresh - 1 {
			j := bits.TrailingZeros16(fresh)
			cells[n], tags[n] = row[j], user<<userShift|segmentTags[j]
			n++
		}
	}
	w.live = live
	return n
}
