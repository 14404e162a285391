package cpu

import (
	"bytes"
	"slices"

	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/model"
)

// batch is the users of some successive frames, and where their replicas are.
type batch struct {
	workspace
	p   *program
	set kernelSet

	// users holds the number of users of each frame.
	users []int
	// members lists the users of each group, and groups are in the order of their rows.
	members []uint32
	groups  []group
	// indices numbers the blocks of Philox that hold the words of a chunk's users.
	indices [piece + slack]uint32
}

// group is the users of one class, frame and chunk. Its members ascend, and have
// successive rows. Dropping users shortens it.
type group struct {
	class, frame          uint16
	firstMember, firstRow int32
	users                 int32
	// settled tells that all are decoded, and that it makes no difference when they are dropped.
	settled bool
}

// cohort is up to a piece of users of one class and chunk, with successive rows.
type cohort struct {
	class    int
	members  []uint32
	firstRow int
}

// draw draws the frames, and hands their users to a store cohort by cohort.
func (b *batch) draw(store slotStore) {
	b.groups = b.groups[:0]
	listed, row := 0, 1
	for first, end := 0, b.end(); first < end; first += chunk {
		if len(b.p.classes) > 1 {
			b.drawUserWords(first, frame.ClassWords)
		}
		for class := range b.p.classes {
			c, before := &b.p.classes[class], listed
			for f, users := range b.users {
				low, high := max(first, f<<b.p.userBits), min(first+chunk, f<<b.p.userBits+users)
				if n := b.pick(c, b.members[listed:], low, high); n > 0 {
					b.groups = append(b.groups, group{uint16(class), uint16(f), int32(listed), int32(row + (listed-before)*c.quads), int32(n), false})
					listed += n
				}
			}
			for members := range slices.Chunk(b.members[before:listed], piece) {
				store.add(cohort{class, members, row})
				row += len(members) * c.quads
			}
		}
	}
}

// end returns the number after that of the batch's last user.
func (b *batch) end() int {
	last := len(b.users) - 1
	return last<<b.userBits + b.users[last]
}

// usedOf returns how much of the chunk that starts with a user reaches up to its last user.
func (b *batch) usedOf(first int) int {
	f := min((first+chunk-1)>>b.userBits, len(b.users)-1)
	return min(max(f<<b.userBits+b.users[f]-first, 0), chunk)
}

// cohorts yields the cohorts again, before any user is dropped.
func (b *batch) cohorts(yield func(cohort) bool) {
	chunkOf := func(g group) uint32 { return b.members[g.firstMember] / chunk }
	for i := 0; i < len(b.groups); {
		first, users := b.groups[i], 0
		for ; i < len(b.groups) && b.groups[i].class == first.class && chunkOf(b.groups[i]) == chunkOf(first); i++ {
			users += int(b.groups[i].users)
		}
		row := int(first.firstRow)
		for members := range slices.Chunk(b.members[first.firstMember:][:users], piece) {
			if !yield(cohort{int(first.class), members, row}) {
				return
			}
			row += len(members) * b.p.classes[first.class].quads
		}
	}
}

// pick lists the users from first up to end, all of one chunk, who are of a class.
func (b *batch) pick(c *class, members []uint32, first, end int) int {
	switch {
	case first >= end:
		return 0
	case len(b.p.classes) == 1:
		countFrom(members[:end-first], uint32(first), 1)
		return end - first
	}
	return b.set.pick(members, b.userWords[first%chunk:][:end-first], uint32(first), c.lowWord, c.words)
}

// countFrom fills a list, and up to three entries past its end, with first, first+step and so on.
func countFrom(list []uint32, first, step uint32) {
	entries := viewOf(list[:len(list)+quad])
	for i := uint(0); i < uint(len(list)); i, first = i+quad, first+quad*step {
		four := entries.four(i)
		four[0], four[1], four[2], four[3] = first, first+step, first+2*step, first+3*step
	}
}

// drawUserWords fills userWords for the chunk that starts with a user.
func (b *batch) drawUserWords(first int, purpose uint32) {
	indices := b.indices[:quadsOf(b.usedOf(first))]
	countFrom(indices, uint32(first/quad), 1)
	b.philox(b.words[:], indices, purpose, b.userBits-2)
	b.set.interleave(&b.workspace, len(indices))
}

// drawReplicaWords fills words for the quad of replicas that starts with number j.
func (b *batch) drawReplicaWords(members []uint32, j int, purpose uint32) {
	b.philox(b.words[:], members, purpose+uint32(j/quad), b.userBits)
}

func (b *batch) philox(planes, indices []uint32, purpose, indexBits uint32) {
	if b.frameBits == 0 {
		b.set.philox(&b.workspace, planes, indices, purpose)
	} else {
		b.set.philoxFrames(&b.workspace, planes, indices, purpose, indexBits)
	}
}

func (b *batch) plane(i, n int) []uint32 { return b.words[i*planePitch:][:n] }

// rowsOf returns the rows of a cohort from its replica j on, and the distance between them.
func (b *batch) rowsOf(c cohort, j int) (rows []uint32, stride int) {
	stride = quad * b.p.classes[c.class].quads
	// The kernels check no bounds, so this does for them.
	return b.rows[quad*c.firstRow:][j : (len(c.members)+slack)*stride], stride
}

// place fills the rows of a cohort.
func (b *batch) place(c cohort) {
	class := &b.p.classes[c.class]
	for j := 0; j < class.degree; j += quad {
		rows, stride := b.rowsOf(c, j)
		b.placeQuad(class, c.members, j, rows, stride)
	}
	b.revive(c.class, c.firstRow, len(c.members))
}

// placeQuad puts the cells of up to four replicas, from number j on, in the rows of some
// users. It must follow the call for their quad before.
func (b *batch) placeQuad(c *class, members []uint32, j int, rows []uint32, stride int) {
	b.drawReplicaWords(members, j, frame.ReplicaWords)
	if j == 0 && b.p.PerUser {
		copy(b.words[b.levelWords:], b.plane(0, len(members)))
	}
	n := min(quad, c.degree-j)
	b.set.place[n-1](&b.workspace, members, rows, c.baseCells[j:], j, stride)
	if b.p.Erased > 0 {
		b.drawReplicaWords(members, j, frame.ErasureWords)
		for i := range n {
			b.erase(rows[i:], stride, b.plane(i, len(members)))
		}
	}
}

// erase moves the first cell of each row below the weakest level, if its word says so.
func (b *batch) erase(rows []uint32, stride int, words []uint32) {
	below, erased, slotMask := uint32(len(b.p.Powers))*b.pitch, b.p.Erased, b.slotMask
	for i, word := range words {
		cell := rows[i*stride]
		if word < erased {
			cell = below | cell&slotMask
		}
		rows[i*stride] = cell
	}
}

// revive marks nothing as known of some users of a class, from a row on.
func (b *batch) revive(class, row, users int) {
	c := &b.p.classes[class]
	for pending := b.pending[row:][:users*c.quads]; len(pending) > 0; {
		pending = pending[copy(pending, repeated[c.degree]):]
	}
	if b.p.K > 1 {
		fillWith(b.nodes[row:][:users*c.quads], b.p.node(0, class))
	}
}

// repeated holds a piece of copies of each degree.
var repeated = func() (copies [model.MaxDegree + 1][]uint8) {
	for degree := range copies {
		copies[degree] = bytes.Repeat([]uint8{uint8(degree)}, piece)
	}
	return copies
}()

// fillWith doubles what is filled, since copy is far faster than a loop.
func fillWith[T any](list []T, value T) {
	list[0] = value
	for filled := 1; filled < len(list); filled *= 2 {
		copy(list[filled:], list[:filled])
	}
}

// sender is the user to whom a row belongs.
type sender struct {
	random      frame.Stream
	user, class int
	dropped     bool
}

func (b *batch) senderOf(row int) sender {
	after, _ := slices.BinarySearchFunc(b.groups, row+1, func(g group, row int) int { return int(g.firstRow) - row })
	g := b.groups[after-1]
	i := int32(row-int(g.firstRow)) / int32(b.p.classes[g.class].quads)
	return sender{b.stream(int(g.frame)), int(b.members[g.firstMember+i]) & (1<<b.userBits - 1), int(g.class), i >= g.users}
}

func (b *batch) stream(f int) frame.Stream {
	return frame.Stream{Seed: b.random.Seed, Number: b.random.Number + uint64(f)}
}
