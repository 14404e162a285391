package cpu

import (
	"math/bits"

	"github.com/irsapc/irsapc/internal/frame"
)

// load sets the decoder up for the frames of p.
func (d *decoder) load(p *program) {
	d.p = p
	d.setConstants(p, 1<<d.set.laneBits)
	d.sizeBuffers(p, 1<<d.set.laneBits)

	if d.scan = d.set.scan[d.levels-1]; p.drowning > 0 {
		d.scan = d.set.scanPair
	}
	switch d.expand = d.set.expand; {
	case p.K > 1:
		d.expand = d.set.expandCoded
	case p.Longest <= 8:
		d.expand = d.set.expandShort
	}
	switch d.stretch = 512 >> d.set.laneBits; {
	case p.Capped():
		d.stretch = len(d.blocks)
	case !p.countable:
		d.stretch = 128 >> d.set.laneBits
	}
}

func (w *workspace) setConstants(p *program, lanes int) {
	w.random.Seed = p.job.Seed
	for round := range uint32(frame.PhiloxRounds) {
		w.keys[2*round] = uint32(p.job.Seed) + round*frame.Weyl0
		w.keys[2*round+1] = uint32(p.job.Seed>>32) + round*frame.Weyl1
	}
	w.slices, w.levels = uint32(p.Slices), len(p.Powers)
	w.pitch = 1 << bits.Len32(w.slices+spare+slack-1)
	w.slotMask = w.pitch - uint32(lanes)
	for l, cut := range p.LevelCuts {
		w.levelCuts[l], w.powers[l] = cut^1<<31, p.Powers[l]
	}
	if w.levelStep = 4 * planePitch; p.PerUser {
		w.levelStep = 0
	}
	w.gaps, w.limits, w.drowning, w.beta, w.noise = p.gaps, p.limits, p.drowning, p.Rule.Beta, p.Rule.Noise
	w.countMask, w.countBits, w.userShift = 1<<p.countBits-1, uint64(p.countBits), uint64(p.userShift)
	w.k, w.transitions, w.segmentTags = uint64(p.K), p.transitions, p.segmentTags
	w.dummy = uint32(p.mostUsers)
	w.rowShift = uint64(bits.Len(uint(max(p.Longest, 4) - 1)))
}

func (d *decoder) sizeBuffers(p *program, lanes int) {
	d.blocks = resize(d.blocks, (p.Slices+lanes-1)/lanes)
	for block := range d.blocks {
		d.blocks[block] = uint32(block * lanes)
	}
	d.spareBlocks = d.spareBlocks[:0]
	if p.drowning > 0 && d.set.collectPair != nil && len(d.blocks) >= 16 {
		for slot := 0; slot < min(spare, 3*len(d.blocks)); slot += lanes {
			d.spareBlocks = append(d.spareBlocks, uint32(len(d.blocks)*lanes+slot))
		}
	}
	d.state = resize(d.state, p.mostUsers+1+slack)
	d.rows = resize(d.rows, (p.mostUsers+1)<<d.rowShift+slack)
	d.sums = resize(d.sums, d.levels*int(d.pitch))
	d.cells = resize(d.cells, max(len(d.blocks), spare)+chunk*p.Longest+slack)
	d.tags = resize(d.tags, len(d.cells))
	d.found = resize(d.found, max(p.Slices, chunk)+2*slack)
	d.tallies = resize(d.tallies, len(p.tallies))
	clear(d.tallies)
	d.classCounts = resize(d.classCounts, len(p.Classes))
}

// resize returns a slice of length n, with undefined contents.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/16)
	}
	return s[:n]
}
