package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/irsapc/irsapc/internal/frame"
)

// insert is scalar, since two replicas may share a slot.
func insert() string {
	name := function("insertKeys", "(w *workspace, rows, values []uint32, stride int, tag, step uint32)")
	w := loadWorkspace()
	rows, stride, values, tag := base("rows"), number("stride"), base("values"), word("tag")
	next, keys, owners, lanes := w.load("next"), w.load("keys"), w.load("owners"), GP32()
	step, _ := Param("step").Resolve()
	SHLQ(U8(2), stride)
	MOVL(U32(1), lanes)
	SHLXL(w.load32("laneBits"), lanes, lanes)
	unrolled(length("values"), []int{2, 1}, func(size int) {
		places, cells := make([]GPVirtual, size), []Mem{{Base: rows}, {Base: rows, Index: stride, Scale: 1}}
		for i := range places {
			places[i] = index(cells[i])
			ANDL(w.field("slotMask"), places[i].As32())
		}
		for i, slot := range places {
			after := GP32()
			places[i] = index(entry(next, slot))
			LEAL(Mem{Base: places[i], Index: lanes.As64(), Scale: 1}, after)
			MOVL(after, entry(next, slot))
		}
		for i, place := range places {
			key, value := w.load32("laneBits"), index(Mem{Base: values, Disp: 4 * i}).As32()
			SHRXL(key, place.As32(), key)
			XORL(value, key)
			ANDL(w.field("depthMask"), key)
			XORL(value, key)
			MOVL(place.As32(), cells[i])
			MOVL(key, entry(keys, place))
			MOVL(tag, entry(owners, place))
			ADDL(step.Addr, tag)
		}
		LEAQ(Mem{Base: rows, Index: stride, Scale: uint8(size)}, rows)
		ADDQ(U8(4*size), values)
	})
	RET()
	return name
}

// fadeSeries leaves out the two terms of frame.FadeSeries that fadeError can spare.
var fadeSeries = frame.FadeSeries[2:]

var fadeLiterals = []uint32{
	frame.RootHalf, math.Float32bits(0x1p-31), math.Float32bits(math.Ln2), math.Float32bits(1),
	math.Float32bits(fadeSeries[0]), math.Float32bits(fadeSeries[1]), math.Float32bits(fadeSeries[2]),
}

// fade follows frame.Fade.
func (v vector) fade() string {
	name := function("fade"+v.name, "(words []uint32)")
	words, end := list("words", 4)
	single := func(c float32) Mem { return literal(math.Float32bits(c)) }
	half, top := v.constant(math.Float32bits(0.5)), v.constant(31)
	while("loop", words, end, func() {
		h := v.op(VPSRLD, U8(1), v.load(Mem{Base: words}))
		x := v.op(VADDPS, half, v.toFloat(h))
		shift := v.op(VPSRAD, U8(23), v.op(VPSUBD, literal(frame.RootHalf), x))
		f := v.op(VSUBPS, single(1), v.op(VPSUBD, v.op(VPSLLD, U8(23), shift), x))
		nearOne := v.op(VMULPS, single(0x1p-31), v.op(VADDPS, half, v.toFloat(v.op(VORPS, literal(signBit), h))))
		v.assign(v.equal(shift, top), nearOne, f)
		z := v.op(VDIVPS, v.op(VADDPS, single(2), f), f)
		square := v.op(VMULPS, z, z)
		series := v.op(VADDPS, single(fadeSeries[1]), v.op(VMULPS, single(fadeSeries[0]), square))
		series = v.op(VADDPS, single(fadeSeries[2]), v.op(VMULPS, series, square))
		VMOVUPS(v.op(VSUBPS, v.op(VMULPS, z, series), v.op(VMULPS, single(math.Ln2), v.toFloat(v.op(VPSUBD, shift, top)))), Mem{Base: words})
		ADDQ(U8(v.bytes()), words)
	})
	VZEROUPPER()
	RET()
	return name
}

// sweep compares keys and totals as integers, which order them alike. It first writes a
// place or 0 for every slot, so that no block waits for the one before, and then packs those.
func (v vector) sweep() string {
	name := function("sweep"+v.name, "(w *workspace, found, blocks []uint32) int")
	w := loadWorkspace()
	out, keys, terms, starts := base("found"), w.load("keys"), w.load("terms"), w.load("starts")
	blocks, end := list("blocks", 4)
	noise, mayWin, sureWin := v.splat(w.field("noise")), v.splat(w.field("mayWin")), v.splat(w.field("sureWin"))
	lanes, doubtful, zero := v.load(counting), v.load(literal(signBit)), v.zero()
	placeMask := v.op(VPSLLD, U8(v.laneBits()), v.splat(w.field("depthMask")))
	while("loop", blocks, end, func() {
		start := entry(starts, index(Mem{Base: blocks}))
		place, last, starts := index(start), index(start.Offset(4)), v.splat(start)
		total, best := v.load(noise), v.zero()
		while("lines", place, last, func() {
			VADDPS(v.op(VADDPS, entry(terms, place).Offset(v.bytes()), v.load(entry(terms, place))), total, total)
			VPMAXSD(entry(keys, place), best, best)
			VPMAXSD(entry(keys, place).Offset(v.bytes()), best, best)
			ADDQ(U8(2*v.lanes), place)
		})
		offsets := v.op(VANDPS, placeMask, v.op(VPSUBD, starts, v.op(VPSLLD, U8(v.laneBits()), best)))
		doubts := v.op(VANDPS, doubtful, v.op(VPSUBD, v.op(VMULPS, sureWin, total), best))
		places := v.op(VPADDD, v.op(VPADDD, lanes, starts), v.op(VORPS, offsets, doubts))
		candidates := v.zero()
		v.addWhere(v.greater(best, v.op(VMULPS, mayWin, total)), places, candidates)
		VMOVUPS(candidates, Mem{Base: out})
		ADDQ(U8(v.bytes()), out)
		ADDQ(U8(4), blocks)
	})
	out, written := base("found"), base("found")
	push := v.appender(out)
	unrolled(length("blocks"), []int{4, 1}, func(size int) {
		push(size, func(i int) selection {
			places := v.load(Mem{Base: written, Disp: i * v.bytes()})
			return selection{v.greater(v.op(VANDNPS, places, doubtful), zero), places}
		})
		ADDQ(U32(size*v.bytes()), written)
	})
	finish("found", out)
	return name
}
