package cpu

import (
	"math"

	"github.com/irsapc/irsapc/internal/frame"
)

const (
	// fadeError bounds the relative error of the fade kernels.
	fadeError = 1e-5
	// missGap is how far from a tie every miss must lie for ties to need no exact test.
	missGap = 1e-3
	// Powers and keys are scaled to lie between these two. The least noise is too little
	// to matter beside them, but enough that an empty slot has no winner.
	leastValue, greatestValue = 1e-22, 1e30
	leastNoise                = 1e-30
)

// matrixPlan is what the power matrices of a program share.
type matrixPlan struct {
	// mostLines bounds the lines of all blocks together.
	mostLines int
	// separateTerms tells that the keys cannot serve as the terms.
	separateTerms bool
	// allAtOnce tells that a wave must find every winner of a slot, since waves are counted.
	allAtOnce bool

	// userGains are the factors of a user's gain.
	userGains []userGain
	// levelPowers are scaled, and are 0 for an erased replica. They are left out if all are 1.
	levelPowers           []float32
	scaledNoise, residual float32
	// winningShare is the least share of a slot's total, noise included, that a winner's key
	// has. The key is the power, or under an error curve power·(1 + 1/threshold).
	winningShare float64
	// drawError bounds the relative error of a key or a term from the fast ways to draw them.
	drawError float64

	// clearOfMisses tells that no slot comes within missGap of decoding a replica and fails.
	clearOfMisses bool
	// beyondFloat32 tells that the powers span too many decades. Every key is then 1,
	// and every slot takes the exact test.
	beyondFloat32 bool
}

// userGain is a distribution, and the purpose of the words that draw from it.
type userGain struct {
	sketch  *frame.Sketch
	purpose uint32
}

func newMatrixPlan(p *program) *matrixPlan {
	m := &matrixPlan{
		mostLines: mostLines(p), separateTerms: p.Thresholds != nil || p.Residual > 0, allAtOnce: p.Capped() && p.SeveralWinners(),
		residual: float32(p.Residual), winningShare: p.Rule.Beta / (1 + p.Rule.Beta),
		clearOfMisses: p.Discrete() && p.Rule.ClearOfMisses(p.Powers, p.MostInSlice(), missGap),
	}
	if p.Gain != nil {
		m.userGains = append(m.userGains, userGain{p.Gain.SketchGains(), frame.DistanceWords})
	}
	if p.Spread != nil {
		m.userGains = append(m.userGains, userGain{p.Spread.Sketch, frame.SpreadWords})
	}
	m.drawError = fadeError + frame.SketchError*float64(uint(len(m.userGains))+oneIf(p.Thresholds != nil))
	leastGain, greatestGain := gainRange(p)
	if p.Thresholds != nil {
		leastBeta, _ := p.BetaRange()
		m.winningShare, greatestGain = 1, greatestGain*(1+1/leastBeta)
	}
	least, greatest := p.Powers[len(p.Powers)-1]*leastGain, p.Powers[0]*greatestGain
	scale := 1 / p.Powers[0]
	if least*scale < leastValue || greatest*scale > greatestValue {
		scale = greatestValue / greatest
	}
	// A gain alone must be a normal float32 too.
	m.beyondFloat32 = least*scale < leastValue || leastGain < 1e-36
	m.scaledNoise = float32(max(p.Rule.Noise*scale, leastNoise))
	m.levelPowers = make([]float32, p.planes())
	for level, power := range p.Powers {
		if m.levelPowers[level] = float32(power * scale); m.beyondFloat32 {
			m.levelPowers[level] = 1
		}
	}
	if len(m.levelPowers) == 1 && m.levelPowers[0] == 1 {
		m.levelPowers = nil
	}
	return m
}

// gainRange returns bounds on the factor by which the channel changes a power.
func gainRange(p *program) (least, greatest float64) {
	least, greatest = 1, 1
	if p.Gain != nil {
		least = min(p.Gain.At(math.MaxUint32), 1)
	}
	if p.Spread != nil {
		low, high := p.Spread.Range()
		least, greatest = least*min(low, 1), max(high, 1)
	}
	if p.Fading {
		least, greatest = least*float64(frame.Fade(math.MaxUint32)), greatest*float64(frame.Fade(0))
	}
	return least, greatest
}

// mostLines bounds the sum of the depths of the blocks. A block is as deep as its fullest
// slot, rounded up to an even number.
func mostLines(p *program) int {
	// This bounds the mean of the greatest of so many Poisson numbers.
	mean, logLanes := p.Crowding(), float64(p.set.laneBits)*math.Ln2
	depth := mean + math.Sqrt(2*mean*logLanes) + logLanes/3
	blocks := p.slots >> p.set.laneBits
	return int(float64(blocks)*depth) + frame.Excess(p.mostUsers, p.Longest) + blocks
}
