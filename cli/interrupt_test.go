package cli

import (
	"context"
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/irsapc/irsapc/kernels"
)

// fuse is a back end that interrupts the run once it has done enough work. It counts
// frames and recursions, whose number does not depend on the machine's speed.
type fuse struct {
	kernels.Backend
	work      atomic.Int64
	allowed   int64
	interrupt context.CancelFunc
}

func (f *fuse) burn(ctx context.Context, work int64) error {
	if f.work.Add(work)-work >= f.allowed {
		f.interrupt()
	}
	return ctx.Err()
}

func (f *fuse) Frames(ctx context.Context, jobs []kernels.Job) ([][]kernels.Tally, error) {
	var frames int64
	for _, job := range jobs {
		frames += int64(job.Count)
	}
	if err := f.burn(ctx, frames); err != nil {
		return nil, err
	}
	return f.Backend.Frames(ctx, jobs)
}

func (f *fuse) Evolve(ctx context.Context, batch []kernels.Recursion) ([]kernels.Solution, error) {
	if err := f.burn(ctx, int64(len(batch))); err != nil {
		return nil, err
	}
	return f.Backend.Evolve(ctx, batch)
}

// runFused runs a command line with Ctrl-C after so much work, and returns the work that was asked for.
func runFused(t *testing.T, allowed int64, line string) (outcome, int64) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	open, f := openBackend, &fuse{allowed: allowed, interrupt: cancel}
	defer func() { openBackend = open }()
	openBackend = func(name string, threads int, notify func(string)) (_ kernels.Backend, err error) {
		if f.Backend, err = open(name, threads, notify); allowed == 0 {
			cancel()
		}
		return f, err
	}
	var stdout, stderr strings.Builder
	code := Run(ctx, strings.Fields(line), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}, f.work.Load()
}

func interruptAfter(t *testing.T, work int64, line string) outcome {
	t.Helper()
	o, _ := runFused(t, work, line)
	if o.code != exitInterrupted {
		t.Fatalf("%s after work %d: exit %d, %s", line, work, o.code, o.stderr)
	}
	return o
}

// checkResuming interrupts a run a third of the way, and lets it go on from its checkpoint.
func checkResuming(t *testing.T, line string) {
	t.Helper()
	t.Chdir(t.TempDir())
	whole, work := runFused(t, math.MaxInt64, line+" --format json")
	o := interruptAfter(t, work/3, line+" --checkpoint state")
	contains(t, o.stdout, "PARTIAL")
	contains(t, o.stderr, "run the same command again to go on from state")
	resumed, rest := runFused(t, math.MaxInt64, line+" --checkpoint state --format json")
	contains(t, resumed.stderr, "going on from the checkpoint")
	equal(t, line, resumed.stdout, whole.stdout)
	if rest >= work {
		t.Errorf("%s: going on took %d of the work %d", line, rest, work)
	}
}

// Each of these works in many stages, however fast the machine is.
var interruptible = []string{
	"simulate --scheme irsa-dpc --slots 100 --load 1.2,1.4 --precision 20%",
	"optimize --powers 10,1 --slots 20 --target-loss 0.05 --frames 500 --max-degree 3",
	"tradeoff --powers 4,1 --max-avg-power 4,6 --slots 12 --target-loss 0.1 --frames 300 --max-degree 3",
}

func TestAnInterruptBeforeAnyResultLeavesFilesAlone(t *testing.T) {
	for _, line := range append(interruptible, "optimize --levels 2", "tradeoff --levels 2", "analyze") {
		t.Chdir(t.TempDir())
		write(t, "result.json", "earlier")
		write(t, "plot.svg", "earlier")
		o := interruptAfter(t, 0, line+" -o result.json --plot plot.svg")
		contains(t, o.stdout, "PARTIAL")
		contains(t, o.stderr, "result.json is left as it was", "--checkpoint FILE")
		equal(t, line, read(t, "result.json")+read(t, "plot.svg"), "earlierearlier")
		equal(t, line, fieldOf(t, "partial", interruptAfter(t, 0, line+" --format json").stdout), "true")
	}
}

func TestAnInterruptedRunGoesOnToTheUnbrokenResult(t *testing.T) {
	for _, line := range interruptible {
		checkResuming(t, line)
	}
}

func TestProgressGoesToAProgramThatAsks(t *testing.T) {
	const line = "simulate --slots 20 --load 1 --frames 10"
	equal(t, "unasked", succeed(t, line).stderr, "")
	t.Setenv("IRSAPC_PROGRESS", "lines")
	contains(t, succeed(t, line).stderr, "irsapc-progress: 1.0000 simulating\n")
}
