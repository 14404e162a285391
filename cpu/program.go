package cpu

import (
	"math/bits"
	"sync"

	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// program is a job with the tables that its decoders share.
type program struct {
	*frame.Plan
	job        kernels.Job
	width      int
	taskFrames uint64
	mostUsers  int

	// A tag names a user, and for a coded packet the column of a segment:
	// user<<userShift | column<<countBits | 1. A sum of tags therefore counts
	// replicas in its low bits, and is itself the tag when the count is 1.
	countBits, userShift uint
	columnTags           [][]uint32 // by class and replica, without the user
	// These two are for codes.
	transitions []transition
	segmentTags [][model.MaxCodeLength]uint32

	// countable tells whether counts of replicas on each level decide captures,
	// by way of gaps and limits.
	countable    bool
	gaps, limits [maxLevels]float32
	// drowning, if above 0, is the simpler test of two levels that both beat the
	// noise: it takes so many weak replicas, at least two, to drown a strong one.
	drowning uint32

	lock    sync.Mutex
	tallies []kernels.Tally
}

func newProgram(job kernels.Job) *program {
	p := &program{Plan: frame.NewPlan(job.Scenario, job.Loads), job: job, width: job.Width()}
	p.tallies = make([]kernels.Tally, len(job.Loads)*p.width)
	p.mostUsers = p.MostUsers()
	p.taskFrames = uint64(max(1, taskReplicas/p.Work()))

	columnBits := p.ColumnBits()
	// User number mostUsers is a dummy that pads lists. Counts stay exact in a float32.
	p.countBits = uint(min(32-bits.Len(uint(p.mostUsers))-columnBits, 24))
	p.userShift = p.countBits + uint(columnBits)
	for _, columns := range p.Classes {
		tags := make([]uint32, len(columns))
		for j, column := range columns {
			tags[j] = uint32(column)&(1<<columnBits-1)<<p.countBits | 1
		}
		p.columnTags = append(p.columnTags, tags)
	}
	if p.K > 1 {
		p.setTransitions()
	}
	p.countable = p.Discrete() && p.setLimits()
	if p.countable && len(p.Powers) == 2 && p.limits[1] > 1 && p.limits[0] > 1+p.gaps[0] {
		p.drowning = uint32(min((p.limits[0]-1)/p.gaps[0], 1<<24)) + 1
	}
	return p
}

// setLimits prepares the capture test in float32: the strongest level l in a slot
// wins if its load is below limits[l], where the load of a level is its count
// plus gaps[l] times the load of the next.
//
// Each limit lies midway between the most interference that the level survives
// and the least that it does not. setLimits reports whether all those spaces are
// far wider than any rounding, so that the test equals the rule, ties included.
func (p *program) setLimits() bool {
	for l, power := range p.Powers {
		weaker := p.Powers[l+1:]
		if len(weaker) > 0 && weaker[0]/power > 0x1p-60 { // spares the kernels denormals
			p.gaps[l] = float32(weaker[0] / power)
		}
		allowance := p.Rule.Allowance(power)
		if allowance < 0 {
			p.limits[l] = 0.5
			continue
		}
		b := receiver.FindBorder(weaker, allowance, p.mostUsers, 200_000)
		fails := min(b.Beyond, power) // a second replica of the level drowns it too
		if !b.Complete || (fails-b.Within)/power < 1e-6*float64(len(weaker)+1) {
			return false
		}
		p.limits[l] = float32(1 + (b.Within+fails)/2/power)
	}
	return true
}
