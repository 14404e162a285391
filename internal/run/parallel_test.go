package run_test

import (
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/irsapc/irsapc/internal/run"
)

func TestEachDoesEveryTaskOnce(t *testing.T) {
	done := make([]int, 100)
	err := run.Each(t.Context(), 3, len(done), func(worker, task int) error {
		if done[task]++; worker < 0 || worker >= 3 {
			t.Errorf("worker %d of 3", worker)
		}
		return nil
	})
	if err != nil || !slices.Equal(done, slices.Repeat([]int{1}, len(done))) {
		t.Errorf("%v, %v", done, err)
	}
}

func TestYieldingWorkersLetOthersRun(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var other atomic.Bool
	go other.Store(true)
	seen := errors.New("the other goroutine has run")
	err := run.Each(run.Yielding(t.Context()), 1, 1000, func(_, _ int) error {
		if other.Load() {
			return seen
		}
		return nil
	})
	if !errors.Is(err, seen) {
		t.Error("a thousand tasks went by before another goroutine ran")
	}
}
