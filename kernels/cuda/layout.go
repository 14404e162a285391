//go:build cuda

package cuda

import (
	"math"
	"slices"
	"unsafe"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// These mirror the structures in device/, which say what the fields mean.
type (
	frameLaunch struct{ jobs, poolWords, outWords, controlWords, stateWords uint64 }
	frameJob    struct {
		end, seed, first                                                             uint64
		slices, k, levels, classes, loads, rounds, capped, perUser, width, mostUsers uint64
		packed                                                                       uint64
		levelCuts, classCuts, classTable, loadTable, tallies                         uint64
		beta, noise                                                                  float64
		powers                                                                       [model.MaxLevels]float64
	}
	recursion struct {
		slot, slotTerms, edge, edgeTerms uint64
		reach, load, origin              float64
	}
)

const (
	frameThreads = 128
	counters     = 6 // of one tally
	fixedControl = 3 // words, before those of the classes
)

// words returns the memory of structures whose fields all have 64 bits.
func words[T any](values ...T) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0]))/8)
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}

// program is a job as the device reads it, with places counted from its own pool.
type program struct {
	job  frameJob
	pool []uint64
	// replicas is about how many a frame draws, over all its decodes.
	replicas float64
}

func newProgram(job kernels.Job) *program {
	plan := frame.NewPlan(job.Scenario, job.Loads)
	users := plan.MostUsers()
	p := &program{replicas: plan.Work(), job: frameJob{
		seed: job.Seed, slices: uint64(plan.Slices), k: uint64(plan.K), levels: uint64(len(plan.Powers)), classes: uint64(len(plan.Classes)),
		loads: uint64(len(job.Loads)), rounds: uint64(plan.Rounds), capped: bit(plan.Capped()), perUser: bit(plan.PerUser),
		width: uint64(job.Width()), mostUsers: uint64(users), packed: bit(users<<plan.ColumnBits() < 1<<16),
		beta: plan.Rule.Beta, noise: plan.Rule.Noise,
	}}
	copy(p.job.powers[:], plan.Powers)
	cuts := func(cuts []uint32) (place uint64) {
		place = uint64(len(p.pool))
		for _, cut := range cuts {
			p.pool = append(p.pool, uint64(cut))
		}
		return place
	}
	p.job.levelCuts, p.job.classCuts = cuts(plan.LevelCuts), cuts(plan.ClassCuts)
	p.job.classTable = uint64(len(p.pool))
	for _, columns := range plan.Classes {
		layout := uint64(0)
		for j, column := range columns {
			layout |= uint64(column) << (4 * j)
		}
		p.pool = append(p.pool, uint64(len(columns)), layout)
	}
	p.job.loadTable = uint64(len(p.pool))
	p.pool = append(p.pool, make([]uint64, 4*len(plan.Arrivals))...)
	for i, a := range plan.Arrivals {
		copy(p.pool[int(p.job.loadTable)+4*i:], []uint64{uint64(a.Index), uint64(a.Least), uint64(len(p.pool)), uint64(len(a.Cuts))})
		p.pool = append(p.pool, a.Cuts...)
	}
	return p
}

// piece is some frames of one job.
type piece struct {
	*program
	first, count uint64
	into         []kernels.Tally
}

// encodeFrames returns the input of a launch.
func encodeFrames(pieces []piece) (input []uint64, launch frameLaunch) {
	var jobs []frameJob
	var pool []uint64
	end := uint64(0)
	for _, p := range pieces {
		job, base := p.job, uint64(len(pool))
		end += p.count
		job.end, job.first, job.tallies = end, p.first, launch.outWords/counters
		job.levelCuts, job.classCuts, job.classTable, job.loadTable = job.levelCuts+base, job.classCuts+base, job.classTable+base, job.loadTable+base
		jobs, pool = append(jobs, job), append(pool, p.pool...)
		for i := range job.loads {
			pool[job.loadTable+4*i+2] += base
		}
		launch.outWords += counters * job.loads * job.width
		launch.controlWords = max(launch.controlWords, fixedControl+2*(job.width-1))
		launch.stateWords = max(launch.stateWords, job.slices*job.levels*(2-job.packed)+job.mostUsers+job.slices)
	}
	launch.jobs, launch.poolWords = uint64(len(jobs)), uint64(len(pool))
	return slices.Concat(words(launch), words(jobs...), pool), launch
}

// addTallies adds the output of a launch to its jobs' tallies. A launch is far
// too short for its sums of squares to need their high words.
func addTallies(pieces []piece, output []uint64) {
	for _, p := range pieces {
		for i := range p.into {
			p.into[i].Merge(kernels.Tally{
				Frames: p.count, Users: output[0], UsersSquared: [2]uint64{0, output[1]},
				Lost: output[2], LostSquared: [2]uint64{0, output[3]}, LostUsers: [2]uint64{0, output[4]}, Worst: output[5],
			})
			output = output[counters:]
		}
	}
}

func encodeRecursions(batch []kernels.Recursion) []uint64 {
	var recursions []recursion
	var pool []float64
	for _, r := range batch {
		recursions = append(recursions, recursion{
			slot: uint64(len(pool)), slotTerms: uint64(len(r.Slot)), edge: uint64(len(pool) + len(r.Slot)), edgeTerms: uint64(len(r.Edge)),
			reach: r.Reach, load: r.Load, origin: asymptotic.Recursion(r).Origin(),
		})
		pool = append(append(pool, r.Slot...), r.Edge...)
	}
	return slices.Concat(words(recursions...), words(pool...))
}

func decodeSolutions(output []uint64, into []kernels.Solution) {
	for i := range into {
		into[i] = kernels.Solution{Threshold: math.Float64frombits(output[2*i]), FixedPoint: math.Float64frombits(output[2*i+1])}
	}
}
