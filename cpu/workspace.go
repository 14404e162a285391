package cpu

import (
	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/model"
)

const (
	maxLevels = model.MaxLevels
	// chunk is the number of users that are drawn or cancelled in one go, so
	// that the lists between the kernels stay in the first-level cache. The generator
	// has a copy of it.
	chunk = 512
	// slack is how far past the end of a list a kernel may read or write.
	slack = 32
	// spare is the most slots that are collected for one scan.
	spare = 256
	// planePitch is the distance between the planes of random words.
	planePitch = chunk + slack + 16
)

// workspace is all that the kernels see. The assembly finds its fields through
// go_asm.h, and checks no bounds: decoder.load sizes the buffers.
//
// A cell is a level of a slot: level·pitch + slot, where pitch is a power of two
// that leaves room for the spare slots.
type workspace struct {
	// These come first and are whole cache lines long, so that no vector straddles two.
	users   [chunk + slack]uint32
	classes [4 * planePitch]uint32
	planes  [model.MaxDegree * planePitch]uint32
	// draws and placed are scratch for one vector of users.
	draws, placed [model.MaxDegree * 16]uint32 //nolint:unused // the assembly uses them

	random   frame.Stream
	keys     [2 * frame.PhiloxRounds]uint32
	slices   uint32
	levels   int
	pitch    uint32
	slotMask uint32 // pitch−1, without the bits that number the lanes of a vector
	// levelCuts have their top bit flipped, for signed comparison.
	levelCuts [maxLevels]uint32
	// levelStep is the distance in bytes between the words that pick the levels
	// of successive replicas: 0 if a user keeps one level.
	levelStep    int
	gaps, limits [maxLevels]float32
	drowning     uint32
	beta, noise  float64

	countMask               uint32
	userShift, countBits, k uint64
	dummy                   uint32 // a user beyond the frame, whose row and state are never read
	rowShift                uint64 // a row is 1<<rowShift entries long

	transitions []transition
	segmentTags [][model.MaxCodeLength]uint32

	// state is class<<8 | replicas for each user, with the low byte cleared once it
	// is cancelled. For codes, see transition.
	state []uint32
	// rows holds the cells of each user's replicas or, when powers are summed,
	// their places in matrix.
	rows []uint32
	// sums holds the sum of the tags in each cell.
	sums []uint32
	// cells and tags list replicas that are on their way into or out of sums.
	cells, tags []uint32
	// found lists the winners of a scan.
	found []uint32
	// live is the number of users neither decoded nor dropped.
	live int

	// matrix holds the power of each replica, or 0 once it is cancelled. A block
	// of adjacent slots, one for each lane, has rows from starts[block] up to
	// starts[block+1], and each slot fills its column in the order of the users.
	matrix []float64
	starts []uint32
	// owners holds, for each entry of matrix, the replica's index in rows.
	owners []uint32
	// next is the first free place in each slot's column.
	next []uint32
	// rowSlots holds the first slot of the block of each row of matrix.
	rowSlots []uint32
	// powers are those of the levels, and gains those of a chunk of users.
	powers [maxLevels]float64
	gains  [chunk]float64
}

// kernelSet is the inner loops of a back end.
type kernelSet struct {
	name string
	// laneBits is log₂ of the number of slots that scan and sweep test at once.
	laneBits uint

	// draw fills state and rows for the users first to first+n−1, where first is a
	// multiple of chunk and n ≤ chunk. It lists their replicas in cells and tags,
	// padded for add, and returns how many there are.
	draw func(w *workspace, p *program, first, n int) int
	// philox writes word i of the block at indices[j] to planes[i·planePitch+j].
	philox func(w *workspace, planes, indices []uint32, purpose uint32)
	// add and subtract apply the n listed replicas from at onwards to sums.
	add, subtract func(w *workspace, at, n int)
	// scan[levels−1] tests the blocks that hold the listed cells. It puts the tags
	// of the winners in found, and returns how many there are.
	scan [maxLevels]func(w *workspace, cells []uint32) int
	// scanPair is scan for a program with drowning set.
	scanPair func(w *workspace, cells []uint32) int
	// collectPair, if set, copies both levels of the listed cells' slots to the spare
	// slots from at onwards, and empties sixteen more.
	collectPair func(w *workspace, cells []uint32, at uint32)
	// sweep is scan for matrix. It finds the places of the winners.
	sweep func(w *workspace, slots []uint32) int
	// expand cancels those of the tagged users who are still live. It lists their
	// replicas from at onwards, padded for subtract, and returns how many there are.
	// expandShort is the same for rows of up to eight entries.
	expand, expandShort func(w *workspace, found []uint32, at int) int
	// expandCoded is expand for the segments that the tagged ones reveal.
	expandCoded func(w *workspace, found []uint32, at int) int
	// list puts in tags the indices in rows of the replicas of the users first to
	// first+n−1, in that order, and returns how many there are.
	list func(w *workspace, first, n int) int
	// fade replaces each word by the bits of its frame.Fade.
	fade func(words []uint32)
	// store puts the listed replicas into matrix, given the bits of a float32 fade for each.
	store func(w *workspace, replicas, fades []uint32)

	ratios asymptotic.Ratios
}
