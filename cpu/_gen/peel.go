package main

import (
	"fmt"
	"math/bits"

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
	VMOVUPS(v.load(counting), Mem{Base: cells, Index: at, Scale: 4})
	VMOVUPS(v.zero(), Mem{Base: tags, Index: at, Scale: 4})
	MOVQ(live, Mem{Symbol: w.field("live").Symbol, Base: Load(Param("w"), GP64())})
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

// The predicates of VCMPPD.
const (
	greaterOrEqual = U8(0x1d)
	greaterThan    = U8(0x1e)
)

// sweep adds up the columns of a block in two vectors of float64, and keeps the
// strongest entry of each column with its place.
func (v vector) sweep() {
	function("sweep"+v.name, "(w *workspace, slots []uint32) int")
	w := loadWorkspace()
	out, matrix, starts := w.load("found"), w.load("matrix"), w.load("starts")
	slot, end := list("slots", 4)
	lanes, step, push := v.load(counting), v.constant(uint32(v.lanes)), v.appender(out)
	if !v.wide() {
		VPERMQ(U8(0xd8), lanes, lanes) // the order in which compare joins its halves
	}
	while("loop", slot, end, func() {
		block, row, last := GP64(), GP64(), GP64()
		MOVL(Mem{Base: slot}, block.As32())
		SHRL(U8(bits.TrailingZeros(uint(v.lanes))), block.As32())
		start := Mem{Base: starts, Index: block, Scale: 4}
		MOVL(start, row.As32())
		MOVL(start.Offset(4), last.As32())
		places, winners := v.op(VPADDD, lanes, v.splat(start)), v.zero()
		total, strongest := [2]VecVirtual{v.zero(), v.zero()}, [2]VecVirtual{v.zero(), v.zero()}
		while("row", row, last, func() {
			var power [2]VecVirtual
			for half := range power {
				power[half] = v.load(Mem{Base: matrix, Index: row, Scale: 8, Disp: half * v.bytes()})
				VADDPD(power[half], total[half], total[half])
			}
			v.assign(v.compare(greaterThan, power, strongest), places, winners)
			for half := range power {
				VMAXPD(power[half], strongest[half], strongest[half])
			}
			VPADDD(step, places, places)
			ADDQ(U8(v.lanes), row)
		})
		for half, needed := range total {
			VSUBPD(strongest[half], needed, needed)
			VADDPD(v.splat64(w.field("noise")), needed, needed)
			VMULPD(v.splat64(w.field("beta")), needed, needed)
		}
		zero := v.zero()
		empty := v.compare(greaterOrEqual, [2]VecVirtual{zero, zero}, strongest)
		push(v.andNot(v.compare(greaterOrEqual, strongest, total), empty), winners)
		ADDQ(U8(4), slot)
	})
	finish(w.field("found"), out)
}

// compare joins the comparisons of two pairs of float64 vectors in one condition.
func (v vector) compare(predicate U8, a, b [2]VecVirtual) Register {
	low, high := v.condition(), v.condition()
	VCMPPD(predicate, b[0], a[0], low)
	VCMPPD(predicate, b[1], a[1], high)
	if v.wide() {
		KUNPCKBW(low, high, low)
	} else {
		VSHUFPS(U8(0x88), high, low, low)
	}
	return low
}
