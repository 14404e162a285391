//go:build cuda

package cuda

import (
	"context"
	"slices"

	"github.com/irsapc/irsapc/kernels"
)

const LaunchCycles = launchCycles

// Limit returns the back end with launches of so many cycles, and with or without frames in shared memory.
func Limit(gpus kernels.Backend, cycles uint64, shared bool) kernels.Backend {
	b := *gpus.(*backend)
	if b.cycles = cycles; !shared {
		b.sharedLimit = 0
	}
	return &b
}

// Watch returns the back end's first GPU alone, which tells the cycles of each launch of frames.
func Watch(gpus kernels.Backend, tell func(cycles uint64)) kernels.Backend {
	b := *gpus.(*backend)
	b.gpus = slices.Clone(b.gpus[:1])
	b.gpus[0].driver = watched{b.gpus[0].driver, tell}
	return &b
}

type watched struct {
	driver
	tell func(uint64)
}

func (w watched) run(l launch) ([]uint64, error) {
	output, err := w.driver.run(l)
	if err == nil {
		w.tell(output[mostCycles])
	}
	return output, err
}

// SimulateWithRoomFor runs a job whose slots are listed, with room for only so many replicas.
func SimulateWithRoomFor(ctx context.Context, gpus kernels.Backend, job kernels.Job, replicas uint64) error {
	p := newProgram(job, 0)
	p.tags.size, p.powers.size = replicas, replicas
	return gpus.(*backend).simulate(ctx, []*program{p})
}
