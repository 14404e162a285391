package main

import (
	"fmt"

	"github.com/irsapc/irsapc/internal/frame"
)

// block is the four words of Philox, for a vector of indices.
type block [4]vector

// philoxKernel is what the rounds share.
type philoxKernel struct {
	w          workspace
	mul0, mul1 vector
}

func startPhilox() philoxKernel {
	return philoxKernel{loadWorkspace(), constant(frame.Mul0), constant(frame.Mul1)}
}

func (k philoxKernel) key(i int) vector {
	return load(k.w.general, fmt.Sprintf("workspace_roundKeys+%d", i*splatBytes))
}

// frameWord returns the low or the high half of the frame's number.
func (k philoxKernel) frameWord(half int) vector {
	return splat(scalar("MOVWU (workspace_random+%d)(R%v)", 8+4*half, k.w))
}

// round mixes the keys into the words that do not wait for a product.
func (k philoxKernel) round(x block, key0, key1 vector) block {
	high1, low1 := multiply(x[2], k.mul1)
	high0, low0 := multiply(x[0], k.mul0)
	return block{xor(high1, xor(x[1], key0)), low1, xor(high0, xor(x[3], key1)), low0}
}

// loop does the rounds from number next on, after an opening that does those before.
// Several vectors go side by side, to hide the latency of the multiplier.
func (k philoxKernel) loop(next int, opening func(indices vector) block) {
	out, indices := base("planes"), base("indices")
	inVectors(vectorsFor(length("indices")), func(size int) {
		blocks := make([]block, size)
		for i := range blocks {
			blocks[i] = opening(load(indices, i*vectorBytes))
		}
		for round := next; round < frame.PhiloxRounds; round++ {
			key0, key1 := k.key(2*round), k.key(2*round+1)
			for i, x := range blocks {
				blocks[i] = k.round(x, key0, key1)
			}
		}
		for i, x := range blocks {
			for plane, words := range x {
				store(words, out, inPlane(plane, i))
			}
		}
		advance(indices, size*vectorBytes)
		advance(out, size*vectorBytes)
	})
	emit("RET")
}

// philox works out beforehand the half of the first two rounds that does not depend on the index.
func philox() string {
	name := start("philox", "(w *workspace, planes, indices []uint32, purpose uint32)")
	k := startPhilox()
	high, low := multiply(k.frameWord(0), k.mul1)
	secondHigh, secondLow := multiply(xor(high, xor(splat(word("purpose")), k.key(0))), k.mul0)
	key1, key2, key3 := xor(k.key(1), k.frameWord(1)), xor(k.key(2), low), xor(k.key(3), secondHigh)
	k.loop(2, func(indices vector) block {
		high0, low0 := multiply(indices, k.mul0)
		high1, low1 := multiply(xor(high0, key1), k.mul1)
		return block{xor(high1, key2), low1, xor(low0, key3), secondLow}
	})
	return name
}

func philoxFrames() string {
	name := start("philoxFrames", "(w *workspace, planes, indices []uint32, purpose, indexBits uint32)")
	k := startPhilox()
	key0, key1 := xor(k.key(0), splat(word("purpose"))), xor(k.key(1), k.frameWord(1))
	firstFrame, indexBits := k.frameWord(0), splat(word("indexBits"))
	toFrame, frameMask := rightShift(indexBits), op("ushl.4s", constant(1<<32-1), indexBits)
	k.loop(1, func(indices vector) block {
		high0, low0 := multiply(op("bic.16b", indices, frameMask), k.mul0)
		high1, low1 := multiply(op("add.4s", firstFrame, op("ushl.4s", indices, toFrame)), k.mul1)
		return block{xor(high1, key0), low1, xor(high0, key1), low0}
	})
	return name
}
