package evolve

import (
	"cmp"
	"context"
	"sync"

	"github.com/irsapc/irsapc/kernels"
)

// inLockStep runs n tasks side by side, and returns the first of their errors. The back end
// that each is given waits until all that are still running have a batch of recursions,
// and passes those on as one. A single population is too small to fill a GPU.
func inLockStep(backend kernels.Backend, n int, task func(backend kernels.Backend, i int) error) error {
	shared, errs := &lockStep{Backend: backend, running: n}, make([]error, n)
	var tasks sync.WaitGroup
	for i := range n {
		tasks.Go(func() {
			defer shared.leave()
			errs[i] = task(shared, i)
		})
	}
	tasks.Wait()
	return cmp.Or(errs...)
}

type lockStep struct {
	kernels.Backend
	lock    sync.Mutex
	running int
	next    *jointBatch
}

// jointBatch is one call of the back end for several tasks.
type jointBatch struct {
	recursions []kernels.Recursion
	tasks      int
	solve      func()
	solved     chan struct{}
	solutions  []kernels.Solution
	err        error
}

// Evolve adds the batch to the next joint one, and waits for that.
func (s *lockStep) Evolve(ctx context.Context, batch []kernels.Recursion) ([]kernels.Solution, error) {
	s.lock.Lock()
	joint := s.next
	if joint == nil {
		joint = &jointBatch{solved: make(chan struct{})}
		joint.solve = func() { joint.solutions, joint.err = s.Backend.Evolve(ctx, joint.recursions) }
		s.next = joint
	}
	first := len(joint.recursions)
	joint.recursions = append(joint.recursions, batch...)
	joint.tasks++
	s.solveIfComplete()
	s.lock.Unlock()

	<-joint.solved
	if joint.err != nil {
		return nil, joint.err
	}
	return joint.solutions[first:][:len(batch)], nil
}

func (s *lockStep) leave() {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.running--
	s.solveIfComplete()
}

func (s *lockStep) solveIfComplete() {
	if joint := s.next; joint != nil && joint.tasks == s.running {
		s.next = nil
		joint.solve()
		close(joint.solved)
	}
}
