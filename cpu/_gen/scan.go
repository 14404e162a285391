package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/irsapc/irsapc/model"
)

// scanVectors is the number of vectors in one step of a scan.
const scanVectors = 2

// scanLoop has body test each vector of slots, given the address of a level of them.
func (v vector) scanLoop(w workspace, levels int, body func(level func(int) Mem) (wins Register, tags VecVirtual)) {
	out, slot, end, pitch := base("found"), number("first"), number("end"), index(w.field("pitch"))
	push, planes := v.appender(out), []GPVirtual{w.load("sums")}
	for level := 1; level < levels; level++ {
		planes = append(planes, GP64())
		LEAQ(entry(planes[level-1], pitch), planes[level])
	}
	while("loop", slot, end, func() {
		for i := range scanVectors {
			push(body(func(level int) Mem { return entry(planes[level], slot).Offset(i * v.bytes()) }))
		}
		ADDQ(U8(scanVectors*v.lanes), slot)
	})
	finish("found", out)
}

const scanSignature = "(w *workspace, found []uint32, first, end int) int"

// scan goes from the weakest level to the strongest. Each level that holds a
// replica takes over the slot, with the sign of its margin as the verdict.
func (v vector) scan(levels int) string {
	name := function(fmt.Sprintf("scan%d%s", levels, v.name), scanSignature)
	w := loadWorkspace()
	countMask, zero := v.splat(w.field("countMask")), v.zero()
	// A few constants stay in registers; more are loaded as they are needed.
	constant := func(i int) func() VecVirtual {
		fetch := func() VecVirtual { return v.splat(w.field("countTest").Offset(4 * i)) }
		if levels > v.lanes/2 {
			return fetch
		}
		r := fetch()
		return func() VecVirtual { return r }
	}
	var gaps, limits []func() VecVirtual
	for level := range levels {
		limits = append(limits, constant(model.MaxLevels+level))
		if level < levels-1 {
			gaps = append(gaps, constant(level))
		}
	}
	v.scanLoop(w, levels, func(sums func(int) Mem) (Register, VecVirtual) {
		winner := v.load(sums(levels - 1))
		weight := v.toFloat(v.op(VANDPS, countMask, winner))
		margin := v.op(VSUBPS, limits[levels-1](), weight)
		for level := levels - 2; level >= 0; level-- {
			sum := v.load(sums(level))
			count := v.op(VANDPS, countMask, sum)
			weight = v.op(VADDPS, v.toFloat(count), v.op(VMULPS, gaps[level](), weight))
			held := v.greater(count, zero)
			if v.assign(held, sum, winner); v.wide() {
				VSUBPS(limits[level](), weight, held, margin)
			} else {
				v.assign(held, v.op(VSUBPS, limits[level](), weight), margin)
			}
		}
		// A tag is odd, and an empty slot holds 0.
		wins := v.op(VANDPS, margin, v.op(VPSLLD, U8(31), winner))
		if v.wide() {
			return v.greater(zero, wins), winner
		}
		return wins, winner
	})
	return name
}

func (v vector) scanPair() string {
	name := function("scanPair"+v.name, scanSignature)
	w := loadWorkspace()
	countMask, drowning, zero, one := v.splat(w.field("countMask")), v.splat(w.field("drowning")), v.zero(), v.constant(1)
	v.scanLoop(w, 2, func(sums func(int) Mem) (Register, VecVirtual) {
		top, below := v.load(sums(0)), v.load(sums(1))
		v.assign(v.equal(top, zero), below, top)
		wins, count := v.greater(drowning, v.op(VANDPS, countMask, below)), v.op(VANDPS, countMask, top)
		if v.wide() {
			VPCMPEQD(one, count, wins, wins)
			return wins, top
		}
		return v.and(v.equal(count, one), wins), top
	})
	return name
}

// collect is scalar, since a gather is slower.
func collect(levels int) string {
	name := function(fmt.Sprintf("collect%d", levels), "(w *workspace, sums, cells []uint32)")
	v, w := vector{lanes: 8}, loadWorkspace()
	planes, slotMask, spare := []GPVirtual{base("sums")}, w.load32("slotMask"), w.load("spareSlot")
	if levels == 2 {
		planes = append(planes, GP64())
		LEAQ(entry(planes[0], index(w.field("pitch"))), planes[1])
	}
	cell, end := list("cells", 4)
	while("loop", cell, end, func() {
		for i := range 4 { // the list's padding only repeats some slots
			slot := index(Mem{Base: cell, Disp: 4 * i})
			ANDL(slotMask, slot.As32())
			for _, level := range planes {
				MOVL(index(entry(level, slot)).As32(), entry(level, spare).Offset(4*i))
			}
		}
		ADDQ(U8(4), spare)
		ADDQ(U8(16), cell)
	})
	zero := v.zero()
	for _, level := range planes {
		for i := range 4 {
			VMOVUPS(zero, entry(level, spare).Offset(i*v.bytes()))
		}
	}
	VZEROUPPER()
	RET()
	return name
}
