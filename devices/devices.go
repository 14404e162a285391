// Package devices picks the back end that the flag --backend asks for.
package devices

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/kernels/cuda"
	"github.com/irsapc/irsapc/model"
)

// Names returns what [Open] takes on this processor: "auto", "cuda", the back ends
// of package cpu, fastest first, and "reference". It looks for no GPU.
func Names() []string {
	return slices.Concat([]string{"auto", "cuda"}, cpu.Names(), []string{"reference"})
}

// Open returns a back end by name, or a [*model.InputError] if there is no such
// back end here. Any other error is from a GPU that does not work.
func Open(name string, threads int, notify func(string)) (kernels.Backend, error) {
	if notify == nil {
		notify = func(string) {}
	}
	openGPU := func() (kernels.Backend, error) { return cuda.New(func(err error) { notify(err.Error()) }) }
	switch {
	case !slices.Contains(Names(), name):
		return nil, model.InputErrorf("backend", "this processor cannot run %.40q; it is not one of %s", name, strings.Join(Names(), ", "))
	case name == "reference":
		return kernels.Reference(threads), nil
	case name == "cuda":
		gpu, err := openGPU()
		if errors.Is(err, cuda.ErrNoDevice) {
			return nil, model.InputErrorf("backend", "cuda: %v", err)
		}
		return gpu, err
	case name == "auto":
		fastest, err := cpu.New(cpu.Names()[0], threads)
		return &auto{cpu: fastest, open: openGPU, notify: notify}, err
	}
	backend, err := cpu.New(name, threads)
	if err != nil {
		return nil, model.InputErrorf("backend", "%v", err)
	}
	return backend, nil
}

// The sizes, in replicas or recursions, from which work goes to the GPU. They are
// reasoned, not measured: starting a GPU takes about as long as a processor needs
// for worthStarting, and a launch about as long as it needs for a tenth of the others.
const (
	worthStarting   = 2e8
	worthReplicas   = 1e6
	worthRecursions = 2048
)

// auto runs large calls on the GPU and the rest on the CPU. If the GPU fails, it
// repeats that call on the CPU and stays there, so no finished work is lost.
type auto struct {
	cpu    kernels.Backend
	open   func() (kernels.Backend, error)
	notify func(string)

	lock      sync.Mutex
	replicas  float64 // asked for so far
	gpu       kernels.Backend
	opened    bool
	explained bool
	used      bool
}

// Name includes cuda once the GPU has done some of the work.
func (a *auto) Name() string {
	a.lock.Lock()
	defer a.lock.Unlock()
	if a.used {
		return "cuda+" + a.cpu.Name()
	}
	return a.cpu.Name()
}

func (a *auto) Frames(ctx context.Context, jobs []kernels.Job) ([][]kernels.Tally, error) {
	var uncovered error
	replicas := 0.0
	for _, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
		replicas += float64(job.Count) * float64(job.Scenario.Slots) * slices.Max(job.Loads) * job.Scenario.Rate()
		uncovered = cmp.Or(uncovered, cuda.Covers(job))
	}
	if gpu := a.choose(replicas, replicas >= worthReplicas, uncovered); gpu != nil {
		if tallies, err := gpu.Frames(ctx, jobs); a.settle(ctx, err) {
			return tallies, err
		}
	}
	return a.cpu.Frames(ctx, jobs)
}

func (a *auto) Evolve(ctx context.Context, batch []kernels.Recursion) ([]kernels.Solution, error) {
	if len(batch) >= worthRecursions {
		// A recursion costs about as much as 300 replicas.
		if gpu := a.choose(300*float64(len(batch)), true, nil); gpu != nil {
			if solutions, err := gpu.Evolve(ctx, batch); a.settle(ctx, err) {
				return solutions, err
			}
		}
	}
	return a.cpu.Evolve(ctx, batch)
}

// choose returns the GPU if a call should go to it.
func (a *auto) choose(replicas float64, large bool, uncovered error) kernels.Backend {
	a.lock.Lock()
	defer a.lock.Unlock()
	if a.replicas += replicas; !large || a.replicas < worthStarting {
		return nil
	}
	if !a.opened {
		gpu, err := a.open()
		if a.opened = true; err == nil {
			a.gpu = gpu
		} else if !errors.Is(err, cuda.ErrNoDevice) {
			a.notify(err.Error() + "; going on with the CPU")
		}
	}
	if bad, found := errors.AsType[*model.InputError](uncovered); found {
		if a.gpu != nil && !a.explained {
			a.notify(bad.Reason + "; using the CPU")
		}
		a.explained = true
		return nil
	}
	return a.gpu
}

// settle reports whether the GPU's answer stands, and gives the GPU up if not.
func (a *auto) settle(ctx context.Context, err error) bool {
	a.lock.Lock()
	defer a.lock.Unlock()
	if err == nil || ctx.Err() != nil {
		a.used = a.used || err == nil
		return true
	}
	if a.gpu != nil {
		a.notify(err.Error() + "; going on with the CPU")
	}
	a.gpu = nil
	return false
}
