//go:build cuda

package cuda

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// Launches are sized by the time that the last one took, to keep Ctrl-C quick.
const (
	launchTime  = 50 * time.Millisecond
	firstBudget = 1e6  // replicas
	mostBudget  = 1e10 // with maxReplicas, keeps sums of squares within 64 bits
	// blocksPerMultiprocessor is as many as the kernels are compiled to run at once.
	blocksPerMultiprocessor = 4
	launchRecursions        = 1 << 14
)

type backend struct {
	gpus []*gpu
	lock sync.Mutex
}

// New returns a back end on all visible GPUs that pass a check against the CPU.
// Each one that does not is reported to warn, which may be nil.
func New(warn func(error)) (kernels.Backend, error) {
	devices, err := Devices()
	if err != nil {
		return nil, err
	}
	b := &backend{}
	var failures []error
	for ordinal, device := range devices {
		g, err := openGPU(ordinal, device)
		if err == nil {
			err = check(g)
		}
		if err != nil {
			failures = append(failures, err)
		} else {
			b.gpus = append(b.gpus, g)
		}
	}
	if len(b.gpus) == 0 {
		return nil, errors.Join(failures...)
	}
	for _, failure := range failures {
		if warn != nil {
			warn(failure)
		}
	}
	return b, nil
}

func (*backend) Name() string { return "cuda" }

func (b *backend) Frames(ctx context.Context, jobs []kernels.Job) ([][]kernels.Tally, error) {
	results, replicas := make([][]kernels.Tally, len(jobs)), 0.0
	var queue []piece
	for i, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
		if err := Covers(job); err != nil {
			return nil, err
		}
		if results[i] = make([]kernels.Tally, len(job.Loads)*job.Width()); job.Count > 0 {
			queue = append(queue, piece{newProgram(job), job.First, job.Count, results[i]})
			replicas += float64(job.Count) * queue[len(queue)-1].replicas
		}
	}
	// Each GPU takes the next frames when it is free, so a faster one does more.
	err := run.Each(ctx, len(b.gpus), len(b.gpus), func(_, i int) error {
		for g := b.gpus[i]; ; {
			b.lock.Lock()
			pieces, taken := take(&queue, min(g.budget, replicas/float64(len(b.gpus))), uint64(g.Multiprocessors))
			b.lock.Unlock()
			if len(pieces) == 0 {
				return nil
			}
			start := time.Now()
			output, err := g.frames(pieces)
			b.lock.Lock()
			if err = cmp.Or(err, ctx.Err()); err == nil {
				addTallies(pieces, output)
				g.budget = min(max(taken*launchTime.Seconds()/time.Since(start).Seconds(), firstBudget), 8*g.budget, mostBudget)
			} else {
				queue = nil
			}
			b.lock.Unlock()
			if err != nil {
				return err
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

// take removes about so many replicas from the queue, but at least so many frames:
// those run side by side, and so take no longer than one.
func take(queue *[]piece, replicas float64, least uint64) (pieces []piece, taken float64) {
	for frames := uint64(0); len(*queue) > 0 && (taken < replicas || frames < least); {
		next := &(*queue)[0]
		p := *next
		p.count = min(p.count, max(uint64(max(replicas-taken, 0)/p.replicas)+1, least-min(frames, least)))
		pieces, taken, frames = append(pieces, p), taken+float64(p.count)*p.replicas, frames+p.count
		if next.first, next.count = next.first+p.count, next.count-p.count; next.count == 0 {
			*queue = (*queue)[1:]
		}
	}
	return pieces, taken
}

// frames keeps the state of a frame in shared memory if it fits, and in global memory if not.
func (g *gpu) frames(pieces []piece) ([]uint64, error) {
	input, sizes := encodeFrames(pieces)
	frames := uint64(0)
	for _, p := range pieces {
		frames += p.count
	}
	l := launch{
		kernel: "frames_shared", blocks: int(min(frames, uint64(blocksPerMultiprocessor*g.Multiprocessors))), threads: frameThreads,
		shared: 4 * int(sizes.controlWords+sizes.stateWords), input: input, outputWords: int(sizes.outWords),
	}
	if l.shared > g.sharedLimit {
		l.kernel, l.shared, l.scratch = "frames_global", 4*int(sizes.controlWords), 4*int64(sizes.stateWords)
	}
	return g.run(l)
}

func (b *backend) Evolve(ctx context.Context, batch []kernels.Recursion) ([]kernels.Solution, error) {
	for _, r := range batch {
		if err := r.Validate(); err != nil {
			return nil, err
		}
	}
	solutions := make([]kernels.Solution, len(batch))
	size := min(len(batch)/len(b.gpus)+1, launchRecursions)
	err := run.Each(ctx, len(b.gpus), (len(batch)+size-1)/size, func(worker, task int) error {
		first, end := task*size, min((task+1)*size, len(batch))
		output, err := b.gpus[worker].run(launch{
			kernel: "density", blocks: end - first, threads: asymptotic.Zoom, shared: 8 * (asymptotic.Grid + asymptotic.Zoom),
			input: encodeRecursions(batch[first:end]), outputWords: 2 * (end - first),
		})
		decodeSolutions(output, solutions[first:end])
		return err
	})
	return solutions, err
}
