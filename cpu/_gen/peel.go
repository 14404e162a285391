package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// applyTags is scalar: a scatter is slower, and would lose repeated cells. It
// loads eight cells before it stores to any, or each load would wait to learn
// the address of the store before it.
func applyTags(name string, apply func(source, target Op)) {
	function(name, "(w *workspace, at, n int)")
	w := loadWorkspace()
	sums, cells, tags := w.load("sums"), w.load("cells"), w.load("tags")
	at, end := Load(Param("at"), GP64()), Load(Param("n"), GP64())
	ADDQ(at, end)
	while("loop", at, end, func() {
		var cell [8]GPVirtual
		for i := range cell {
			cell[i] = GP64()
			MOVL(Mem{Base: cells, Index: at, Scale: 4, Disp: 4 * i}, cell[i].As32())
		}
		for i := range cell {
			tag := GP32()
			MOVL(Mem{Base: tags, Index: at, Scale: 4, Disp: 4 * i}, tag)
			apply(tag, Mem{Base: sums, Index: cell[i], Scale: 4})
		}
		ADDQ(U8(len(cell)), at)
	})
	RET()
}

// expand copies eight entries of each user's row whatever its degree, and then
// advances by the degree, which is 0 for a user who is cancelled already.
func expand(name string, long bool) {
	function(name, "(w *workspace, found []uint32, at int) int")
	v, w := vector{lanes: 8}, loadWorkspace()
	states, rows, cells, tags := w.load("state"), w.load("rows"), w.load("cells"), w.load("tags")
	userShift, rowShift, live := w.load("userShift"), w.load("rowShift"), w.load("live")
	at := Load(Param("at"), GP64())
	found, end := list("found", 4)
	while("loop", found, end, func() {
		user, degree := GP64(), GP64()
		SHRXL(userShift.As32(), Mem{Base: found}, user.As32())
		state := Mem{Base: states, Index: user, Scale: 4}
		MOVBLZX(state, degree.As32())
		MOVB(U8(0), state)
		SHLXQ(rowShift, user, user)
		tag := v.splat(Mem{Base: found})
		CMPL(degree.As32(), U8(1))
		ADCQ(I8(-1), live)
		Label("eight")
		VMOVUPS(v.load(Mem{Base: rows, Index: user, Scale: 4}), Mem{Base: cells, Index: at, Scale: 4})
		VMOVUPS(tag, Mem{Base: tags, Index: at, Scale: 4})
		if long {
			ADDQ(U8(8), user)
			ADDQ(U8(8), at)
			SUBQ(U8(8), degree)
			JG(LabelRef("eight"))
		}
		ADDQ(degree, at)
		ADDQ(U8(4), found)
	})
	finishExpanding(cells, tags, at, live)
}

// expandCoded follows each packet's transition, and compresses the fresh segments out of its row.
func (v vector) expandCoded() {
	function("expandCoded"+v.name, "(w *workspace, found []uint32, at int) int")
	w := loadWorkspace()
	cells, tags, live := w.load("cells"), w.load("tags"), w.load("live")
	at, pack := Load(Param("at"), GP64()), v.packer()
	found, end := list("found", 4)
	shift := func(instruction func(count, source, target Op), field string, source Op) GPVirtual {
		r := GP64()
		instruction(w.load(field).As32(), source, r.As32())
		return r
	}
	while("loop", found, end, func() {
		user, entry := shift(SHRXL, "userShift", Mem{Base: found}), GP64()
		state := Mem{Base: w.load("state"), Index: user, Scale: 4}
		MOVL(state, entry.As32())
		SHRL(U8(8), entry.As32())
		entry = shift(SHLXL, "k", entry.As32())
		ORL(shift(BZHIL, "k", shift(SHRXL, "countBits", Mem{Base: found}).As32()).As32(), entry.As32())
		MOVQ(Mem{Base: w.load("transitions"), Index: entry, Scale: 8}, entry)
		MOVL(entry.As32(), state)

		userTag, row := GP32(), shift(SHLXL, "rowShift", user.As32())
		MOVL(shift(SHLXL, "userShift", user.As32()).As32(), userTag)
		userTags, class := v.splat(userTag), GP64()
		SHLQ(U8(2), row)
		ADDQ(w.field("rows"), row)
		SHRQ(U8(32), entry) // fresh, class and decoded are left
		MOVL(entry.As32(), class.As32())
		SHRL(U8(16-6), class.As32())
		ANDL(U32(0xff<<6), class.As32())
		ADDQ(w.field("segmentTags"), class)
		for part := range 16 / v.lanes {
			fresh := GP64()
			RORXL(U8(part*v.lanes), entry.As32(), fresh.As32())
			ANDL(U32(1<<v.lanes-1), fresh.As32())
			packed := pack(fresh, v.load(Mem{Base: row, Disp: part * v.bytes()}), v.op(VORPS, Mem{Base: class, Disp: part * v.bytes()}, userTags))
			VMOVUPS(packed[0], Mem{Base: cells, Index: at, Scale: 4})
			VMOVUPS(packed[1], Mem{Base: tags, Index: at, Scale: 4})
			POPCNTL(fresh.As32(), fresh.As32())
			ADDQ(fresh, at)
		}
		SHRL(U8(24), entry.As32())
		SUBQ(entry, live)
		ADDQ(U8(4), found)
	})
	finishExpanding(cells, tags, at, live)
}

// finishExpanding pads the list with eight replicas that change nothing.
func finishExpanding(cells, tags, at, live Register) {
	v := vector{lanes: 8}
	VMOVUPS(v.load(counting), Mem{Base: cells, Index: at, Scale: 4})
	VMOVUPS(v.zero(), Mem{Base: tags, Index: at, Scale: 4})
	MOVQ(live, loadWorkspace().field("live"))
	SUBQ(Load(Param("at"), GP64()), at)
	Store(at, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

// scan goes from the weakest level to the strongest. Each level that holds a
// replica takes over the slot, with the sign of its margin as the verdict.
func (v vector) scan(levels int) {
	function(fmt.Sprintf("scan%d%s", levels, v.name), "(w *workspace, cells []uint32) int")
	w := loadWorkspace()
	out, slotMask, pitch := w.load("found"), GP32(), GP64()
	MOVL(w.field("slotMask"), slotMask)
	MOVL(w.field("pitch"), pitch.As32())
	weakest := GP64()
	IMUL3Q(U8(4*(levels-1)), pitch, weakest)
	ADDQ(w.field("sums"), weakest)
	NEGQ(pitch)
	cell, end := list("cells", 4)
	countMask, zero, push := v.splat(w.field("countMask")), v.zero(), v.appender(out)
	// A few constants stay in registers; more are loaded as they are needed.
	constant := func(name string, level int) func() VecVirtual {
		fetch := func() VecVirtual { return v.splat(w.field(name).Offset(4 * level)) }
		if levels > v.lanes/2 {
			return fetch
		}
		r := fetch()
		return func() VecVirtual { return r }
	}
	var gaps, limits []func() VecVirtual
	for level := range levels {
		limits = append(limits, constant("limits", level))
		if level < levels-1 {
			gaps = append(gaps, constant("gaps", level))
		}
	}
	while("loop", cell, end, func() {
		block := GP64()
		MOVL(Mem{Base: cell}, block.As32())
		ANDL(slotMask, block.As32())
		var load, margin, winner VecVirtual
		for level := levels - 1; level >= 0; level-- {
			sum := v.load(Mem{Base: weakest, Index: block, Scale: 4})
			count, real := v.op(VANDPS, countMask, sum), v.new()
			VCVTDQ2PS(count, real)
			if winner == nil {
				load, winner, margin = real, sum, v.op(VSUBPS, limits[level](), real)
			} else {
				load = v.op(VADDPS, real, v.op(VMULPS, gaps[level](), load))
				held := v.greater(count, zero)
				v.assign(held, sum, winner)
				if v.wide() {
					VSUBPS(limits[level](), load, held, margin)
				} else {
					v.assign(held, v.op(VSUBPS, limits[level](), load), margin)
				}
			}
			if level > 0 {
				ADDQ(pitch, block)
			}
		}
		// A tag is odd, and an empty slot holds 0.
		wins := v.op(VANDPS, margin, v.op(VPSLLD, U8(31), winner))
		if v.wide() {
			push(v.greater(zero, wins), winner)
		} else {
			push(wins, winner)
		}
		ADDQ(U8(4), cell)
	})
	finish(w.field("found"), out)
}

func (v vector) scanPair() {
	function("scanPair"+v.name, "(w *workspace, cells []uint32) int")
	w := loadWorkspace()
	out, strong, weak, slotMask := w.load("found"), w.load("sums"), GP64(), GP32()
	MOVL(w.field("slotMask"), slotMask)
	MOVL(w.field("pitch"), weak.As32())
	LEAQ(Mem{Base: strong, Index: weak, Scale: 4}, weak)
	cell, end := list("cells", 4)
	countMask, drowning, zero, one, push := v.splat(w.field("countMask")), v.splat(w.field("drowning")), v.zero(), v.constant(1), v.appender(out)
	while("loop", cell, end, func() {
		block := GP64()
		MOVL(Mem{Base: cell}, block.As32())
		ANDL(slotMask, block.As32())
		top, below := v.load(Mem{Base: strong, Index: block, Scale: 4}), v.load(Mem{Base: weak, Index: block, Scale: 4})
		v.assign(v.equal(top, zero), below, top)
		wins := v.greater(drowning, v.op(VANDPS, countMask, below))
		if count := v.op(VANDPS, countMask, top); v.wide() {
			VPCMPEQD(one, count, wins, wins)
		} else {
			VPAND(v.equal(count, one), wins, wins)
		}
		push(wins, top)
		ADDQ(U8(4), cell)
	})
	finish(w.field("found"), out)
}

// collectPair is scalar, since a gather is slower.
func collectPair() {
	function("collectPair", "(w *workspace, cells []uint32, at uint32)")
	v, w := vector{lanes: 8}, loadWorkspace()
	strong, weak, slotMask, at := w.load("sums"), GP64(), GP32(), GP64()
	MOVL(w.field("pitch"), weak.As32())
	LEAL(Mem{Base: weak, Disp: -1}, slotMask)
	LEAQ(Mem{Base: strong, Index: weak, Scale: 4}, weak)
	Load(Param("at"), at.As32())
	cell, end := list("cells", 4)
	while("loop", cell, end, func() {
		for i := range 4 { // the list's padding only repeats some slots
			slot := GP64()
			MOVL(Mem{Base: cell, Disp: 4 * i}, slot.As32())
			ANDL(slotMask, slot.As32())
			for _, level := range []GPVirtual{strong, weak} {
				sum := GP32()
				MOVL(Mem{Base: level, Index: slot, Scale: 4}, sum)
				MOVL(sum, Mem{Base: level, Index: at, Scale: 4, Disp: 4 * i})
			}
		}
		ADDQ(U8(4), at)
		ADDQ(U8(16), cell)
	})
	zero := v.zero()
	for _, level := range []GPVirtual{strong, weak} {
		VMOVUPS(zero, Mem{Base: level, Index: at, Scale: 4})
		VMOVUPS(zero, Mem{Base: level, Index: at, Scale: 4, Disp: v.bytes()})
	}
	VZEROUPPER()
	RET()
}
