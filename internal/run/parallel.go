package run

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Threads returns threads, or the number of usable cores if that is 0 or less.
func Threads(threads int) int {
	if threads > 0 {
		return threads
	}
	return runtime.GOMAXPROCS(0)
}

type yieldKey struct{}

// Yielding returns a context in which the workers of [Each] let other goroutines run between
// tasks. Without that, one that drives a GPU waits some 10 ms for a core after every launch.
func Yielding(ctx context.Context) context.Context { return context.WithValue(ctx, yieldKey{}, true) }

// Each calls do for the tasks 0 to n−1, handed out in order to workers numbered
// from 0 to Threads(threads)−1. It stops at the first error, or when ctx ends.
func Each(ctx context.Context, threads, n int, do func(worker, task int) error) error {
	var next atomic.Int64
	yielding := ctx.Value(yieldKey{}) != nil
	work := func(worker int) error {
		for task := int(next.Add(1) - 1); task < n; task = int(next.Add(1) - 1) {
			if yielding {
				runtime.Gosched()
			}
			err := ctx.Err()
			if err == nil {
				err = do(worker, task)
			}
			if err != nil {
				next.Store(int64(n))
				return err
			}
		}
		return nil
	}
	workers := min(Threads(threads), n)
	if workers <= 1 {
		return work(0)
	}
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error { return work(worker) })
	}
	return group.Wait()
}
