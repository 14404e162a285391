package cuda

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/irsapc/irsapc/kernels"
)

const (
	// A multiprocessor has registers for so many blocks of so many threads.
	blocksPerMultiprocessor = 4
	frameThreads            = 128
	// longFrameWords is the state of a frame that has work for more threads than that.
	longFrameWords = 1 << 16
	// bytesPerReplica is about the memory of a frame for each replica of its cost.
	bytesPerReplica = 5
)

func (g gpu) mostBlocks() int { return blocksPerMultiprocessor * g.Multiprocessors }

// widestBlock gives blocks that are too few to fill the device the threads of the missing ones.
func (g gpu) widestBlock(blocks int) (threads int) {
	for perMultiprocessor := 1; ; perMultiprocessor *= 2 {
		if blocks <= perMultiprocessor*g.Multiprocessors || perMultiprocessor == blocksPerMultiprocessor {
			return frameThreads * blocksPerMultiprocessor / perMultiprocessor
		}
	}
}

// FrameBatch implements run.Wide: every block takes a frame, as far as memory allows.
func (b *backend) FrameBatch(replicas float64) int {
	batch := 0
	for _, g := range b.gpus {
		fit := float64(g.Memory) / (bytesPerReplica * replicas)
		batch += int(max(min(float64(g.mostBlocks()), fit), 1))
	}
	return batch
}

func (b *backend) Frames(ctx context.Context, jobs []kernels.Job) ([][]kernels.Tally, error) {
	results, byKernel := make([][]kernels.Tally, len(jobs)), map[string][]*program{}
	for i, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
		if err := Covers(job); err != nil {
			return nil, err
		}
		p := newProgram(job, b.sharedLimit)
		for j := range p.results {
			p.results[j].Frames = job.Count
		}
		if results[i] = p.results; job.Count > 0 {
			byKernel[p.kernel] = append(byKernel[p.kernel], p)
		}
	}
	select {
	case b.turn <- struct{}{}:
		defer func() { <-b.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	for _, kernel := range slices.Sorted(maps.Keys(byKernel)) {
		if err := b.simulate(ctx, byKernel[kernel]); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// queue is the frames of programs with one kernel, which the GPUs share out.
type queue struct {
	programs []*program
	input    []uint64
	header   frameLaunch
	frames   uint64
	// allBlocks is the most that all the GPUs run at once.
	allBlocks int

	lock sync.Mutex // also of the programs' results
	next uint64
}

func (b *backend) simulate(ctx context.Context, programs []*program) error {
	q := &queue{programs: programs}
	q.input, q.header, q.frames = encodeFrames(programs)
	q.header.cycles = b.cycles
	for _, g := range b.gpus {
		q.allBlocks += g.mostBlocks()
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, g := range b.gpus {
		group.Go(func() error { return q.serve(ctx, g) })
	}
	return group.Wait()
}

// shareOf returns the part of so many frames that is a GPU's by its size, rounded up.
func (q *queue) shareOf(g gpu, frames uint64) uint64 {
	own, all := uint64(g.mostBlocks()), uint64(q.allBlocks)
	return frames/all*own + (frames%all*own+all-1)/all
}

// take returns the next frames for a GPU that runs so many blocks. Beside other GPUs it
// gets only half its share of those left, so that a faster one comes to do more.
func (q *queue) take(g gpu, blocks int) (first, end uint64) {
	q.lock.Lock()
	defer q.lock.Unlock()
	first, count := q.next, q.frames-q.next
	if g.mostBlocks() < q.allBlocks {
		count = min(max(q.shareOf(g, count)/2, uint64(blocks)), count)
	}
	q.next += count
	return first, q.next
}

// serve launches the kernel on one GPU until the queue is empty and no block is in the
// middle of a frame.
func (q *queue) serve(ctx context.Context, g gpu) error {
	header := q.header
	l := launch{
		kernel: q.programs[0].kernel, blocks: int(min(q.shareOf(g, q.frames), uint64(g.mostBlocks()))),
		shared: 4 * int(header.sharedWords), input: slices.Clone(q.input), outputWords: int(header.outWords),
	}
	var err error
	if l.blocks, err = g.reserve(l, 4*int64(header.sharedWords+header.globalWords)); err != nil {
		return err
	}
	l.threads = frameThreads
	if header.globalWords >= longFrameWords {
		l.threads = g.widestBlock(l.blocks)
	}
	for paused := uint64(0); ; header.resume = 1 {
		if header.first == header.end {
			header.first, header.end = q.take(g, l.blocks)
		}
		if header.first == header.end && paused == 0 {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		copy(l.input, words(header))
		output, err := g.run(l)
		if err != nil {
			return err
		}
		if output[overflows] > 0 {
			return fmt.Errorf("a frame has more replicas than were reserved on %s", g.label)
		}
		header.first, paused = min(header.first+output[claims], header.end), output[pausedBlocks]
		q.lock.Lock()
		addTallies(q.programs, output)
		q.lock.Unlock()
	}
}
