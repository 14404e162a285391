package cpu

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/irsapc/irsapc/internal/run"
)

// doubtful marks a place whose slot a sweep could not decide.
const doubtful = signBit

// powerMatrix holds the power of each replica, for frames that counts cannot decide.
//
// A block is adjacent slots, one for each lane. It has the places from starts[block] up to
// starts[block+1], in lines of one place a slot, and each slot fills its column up to
// next[slot]. A place has three entries:
//
//   - Its term, a float32, is what it adds to the slot's total: its power or its residue.
//   - Its key, a float32, orders the slot's replicas by how easily they decode, and is 0 once
//     cancelled. Its low bits, those of depthMask, are replaced by those of its line's
//     number, so that the greatest key of a column also tells where it is.
//   - Its owner is the replica's tag.
//
// With one threshold and no residue, the keys serve as the terms. The powers of a slot
// are added afresh for each test: subtracting would let a strong replica round the weak away.
type powerMatrix struct {
	*batch
	*matrixPlan

	// blocks lists every block, and blockOfLine holds the block of each line.
	blocks, blockOfLine []uint32
	// candidates lists what a sweep finds.
	candidates []uint32
	// gains holds a float32 for each user of a chunk, and cohortGains those of a cohort.
	gains       [chunk]uint32
	cohortGains [piece]uint32
	// surelyWins is sureWin for resolve, which looks at every key of a slot.
	surelyWins float32
	// column is scratch for the exact test.
	column []exactReplica
}

const (
	// firstPlace leaves the places below it to the cells with which expand pads its list.
	firstPlace = 32
	// sweptBlocks is the most blocks in one sweep.
	sweptBlocks = 128
)

func (m *powerMatrix) cutBuffers(w *workspace, p *program, arena *run.Arena) {
	blocks, places := p.slots>>p.set.laneBits, firstPlace+p.matrix.mostLines<<p.set.laneBits
	w.starts, m.blocks = run.Cut[uint32](arena, blocks+1), run.Cut[uint32](arena, blocks+quad)
	m.candidates = run.Cut[uint32](arena, sweptBlocks<<p.set.laneBits+slack)
	m.blockOfLine = run.Cut[uint32](arena, places>>p.set.laneBits+slack)
	w.keys, w.owners = run.Cut[uint32](arena, places), run.Cut[uint32](arena, places)
	if w.terms = w.keys; p.matrix.separateTerms {
		w.terms = run.Cut[uint32](arena, places)
	}
	w.next = w.sums // once the counts have been read
}

func (m *powerMatrix) start(b *batch) slotStore {
	m.batch, m.matrixPlan = b, b.p.matrix
	m.blocks = m.blocks[:b.p.slots>>b.laneBits]
	countFrom(m.blocks, 0, 1)
	return m
}

func (m *powerMatrix) winners(found []uint32, first, end int) []uint32 {
	return m.sweep(found, m.blocks[first>>m.laneBits:end>>m.laneBits])
}

func (m *powerMatrix) winnersAmong(found, places []uint32) []uint32 {
	blockOfLine, laneBits := viewOf(m.blockOfLine), m.laneBits&31
	for i, place := range places {
		places[i] = *blockOfLine.at(uint(place >> laneBits))
	}
	return m.sweep(found, places)
}

func (m *powerMatrix) sweep(found, blocks []uint32) []uint32 {
	owners := viewOf(m.owners)
	for some := range slices.Chunk(blocks, sweptBlocks) {
		places := m.candidates[:m.set.sweep(&m.workspace, m.candidates, some)]
		for len(places) > 0 {
			sure := listOwners(found[len(found):][:len(places)], places, owners)
			if found, places = found[:len(found)+sure], places[sure:]; len(places) > 0 {
				found, places = m.resolve(found, places[0]&^doubtful), places[1:]
			}
		}
	}
	return found
}

// listOwners lists the owners of the places before the first doubtful one, and returns their number.
//
//go:noinline
func listOwners(found, places []uint32, owners view) int {
	for i, place := range places[:len(found)] {
		if place&doubtful != 0 {
			return i
		}
		found[i] = *owners.at(uint(place))
	}
	return len(found)
}

func (m *powerMatrix) cancel(places []uint32, dropped bool) {
	keys, list := viewOf(m.keys), viewOf(places[:len(places)+quad])
	for i := uint(0); i < uint(len(places)); i += quad {
		four := list.four(i)
		a, b, c, d := uint(four[0]), uint(four[1]), uint(four[2]), uint(four[3])
		*keys.at(a), *keys.at(b), *keys.at(c), *keys.at(d) = 0, 0, 0, 0
	}
	if !m.separateTerms {
		return
	}
	terms, residual := viewOf(m.terms), m.residual
	if dropped {
		residual = 0
	}
	reduce := func(term *uint32) { *term = toBits(toFloat(*term) * residual) }
	for i := uint(0); i < uint(len(places)); i += quad {
		four := list.four(i)
		a, b, c, d := terms.at(uint(four[0])), terms.at(uint(four[1])), terms.at(uint(four[2])), terms.at(uint(four[3]))
		reduce(a)
		reduce(b)
		reduce(c)
		reduce(d)
	}
}

// exactReplica is a replica as the definition of a frame has it.
type exactReplica struct {
	sender
	place   uint32
	replica int
	power   float64
}

// resolve appends the winners of the slot that holds a place: all of them if the program
// needs all at once, and otherwise one. It asks the definition wherever float32 is unsure.
func (m *powerMatrix) resolve(found []uint32, place uint32) []uint32 {
	lanes := uint32(1) << m.laneBits
	block, lane := m.blockOfLine[place>>m.laneBits], place%lanes
	first, end := m.starts[block]+lane, m.next[block<<m.laneBits+lane]
	total := m.noise
	for place := first; place < end; place += lanes {
		total += toFloat(m.terms[place])
	}
	m.column = m.column[:0]
	exactTotal := 0.0
	for place := first; place < end; place += lanes {
		key := toFloat(m.keys[place])
		if key < m.mayWin*total {
			continue
		}
		if key < m.surelyWins*total {
			if len(m.column) == 0 {
				exactTotal = m.redrawColumn(first, end)
			}
			r := m.column[slices.IndexFunc(m.column, func(r exactReplica) bool { return r.place == place })]
			if !m.p.RuleFor(r.random, r.user, r.replica).Decodes(r.power, exactTotal) {
				continue
			}
		}
		if found = append(found, m.owners[place]); !m.allAtOnce {
			break
		}
	}
	return found
}

// redrawColumn draws the replicas of a slot again into column, and returns the slot's total.
func (m *powerMatrix) redrawColumn(first, end uint32) (total float64) {
	for place := first; place < end; place += 1 << m.laneBits {
		if m.keys[place] == 0 && m.p.Residual == 0 {
			continue
		}
		row := int(m.owners[place] >> m.rowShift)
		if s := m.senderOf(row); !s.dropped {
			j := slices.Index(m.rows[quad*row:], place)
			m.column = append(m.column, exactReplica{s, place, j, m.p.Power(s.random, s.user, s.class, j)})
		}
	}
	slices.SortFunc(m.column, func(a, b exactReplica) int { return cmp.Compare(a.user, b.user) })
	for _, r := range m.column {
		if m.keys[r.place] == 0 {
			total += m.p.Residue(r.power)
		} else {
			total += r.power
		}
	}
	return total
}

// setMargins sets how far from a tie a verdict in float32 stands, in columns of up to depth places.
func (m *powerMatrix) setMargins(depth uint32) {
	m.depthMask = 1<<bits.Len32(depth) - 1
	// A key and each term err by how they were drawn and by their low bits. Then each sum and product rounds.
	margin := 2*(m.drawError+float64(m.depthMask+1)*0x1p-23) + float64(depth+32)*0x1p-23
	m.noise, m.mayWin, m.surelyWins = m.scaledNoise, float32(m.winningShare*(1-margin)), float32(m.winningShare*(1+2*margin))
	switch {
	case m.beyondFloat32:
		m.noise, m.mayWin, m.surelyWins = 1, 0x1p-30, float32(math.Inf(1))
	case m.clearOfMisses && 3*margin < missGap:
		m.surelyWins = m.mayWin
	}
	if m.sureWin = m.surelyWins; m.allAtOnce {
		m.sureWin = float32(math.Inf(1)) // so that every slot with a winner is resolved
	}
}
