package main

import (
	"math"
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/irsapc/irsapc/internal/frame"
)

func listReplicas() {
	function("listReplicas", "(w *workspace, first, n int) int")
	v, w := vector{lanes: 8}, loadWorkspace()
	out, states := w.load("tags"), w.load("state")
	user, end, first := Load(Param("first"), GP64()), Load(Param("n"), GP64()), GP32()
	ADDQ(user, end)
	MOVL(user.(GPVirtual).As32(), first)
	shift, eight := v.splat(w.field("rowShift")), v.constant(8)
	row, step := v.op(VPADDD, counting, v.op(VPSLLVD, shift, v.splat(first))), v.op(VPSLLVD, shift, v.constant(1))
	while("loop", user, end, func() {
		degree, indices := GP64(), v.load(row)
		MOVBLZX(Mem{Base: states, Index: user, Scale: 4}, degree.As32())
		Label("eight")
		VMOVUPS(indices, Mem{Base: out})
		VPADDD(eight, indices, indices)
		ADDQ(U8(32), out)
		SUBQ(U8(8), degree)
		JG(LabelRef("eight"))
		LEAQ(Mem{Base: out, Index: degree, Scale: 4}, out)
		VPADDD(step, row, row)
		INCQ(user)
	})
	finish(w.field("tags"), out)
}

// store is scalar, since two replicas of a vector may share a slot.
func (v vector) store() {
	function("store"+v.name, "(w *workspace, replicas, fades []uint32)")
	w := loadWorkspace()
	rows, next, rowShift, levelShift := w.load("rows"), w.load("next"), w.load("rowShift"), GP32()
	TZCNTL(w.field("pitch"), levelShift)
	fade := Load(Param("fades").Base(), GP64())
	listed, end := list("replicas", 4)
	zero := XMM()
	VXORPS(zero, zero, zero)
	while("loop", listed, end, func() {
		replica, slot, index, place, power, factor := GP64(), GP64(), GP64(), GP64(), XMM(), XMM()
		MOVL(Mem{Base: listed}, replica.As32())
		cell := Mem{Base: rows, Index: replica, Scale: 4}
		MOVL(cell, slot.As32())
		SHRXL(levelShift, slot.As32(), index.As32())
		VMOVSD(w.field("powers").Idx(index, 8), power)
		SHRXL(rowShift.As32(), replica.As32(), index.As32())
		ANDL(U32(chunk-1), index.As32())
		VMULSD(w.field("gains").Idx(index, 8), power, power)
		VCVTSS2SD(Mem{Base: fade}, zero, factor)
		VMULSD(factor, power, power)

		BZHIL(levelShift, slot.As32(), slot.As32())
		free := Mem{Base: next, Index: slot, Scale: 4}
		MOVL(free, place.As32())
		LEAL(Mem{Base: place, Disp: v.lanes}, index.As32())
		MOVL(index.As32(), free)
		MOVL(place.As32(), cell)
		VMOVSD(power, Mem{Base: w.load("matrix"), Index: place, Scale: 8})
		MOVL(replica.As32(), Mem{Base: w.load("owners"), Index: place, Scale: 4})
		ADDQ(U8(4), fade)
		ADDQ(U8(4), listed)
	})
	RET()
}

// chunk is that of package cpu.
const chunk = 512

// fade is frame.Fade, operation for operation.
func (v vector) fade() {
	function("fade"+v.name, "(words []uint32)")
	word, end := list("words", 4)
	single := func(c float32) VecVirtual { return v.constant(math.Float32bits(c)) }
	float := func(integer VecVirtual) VecVirtual {
		r := v.new()
		VCVTDQ2PS(integer, r)
		return r
	}
	half, top := single(0.5), v.constant(31)
	while("loop", word, end, func() {
		h := v.op(VPSRLD, U8(1), v.load(Mem{Base: word}))
		x := v.op(VADDPS, half, float(h))
		shift := v.op(VPSRAD, U8(23), v.op(VPSUBD, v.constant(frame.RootHalf), x))
		f := v.op(VSUBPS, single(1), v.op(VPSUBD, v.op(VPSLLD, U8(23), shift), x))
		v.assign(v.equal(shift, top), v.op(VMULPS, single(0x1p-31), v.op(VADDPS, half, float(v.op(VORPS, v.constant(1<<31), h)))), f)
		z := v.op(VDIVPS, v.op(VADDPS, single(2), f), f)
		square, series := v.op(VMULPS, z, z), single(frame.FadeSeries[0])
		for _, c := range frame.FadeSeries[1:] {
			series = v.op(VADDPS, single(c), v.op(VMULPS, square, series))
		}
		VMOVUPS(v.op(VSUBPS, v.op(VMULPS, z, series), v.op(VMULPS, single(math.Ln2), float(v.op(VPSUBD, shift, top)))), Mem{Base: word})
		ADDQ(U8(v.bytes()), word)
	})
	VZEROUPPER()
	RET()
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
