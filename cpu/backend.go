// Package cpu has the fast back ends that run on the processor: one in plain Go,
// and one each for AVX2 and AVX-512.
package cpu

//go:generate go -C _gen run . -out ../kernels_amd64.s

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// Names returns the back ends that this processor can run, fastest first.
func Names() []string {
	var names []string
	for _, set := range usable {
		names = append(names, set.name)
	}
	return names
}

// New returns one of the back ends that [Names] lists. It uses all cores if
// threads is 0.
func New(name string, threads int) (kernels.Backend, error) {
	i := slices.Index(Names(), name)
	if i < 0 {
		return nil, fmt.Errorf("this processor cannot run %.40q; it can run %s", name, strings.Join(Names(), ", "))
	}
	return &backend{set: usable[i], threads: run.Threads(threads)}, nil
}

// Best returns the fastest back end for this processor, on all cores.
func Best() kernels.Backend { return &backend{set: usable[0], threads: run.Threads(0)} }

var usable = append(vectorSets(), &portable)

type backend struct {
	set     *kernelSet
	threads int

	// Idle decoders keep their buffers. A sync.Pool would drop them at a
	// collection, and large frames would then take twice the memory.
	lock sync.Mutex
	idle []*decoder
}

func (b *backend) Name() string { return b.set.name }

// taskReplicas is about how many replicas a thread simulates between two looks
// at the shared queue: well under a millisecond of work.
const taskReplicas = 200_000

func (b *backend) Frames(ctx context.Context, jobs []kernels.Job) ([][]kernels.Tally, error) {
	programs := make([]*program, len(jobs))
	ends := make([]int, len(jobs)) // ends[i] is the number of tasks up to job i
	tasks := 0
	for i, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
		if frame.Refuse(job.Scenario, b.Name(), "codes", "capture", "path-loss", "fading", "max-iterations", "arrivals", "power-per") != nil {
			return kernels.Reference(b.threads).Frames(ctx, jobs) // the kernels lack the other variants
		}
		programs[i] = newProgram(job)
		tasks += int((job.Count + programs[i].taskFrames - 1) / programs[i].taskFrames)
		ends[i] = tasks
	}
	decoders := b.borrow(min(b.threads, tasks))
	defer b.giveBack(decoders)
	err := run.Each(ctx, b.threads, tasks, func(worker, task int) error {
		i, _ := slices.BinarySearch(ends, task+1)
		p := programs[i]
		if i > 0 {
			task -= ends[i-1]
		}
		first := uint64(task) * p.taskFrames
		return decoders[worker].run(ctx, p, p.job.First+first, min(p.taskFrames, p.job.Count-first))
	})
	for _, d := range decoders {
		d.flush()
	}
	if err != nil {
		return nil, err
	}
	results := make([][]kernels.Tally, len(jobs))
	for i, p := range programs {
		results[i] = p.tallies
	}
	return results, nil
}

func (b *backend) borrow(n int) []*decoder {
	b.lock.Lock()
	defer b.lock.Unlock()
	for len(b.idle) < n {
		b.idle = append(b.idle, &decoder{set: b.set})
	}
	keep := len(b.idle) - n
	decoders := slices.Clone(b.idle[keep:])
	b.idle = b.idle[:keep]
	return decoders
}

func (b *backend) giveBack(decoders []*decoder) {
	b.lock.Lock()
	defer b.lock.Unlock()
	b.idle = append(b.idle, decoders...)
}

var scratches = sync.Pool{New: func() any { return new(asymptotic.Scratch) }}

// taskRecursions is the least number of recursions worth waking a thread for.
const taskRecursions = 256

func (b *backend) Evolve(ctx context.Context, batch []kernels.Recursion) ([]kernels.Solution, error) {
	solutions := make([]kernels.Solution, len(batch))
	err := run.Each(ctx, b.threads, (len(batch)+taskRecursions-1)/taskRecursions, func(_, task int) error {
		scratch := scratches.Get().(*asymptotic.Scratch)
		defer scratches.Put(scratch)
		for i := task * taskRecursions; i < min(len(batch), (task+1)*taskRecursions); i++ {
			if err := batch[i].Validate(); err != nil {
				return err
			}
			solutions[i].Threshold, solutions[i].FixedPoint = asymptotic.Recursion(batch[i]).Solve(b.set.ratios, scratch)
		}
		return nil
	})
	return solutions, err
}
