package sweep

import (
	"context"
	"slices"
	"sync"

	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
)

// Share returns a back end for so many cases that run at once. The calls that they
// make while it is busy go to it as one batch. All of them end with ctx.
func Share(ctx context.Context, backend kernels.Backend, cases int) kernels.Backend {
	return &shared{
		Backend: backend, cases: cases,
		frames: batcher[kernels.Job, []kernels.Tally]{ctx: ctx, solve: backend.Frames},
		evolve: batcher[kernels.Recursion, kernels.Solution]{ctx: ctx, solve: backend.Evolve},
	}
}

type shared struct {
	kernels.Backend
	cases  int
	frames batcher[kernels.Job, []kernels.Tally]
	evolve batcher[kernels.Recursion, kernels.Solution]
}

func (s *shared) Frames(ctx context.Context, jobs []kernels.Job) ([][]kernels.Tally, error) {
	return s.frames.call(ctx, jobs)
}

func (s *shared) Evolve(ctx context.Context, batch []kernels.Recursion) ([]kernels.Solution, error) {
	return s.evolve.call(ctx, batch)
}

// FrameBatch implements [run.Wide]. Half of the cases fill a batch, since the others are in the one before.
func (s *shared) FrameBatch(replicas float64) int {
	wide, isWide := s.Backend.(run.Wide)
	if !isWide {
		return 0
	}
	together := max(s.cases/2, 1)
	return (wide.FrameBatch(replicas) + together - 1) / together
}

// batcher joins calls that wait for their turn.
type batcher[Task, Answer any] struct {
	ctx   context.Context
	solve func(context.Context, []Task) ([]Answer, error)

	lock    sync.Mutex
	waiting []*request[Task, Answer]
	busy    bool
}

type request[Task, Answer any] struct {
	tasks   []Task
	answers []Answer
	err     error
	done    chan struct{}
}

func (b *batcher[Task, Answer]) call(ctx context.Context, tasks []Task) ([]Answer, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := &request[Task, Answer]{tasks: tasks, done: make(chan struct{})}
	b.lock.Lock()
	if b.waiting = append(b.waiting, r); !b.busy {
		b.busy = true
		go b.serve()
	}
	b.lock.Unlock()
	<-r.done
	return r.answers, r.err
}

// serve answers requests until none is waiting.
func (b *batcher[Task, Answer]) serve() {
	for {
		b.lock.Lock()
		requests := b.waiting
		b.waiting, b.busy = nil, len(requests) > 0
		b.lock.Unlock()
		if len(requests) == 0 {
			return
		}
		b.answer(requests)
	}
}

func (b *batcher[Task, Answer]) answer(requests []*request[Task, Answer]) {
	var tasks []Task
	for _, r := range requests {
		tasks = append(tasks, r.tasks...)
	}
	answers, err := b.solve(b.ctx, tasks)
	for _, r := range requests {
		switch {
		case err == nil:
			r.answers, answers = slices.Clip(answers[:len(r.tasks)]), answers[len(r.tasks):]
		case len(requests) > 1 && b.ctx.Err() == nil: // only the case at fault shall fail
			r.answers, r.err = b.solve(b.ctx, r.tasks)
		default:
			r.err = err
		}
		close(r.done)
	}
}
