package main

import (
	"math"

	"github.com/irsapc/irsapc/internal/frame"
)

// fade follows frame.Fade, less the two terms of its series that fadeError can spare.
func fade() string {
	name := start("fade", "(words []uint32)")
	words, series := base("words"), frame.FadeSeries[2:]
	rootHalf, top, signBit := constant(frame.RootHalf), constant(31), constant(1<<31)
	half, one, two, unit, ln2 := single(0.5), single(1), single(2), single(0x1p-31), single(math.Ln2)
	fifth, third, first := single(series[0]), single(series[1]), single(series[2])
	while(words, entry(words, length("words")), func() {
		halved := op("ushr.4s", load(words, 0), 1)
		u := op("fadd.4s", op("scvtf.4s", halved), half)
		shift := op("sshr.4s", op("sub.4s", u, rootHalf), 23)
		f := op("fsub.4s", op("sub.4s", u, op("shl.4s", shift, 23)), one)
		nearOne := op("fmul.4s", op("fadd.4s", op("scvtf.4s", op("orr.16b", halved, signBit)), half), unit)
		assign(op("cmeq.4s", shift, top), nearOne, f)
		z := op("fdiv.4s", f, op("fadd.4s", f, two))
		square := op("fmul.4s", z, z)
		sum := op("fadd.4s", op("fmul.4s", fifth, square), third)
		sum = op("fadd.4s", op("fmul.4s", sum, square), first)
		fades := op("fmul.4s", op("scvtf.4s", op("sub.4s", top, shift)), ln2)
		update("fmls.4s", fades, sum, z)
		store(fades, words, 0)
		advance(words, vectorBytes)
	})
	emit("RET")
	return name
}

// sweep takes two lines of a block at a time. It compares keys and totals as integers,
// which order them alike.
func sweep() string {
	name := start("sweep", "(w *workspace, found, blocks []uint32) int")
	w, found, blocks := loadWorkspace(), newPacker("found"), base("blocks")
	keys, terms, starts := w.load("keys"), w.load("terms"), w.load("starts")
	noise, mayWin, sureWin := w.splat("noise"), w.splat("mayWin"), w.splat("sureWin")
	lane, doubtful, placeMask := load(counting(), 0), constant(1<<31), op("shl.4s", w.splat("depthMask"), laneBits)
	while(blocks, entry(blocks, length("blocks")), func() {
		place, end := newGeneral(), newGeneral()
		emit("LDPW (R%v), (R%v, R%v)", entry(starts, scalar("MOVWU.P 4(R%v)", blocks)), place, end)
		firstPlace, total, best := splat(place), op("mov.16b", noise), zero()
		while(place, end, func() {
			firstTerms, secondTerms := loadTwo(entry(terms, place))
			firstKeys, secondKeys := loadTwo(entry(keys, place))
			update("fadd.4s", total, total, op("fadd.4s", firstTerms, secondTerms))
			update("umax.4s", best, best, op("umax.4s", firstKeys, secondKeys))
			advance(place, 2*lanes)
		})
		// The low bits of a key are those of the number of its line.
		offsets := and(op("sub.4s", op("shl.4s", best, laneBits), firstPlace), placeMask)
		places := op("add.4s", op("add.4s", firstPlace, lane), offsets)
		assign(doubtful, op("sub.4s", best, op("fmul.4s", total, sureWin)), places)
		found.push(selection{op("cmhi.4s", best, op("fmul.4s", total, mayWin)), places})
	})
	found.finish()
	return name
}
