package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/irsapc/irsapc/internal/frame"
)

// philox keeps each word in the low half of a 64-bit lane, where the multiplier
// wants it, so the even and the odd lanes of the indices go through separately.
func (v vector) philox() {
	function("philox"+v.name, "(w *workspace, planes, indices []uint32, purpose uint32)")
	w := loadWorkspace()
	out := Load(Param("planes").Base(), GP64())
	index, end := list("indices", 4)
	mul0, mul1, odd := v.constant(frame.Mul0), v.constant(frame.Mul1), v.oddLanes()
	purpose := GP32()
	Load(Param("purpose"), purpose)
	// vectors does n vectors of indices side by side, to hide the multiplier's latency.
	vectors := func(n int) {
		fixed := []VecVirtual{v.splat(purpose), v.splat(w.field("random").Offset(8)), v.splat(w.field("random").Offset(12))}
		var halves [][4]VecVirtual
		for i := range n {
			indices := Mem{Base: index, Disp: i * v.bytes()}
			halves = append(halves, [4]VecVirtual{v.load(indices), fixed[0], fixed[1], fixed[2]}, [4]VecVirtual{v.swap(indices), fixed[0], fixed[1], fixed[2]})
		}
		for round := range frame.PhiloxRounds {
			k0, k1 := v.splat(w.field("keys").Offset(8*round)), v.splat(w.field("keys").Offset(8*round+4))
			for i, x := range halves {
				p0, p1 := v.op(VPMULUDQ, mul0, x[0]), v.op(VPMULUDQ, mul1, x[2])
				x0 := v.swap(p1)
				v.xor3(x0, x[1], k0)
				x2 := v.swap(p0)
				v.xor3(x2, x[3], k1)
				halves[i] = [4]VecVirtual{x0, p1, x2, p0}
			}
		}
		for i := range 4 * n {
			even, other := halves[i/4*2][i%4], halves[i/4*2+1][i%4]
			VMOVUPS(v.interleave(even, v.swap(other), odd), plane(out, i%4).Offset(i/4*v.bytes()))
		}
		ADDQ(U32(n*v.bytes()), index)
		ADDQ(U32(n*v.bytes()), out)
	}
	if v.wide() { // AVX2 has too few registers
		last := GP64()
		LEAQ(Mem{Base: end, Disp: -v.bytes()}, last)
		while("pairs", index, last, func() { vectors(2) })
	}
	while("loop", index, end, func() { vectors(1) })
	VZEROUPPER()
	RET()
}

// pick finds the word of user first+4j+i at entry j of plane i.
func (v vector) pick() {
	function("pick"+v.name, "(w *workspace, first, end, low, width uint32) int")
	w := loadWorkspace()
	first, end, low, width := GP64(), GP64(), GP32(), GP32()
	Load(Param("first"), first.As32())
	Load(Param("end"), end.As32())
	// With their top bits flipped, unsigned numbers compare as signed ones.
	XORL(U32(1<<31), Load(Param("low"), low))
	XORL(U32(1<<31), Load(Param("width"), width))
	firstWord, endWord := GP32(), GP32()
	MOVL(first.As32(), firstWord)
	MOVL(end.As32(), endWord)
	lows, widths, ends := v.splat(low), v.splat(width), v.splat(endWord)
	users := v.op(VPADDD, v.splat(firstWord), v.op(VPSLLD, U8(2), v.load(counting)))
	one, skip := v.constant(1), v.constant(uint32(4*v.lanes-3))
	words, out := w.address("classes"), w.address("users")
	push := v.appender(out)
	while("loop", first, end, func() {
		for i, step := range []VecVirtual{one, one, one, skip} {
			outside := v.greater(v.op(VPSUBD, lows, v.load(plane(words, i))), widths)
			push(v.andNot(v.greater(ends, users), outside), users)
			VPADDD(step, users, users)
		}
		ADDQ(U8(v.bytes()), words)
		ADDQ(U8(4*v.lanes), first)
	})
	VMOVUPS(v.splat(w.field("dummy")), Mem{Base: out})
	finish(w.address("users"), out)
}

// place handles a vector of users at a time: first their replicas, one after
// the other, and then their rows.
func (v vector) place() {
	function("place"+v.name, "(w *workspace, n int, state uint32, columnTags []uint32, at int)")
	w := loadWorkspace()
	listed, done, n := Load(Param("at"), GP64()), GP64(), Load(Param("n"), GP64())
	XORL(done.As32(), done.As32())
	size := Load(Param("columnTags").Len(), GP64()) // of the used part of draws and placed
	IMUL3Q(U8(v.bytes()), size, size)
	c := placeConstants{
		one: v.constant(1), levelMul: v.constant(frame.LevelMul), topBit: v.constant(1 << 31),
		pitch: v.splat(w.field("pitch")), odd: v.oddLanes(),
	}
	while("users", done, n, func() {
		v.placeReplicas(w, c, done, n, size, listed)
		v.storeRows(w, done, size)
		ADDQ(U8(v.lanes), done)
	})
	VZEROUPPER()
	RET()
}

type placeConstants struct {
	one, levelMul, topBit, pitch VecVirtual
	odd                          Register
}

func (v vector) placeReplicas(w workspace, c placeConstants, done, n, size, listed Register) {
	valid, lanes := GP64(), GP64()
	MOVQ(n, valid)
	SUBQ(done, valid)
	MOVQ(U32(v.lanes), lanes)
	CMPQ(valid, lanes)
	CMOVQGT(lanes, valid)
	userTags := v.op(VPSLLVD, v.splat(w.field("userShift")), v.load(w.field("users").Idx(done, 4)))
	words, levelWords, offset := GP64(), GP64(), GP64()
	LEAQ(w.field("planes").Idx(done, 4), words)
	MOVQ(words, levelWords)
	XORL(offset.As32(), offset.As32())
	columnTag := Load(Param("columnTags").Base(), GP64())
	left := v.splat(w.field("slices"))

	Label("replica")
	word := v.load(Mem{Base: words})
	slot := v.interleave(v.swap(v.op(VPMULUDQ, left, word)), v.op(VPMULUDQ, left, v.swap(word)), c.odd)
	VMOVUPS(slot, w.field("draws").Idx(offset, 1))

	Comment("Undo the shuffle's earlier swaps, last one first.")
	earlier, moved := GP64(), v.load(left)
	MOVQ(offset, earlier)
	SUBQ(U8(v.bytes()), earlier)
	JS(LabelRef("distinct"))
	Label("undo")
	v.assign(v.equal(slot, w.field("draws").Idx(earlier, 1)), moved, slot)
	VPADDD(c.one, moved, moved)
	SUBQ(U8(v.bytes()), earlier)
	JNS(LabelRef("undo"))
	Label("distinct")

	Comment("Move down one level for each cut below the level's word.")
	pick := v.op(VXORPS, c.topBit, v.op(VPMULLD, Mem{Base: levelWords}, c.levelMul))
	level := GP64()
	MOVQ(U32(1), level)
	while("level", level, w.field("levels"), func() {
		v.addWhere(v.greater(pick, v.splat(w.field("levelCuts").Offset(-4).Idx(level, 4))), c.pitch, slot)
		INCQ(level)
	})

	VMOVUPS(slot, w.field("placed").Idx(offset, 1))
	VMOVUPS(slot, Mem{Base: w.load("cells"), Index: listed, Scale: 4})
	VMOVUPS(v.op(VORPS, v.splat(Mem{Base: columnTag}), userTags), Mem{Base: w.load("tags"), Index: listed, Scale: 4})
	ADDQ(valid, listed)
	VPSUBD(c.one, left, left)
	LEAQ(plane(words, 1), words)
	ADDQ(w.field("levelStep"), levelWords)
	ADDQ(U8(4), columnTag)
	ADDQ(U8(v.bytes()), offset)
	CMPQ(offset, size)
	JB(LabelRef("replica"))
}

// storeRows transposes placed, four replicas at a time, and sets the users' state.
func (v vector) storeRows(w workspace, done, size Register) {
	users, rows, shift, offset := GP64(), w.load("rows"), w.load("rowShift"), GP64()
	LEAQ(w.field("users").Idx(done, 4), users)
	XORL(offset.As32(), offset.As32())
	user := func(lane int) GPVirtual {
		r := GP64()
		MOVL(Mem{Base: users, Disp: 4 * lane}, r.As32())
		return r
	}
	states, state := w.load("state"), Load(Param("state"), GP32())
	for lane := range v.lanes {
		MOVL(state, Mem{Base: states, Index: user(lane), Scale: 4})
	}
	Label("quad")
	var in [4]VecVirtual
	for j := range in {
		in[j] = v.load(w.field("placed").Offset(j*v.bytes()).Idx(offset, 1))
	}
	low01, low23 := v.op(VPUNPCKLDQ, in[1], in[0]), v.op(VPUNPCKLDQ, in[3], in[2])
	high01, high23 := v.op(VPUNPCKHDQ, in[1], in[0]), v.op(VPUNPCKHDQ, in[3], in[2])
	for i, quads := range []VecVirtual{
		v.op(VPUNPCKLQDQ, low23, low01), v.op(VPUNPCKHQDQ, low23, low01),
		v.op(VPUNPCKLQDQ, high23, high01), v.op(VPUNPCKHQDQ, high23, high01),
	} {
		for part := range v.lanes / 4 {
			start := user(4*part + i)
			SHLXQ(shift, start, start)
			row := Mem{Base: rows, Index: start, Scale: 4}
			switch {
			case part == 0:
				VMOVUPS(quads.AsX(), row)
			case v.wide():
				VEXTRACTI32X4(U8(part), quads, row)
			default:
				VEXTRACTI128(U8(part), quads, row)
			}
		}
	}
	ADDQ(U8(16), rows)
	ADDQ(U32(4*v.bytes()), offset)
	CMPQ(offset, size)
	JB(LabelRef("quad"))
}
