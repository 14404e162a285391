package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/irsapc/irsapc/internal/frame"
)

// block is the four words of Philox, for a vector of indices.
//
// Gathering the halves of the products exchanges the middle two of every four lanes.
// The last two words are therefore kept in that order, and the first two in the plain one.
type block [4]VecVirtual

// exchange goes from either order of the lanes to the other.
func (v vector) exchange(a VecVirtual) VecVirtual { return v.op(VPSHUFD, U8(0xd8), a) }

// multiply returns the halves of each lane's product, in the other order.
func (v vector) multiply(a, factor VecVirtual) (high, low VecVirtual) {
	even, odd := v.op(VPMULUDQ, factor, a), v.op(VPMULUDQ, factor, v.op(VPSRLQ, U8(32), a))
	high, low = v.new(), v.new()
	VSHUFPS(U8(0xdd), odd, even, high)
	VSHUFPS(U8(0x88), odd, even, low)
	return high, low
}

// philoxKernel is what the rounds share.
type philoxKernel struct {
	vector
	w          workspace
	mul0, mul1 VecVirtual
}

func (v vector) startPhilox() philoxKernel {
	return philoxKernel{v, loadWorkspace(), v.constant(frame.Mul0), v.constant(frame.Mul1)}
}

func (k philoxKernel) key(i int) Mem { return k.w.field("roundKeys").Offset(i * splatBytes) }

// frameWord returns the low or the high half of the frame's number.
func (k philoxKernel) frameWord(half int) VecVirtual {
	return k.splat(k.w.field("random").Offset(8 + 4*half))
}

// keep puts a vector that is the same for every index in memory, which frees its register.
func (k philoxKernel) keep(i int, value VecVirtual) Mem {
	m := k.w.field("folded").Offset(i * splatBytes)
	VMOVUPS(value, m)
	return m
}

func (k philoxKernel) round(x block, number int) block {
	high1, low1 := k.multiply(x[2], k.mul1)
	k.xor3(high1, x[1], k.key(2*number))
	high0, low0 := k.multiply(x[0], k.mul0)
	k.xor3(high0, x[3], k.key(2*number+1))
	return block{high1, low1, high0, low0}
}

// loop does the rounds from number next on, after an opening that does those before.
// Several vectors go side by side, to hide the latency of the multiplier.
func (k philoxKernel) loop(next int, opening func(indices VecVirtual) block) {
	out, indices, vectors := base("planes"), base("indices"), length("indices")
	ADDQ(U8(k.lanes-1), vectors)
	SHRQ(U8(k.laneBits()), vectors)
	sizes := []int{3, 2, 1}
	if k.wide() { // it has twice the registers
		sizes = []int{4, 2, 1}
	}
	unrolled(vectors, sizes, func(size int) {
		blocks := make([]block, size)
		for i := range blocks {
			blocks[i] = opening(k.load(Mem{Base: indices, Disp: i * k.bytes()}))
		}
		for number := next; number < frame.PhiloxRounds; number++ {
			for i, x := range blocks {
				blocks[i] = k.round(x, number)
			}
		}
		for i, x := range blocks {
			for j, words := range (block{x[0], x[1], k.exchange(x[2]), k.exchange(x[3])}) {
				VMOVUPS(words, plane(out, j).Offset(i*k.bytes()))
			}
		}
		ADDQ(U32(size*k.bytes()), indices)
		ADDQ(U32(size*k.bytes()), out)
	})
	VZEROUPPER()
	RET()
}

// philox works out beforehand the half of the first two rounds that does not depend on the index.
func (v vector) philox() string {
	name := function("philox"+v.name, "(w *workspace, planes, indices []uint32, purpose uint32)")
	k := v.startPhilox()
	high, low := v.multiply(k.frameWord(0), k.mul1)
	v.xor3(high, v.splat(word("purpose")), k.key(0))
	secondHigh, secondLow := v.multiply(high, k.mul0)
	xor := func(a Op, b VecVirtual) VecVirtual { return v.op(VXORPS, a, b) }
	key1, key2 := k.keep(0, xor(k.key(1), k.frameWord(1))), k.keep(1, xor(k.key(2), low))
	key3, key5 := k.keep(2, xor(k.key(3), secondHigh)), k.keep(3, xor(k.key(5), secondLow))
	k.loop(3, func(indices VecVirtual) block {
		high0, low0 := v.multiply(indices, k.mul0)
		high1, low1 := v.multiply(xor(key1, high0), k.mul1)
		high2, low2 := v.multiply(xor(key3, low0), k.mul1)
		v.xor3(high2, low1, k.key(4))
		high3, low3 := v.multiply(xor(key2, high1), k.mul0)
		return block{high2, low2, xor(key5, high3), low3}
	})
	return name
}

func (v vector) philoxFrames() string {
	name := function("philoxFrames"+v.name, "(w *workspace, planes, indices []uint32, purpose, indexBits uint32)")
	k := v.startPhilox()
	key0, key1 := k.keep(0, v.op(VXORPS, k.key(0), v.splat(word("purpose")))), k.keep(1, v.op(VXORPS, k.key(1), k.frameWord(1)))
	firstFrame, indexBits := k.keep(2, k.frameWord(0)), k.keep(3, v.splat(word("indexBits")))
	k.loop(1, func(indices VecVirtual) block {
		frames := v.op(VPSRLVD, indexBits, indices)
		high0, low0 := v.multiply(v.op(VXORPS, v.op(VPSLLVD, indexBits, frames), indices), k.mul0)
		high1, low1 := v.multiply(v.exchange(v.op(VPADDD, firstFrame, frames)), k.mul1)
		return block{v.op(VXORPS, key0, high1), low1, v.op(VXORPS, key1, high0), low0}
	})
	return name
}
