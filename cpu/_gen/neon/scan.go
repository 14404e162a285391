package main

import "github.com/irsapc/irsapc/model"

// A countTest loads its constants, and returns the test itself. That is given a way
// to load the sums of a vector of slots on a level, and selects the tags that win.
type countTest func(w workspace, levels int) func(sums func(level int) vector) selection

// levelsTest is receiver.CountTest. It goes from the weakest level up, and each level that
// holds a replica takes over the verdict.
func levelsTest(w workspace, levels int) func(func(int) vector) selection {
	field := func(i int) vector { return splat(scalar("MOVWU (workspace_countTest+%d)(R%v)", 4*i, w)) }
	countMask, weakest := w.splat("countMask"), levels-1
	gaps, limits := make([]vector, weakest), make([]vector, levels)
	for level := range gaps {
		gaps[level] = field(level)
	}
	for level := range limits {
		limits[level] = field(model.MaxLevels + level)
	}
	return func(sums func(int) vector) selection {
		winner := sums(weakest)
		weight := op("ucvtf.4s", and(winner, countMask))
		wins := and(op("fcmgt.4s", limits[weakest], weight), op("cmtst.4s", winner, winner))
		for level := weakest - 1; level >= 0; level-- {
			sum, below := sums(level), weight
			weight = op("ucvtf.4s", and(sum, countMask))
			update("fmla.4s", weight, below, gaps[level]) // no limit is so near that rounding matters
			held := op("cmtst.4s", sum, sum)
			assign(held, sum, winner)
			assign(held, op("fcmgt.4s", limits[level], weight), wins)
		}
		return selection{wins, winner}
	}
}

// pairTest is for a program with drowning set.
func pairTest(w workspace, _ int) func(func(int) vector) selection {
	countMask, drowning, one := w.splat("countMask"), w.splat("drowning"), constant(1)
	return func(sums func(int) vector) selection {
		top, below := sums(0), sums(1)
		assign(op("cmeq.4s", top, 0), below, top)
		alone, survives := op("cmeq.4s", and(top, countMask), one), op("cmhi.4s", drowning, and(below, countMask))
		return selection{and(alone, survives), top}
	}
}

func scan(suffix string, levels int, prepare countTest) string {
	name := start("scan"+suffix, "(w *workspace, found []uint32, first, end int) int")
	w, found, first := loadWorkspace(), newPacker("found"), number("first")
	test, sums, pitch := prepare(w, levels), entry(w.load("sums"), first), w.load32("pitch")
	inVectors(scalar("LSR $%d, R%v", laneBits, scalar("SUB R%v, R%v", first, number("end"))), func(size int) {
		planes := []general{sums}
		for level := 1; level < levels; level++ {
			planes = append(planes, entry(planes[level-1], pitch))
		}
		winners := make([]selection, size)
		for i := range winners {
			winners[i] = test(func(level int) vector { return load(planes[level], i*vectorBytes) })
		}
		found.push(winners...)
		advance(sums, size*vectorBytes)
	})
	found.finish()
	return name
}
