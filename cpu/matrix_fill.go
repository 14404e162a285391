package cpu

import (
	"math/bits"

	"github.com/irsapc/irsapc/internal/frame"
)

// A matrix is filled in two passes. The first, as the slots are drawn, counts the replicas
// of each. The second draws the channel, and puts each replica in its place.

func (m *powerMatrix) clear() { m.clearSums() }

func (m *powerMatrix) add(c cohort) {
	m.place(c)
	m.addToSums(c, 1, 0)
}

func (m *powerMatrix) seal() {
	m.layOut()
	hasGains := len(m.userGains) > 0 && !m.beyondFloat32
	gainsFrom := -1 // the first user of the chunk whose gains are drawn
	for c := range m.cohorts {
		gains := m.cohortGains[:len(c.members)]
		if first := int(c.members[0]) / chunk * chunk; hasGains && first != gainsFrom {
			m.drawGains(first)
			gainsFrom = first
		}
		if hasGains {
			for i, user := range c.members {
				gains[i] = m.gains[user%chunk]
			}
		} else {
			gains = nil
		}
		for j := 0; j < m.p.classes[c.class].degree; j += quad {
			m.insertQuad(c, j, gains)
		}
	}
}

// layOut gives each block its lines, and empties them.
func (m *powerMatrix) layOut() {
	counts := m.next[:m.p.slots]
	for level := 1; level < m.p.planes(); level++ {
		for slot, count := range m.sums[level*m.p.pitch:][:len(counts)] {
			counts[slot] += count
		}
	}
	laneBits, blockOfLine := m.laneBits&31, viewOf(m.blockOfLine)
	line, deepest := uint32(firstPlace)>>laneBits, uint32(0)
	for block := range uint32(len(m.blocks)) {
		start := line << laneBits
		depth := startColumns(counts[block<<laneBits:(block+1)<<laneBits], start)
		depth += depth % 2 // a sweep takes two lines at a time
		m.starts[block], deepest = start, max(deepest, depth)
		_ = m.blockOfLine[line+depth+16] // the bound of mostLines
		// Writing sixteen whatever the depth spares a branch; the next block overwrites the rest.
		four := [4]uint32{block, block, block, block}
		for i := uint(line); i < uint(line+depth); i += 16 {
			*blockOfLine.four(i), *blockOfLine.four(i + 4), *blockOfLine.four(i + 8), *blockOfLine.four(i + 12) = four, four, four, four
		}
		line += depth
	}
	m.starts[len(m.blocks)] = line << laneBits
	if clear(m.keys[:line<<laneBits]); m.separateTerms {
		clear(m.terms[:line<<laneBits])
	}
	m.setMargins(deepest)
}

// startColumns replaces the counts of a block's slots by their first places, and returns the greatest.
func startColumns(counts []uint32, start uint32) (depth uint32) {
	for ; len(counts) >= quad; counts, start = counts[quad:], start+quad {
		depth = max(depth, max(counts[0], counts[1]), max(counts[2], counts[3]))
		counts[0], counts[1], counts[2], counts[3] = start, start+1, start+2, start+3
	}
	return depth
}

// drawGains fills gains for the chunk that starts with a user.
func (m *powerMatrix) drawGains(first int) {
	gains := m.gains[:m.usedOf(first)]
	for i, gain := range m.userGains {
		m.drawUserWords(first, gain.purpose)
		factors := m.userWords[:len(gains)]
		if gain.sketch.Draw(factors); i == 0 {
			copy(gains, factors)
		} else {
			multiply(gains, factors)
		}
	}
}

// multiply multiplies the first values by as many factors, all float32.
func multiply(values, factors []uint32) {
	values = values[:len(factors)]
	for i, factor := range factors {
		values[i] = toBits(toFloat(values[i]) * toFloat(factor))
	}
}

// insertQuad puts up to four replicas of each user of a cohort into the matrix, from number first on.
func (m *powerMatrix) insertQuad(c cohort, first int, gains []uint32) {
	class, users := &m.p.classes[c.class], len(c.members)
	replicas := min(quad, class.degree-first)
	fading, curve := m.p.Fading && !m.beyondFloat32, m.p.Thresholds != nil && !m.beyondFloat32
	if fading {
		m.philox(m.powers[:], c.members, frame.FadeWords+uint32(first/quad), m.userBits)
	}
	for j := range replicas {
		powers := m.powers[j*planePitch:][:users]
		switch {
		case fading:
			m.set.fade(powers)
			multiply(powers, gains)
		case gains != nil:
			copy(powers, gains)
		default:
			fillWith(powers, toBits(1))
		}
		if m.levelPowers != nil {
			rows, stride := m.rowsOf(c, first+j)
			m.applyLevels(powers, rows, stride)
		}
	}
	if curve {
		m.drawReplicaWords(c.members, first, frame.ThresholdWords)
	}
	for j := range replicas {
		powers := m.powers[j*planePitch:][:users]
		keys := powers
		if curve {
			keys = m.plane(j, users)
			m.applyThresholds(keys, powers)
		}
		rows, stride := m.rowsOf(c, first+j)
		m.set.insert(&m.workspace, rows, keys, stride, m.p.tag(c.firstRow, c.class, first+j), uint32(class.quads)<<m.rowShift)
		if m.separateTerms {
			scatter(viewOf(m.terms), viewOf(rows), uint(stride), powers)
		}
	}
}

// scatter puts each value at the place with which its row starts.
func scatter(terms, rows view, stride uint, values []uint32) {
	at := uint(0)
	for ; len(values) >= 2; at, values = at+2*stride, values[2:] {
		first, second := uint(*rows.at(at)), uint(*rows.at(at + stride))
		*terms.at(first), *terms.at(second) = values[0], values[1]
	}
	if len(values) == 1 {
		*terms.at(uint(*rows.at(at))) = values[0]
	}
}

// applyLevels multiplies powers by that of the level of the first cell of each row.
func (m *powerMatrix) applyLevels(powers, rows []uint32, stride int) {
	cells, levelShift, levelPowers := viewOf(rows), bits.TrailingZeros32(m.pitch)&31, m.levelPowers
	for i, power := range powers {
		powers[i] = toBits(toFloat(power) * levelPowers[*cells.at(uint(i * stride))>>levelShift])
	}
}

// applyThresholds replaces the words that pick the thresholds of some replicas by their keys.
func (m *powerMatrix) applyThresholds(words, powers []uint32) {
	m.p.Thresholds.Sketch.Draw(words)
	margin := float32(m.p.Rule.Beta)
	for i, threshold := range words[:len(powers)] {
		power := toFloat(powers[i])
		words[i] = toBits(power + power/(margin*toFloat(threshold)))
	}
}
