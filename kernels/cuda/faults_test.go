//go:build cuda

package cuda_test

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/devices"
	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/sim"
)

type outcome struct {
	Backend string
	Points  json.RawMessage
	code    int
	stderr  string
}

// irsapc runs the binary that `make test-cuda` has built.
func irsapc(t *testing.T, fault, line string) (o outcome) {
	t.Helper()
	if !emulated {
		t.Skip("failures can be injected only into the emulator")
	}
	command := exec.Command(os.Getenv("IRSAPC"), strings.Fields(line+" --format json")...)
	command.Env = append(os.Environ(), "EMULATOR_FAULT="+fault)
	if fault == "no-driver" {
		command.Env = append(command.Env, "LD_LIBRARY_PATH=")
	}
	var stderr strings.Builder
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil && !errors.As(err, new(*exec.ExitError)) || len(stdout) > 0 && json.Unmarshal(stdout, &o) != nil {
		t.Fatalf("%s: %v, %s", line, err, stdout)
	}
	o.code, o.stderr = command.ProcessState.ExitCode(), stderr.String()
	return o
}

const line = "simulate --scheme irsa-dpc --slots 8000 --load 1.5 --frames 12 --backend "

// firstNotice gives auto more work than any processor does quickly, and returns what it says of the GPU.
func firstNotice(t *testing.T, fault string) (notice string) {
	t.Setenv("EMULATOR_FAULT", fault)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	auto := Must(devices.Open("auto", 0, func(text string) {
		notice = text
		cancel()
	}))(t)
	if _, err := auto.Frames(ctx, []kernels.Job{{Scenario: Scheme("irsa"), Loads: []float64{1}, Count: 1e12}}); !errors.Is(err, context.Canceled) {
		t.Errorf("%s with auto: %v", fault, err)
	}
	return notice
}

func TestFailuresAreExplained(t *testing.T) {
	for fault, c := range map[string]struct {
		message string
		code    int
	}{
		"no-driver": {"no NVIDIA driver", 2}, "stub-library": {"no NVIDIA driver", 2}, "no-device": {"shows no device", 2},
		"old-driver": {"driver is too old", 1}, "old-gpu": {"compute capability 6.0", 1}, "driver-mismatch": {"differ in version", 1},
		"bad-ptx": {"loading the kernels", 1}, "mismatch": {"does not match the CPU", 1}, "no-memory": {"out of memory", 1},
		"launch-refused": {"a launch on GPU", 1}, "launch-fails": {"LaunchFailed", 1},
	} {
		if _, err := exec.LookPath("nvidia-smi"); err == nil && fault == "no-driver" {
			continue // this machine has one
		}
		if forced := irsapc(t, fault, line+"cuda"); forced.code != c.code || !strings.Contains(forced.stderr, c.message) {
			t.Errorf("%s with --backend cuda: exit %d, %s", fault, forced.code, forced.stderr)
		}
	}
	// The tests of package devices show that the CPU then does the work.
	for fault, message := range map[string]string{"mismatch": "does not match the CPU", "launch-fails": "LaunchFailed"} {
		if notice := firstNotice(t, fault); !strings.Contains(notice, message) || !strings.HasSuffix(notice, "going on with the CPU") {
			t.Errorf("%s with auto: %q", fault, notice)
		}
	}
}

func TestOtherGPUsAndFewerBlocksCarryOn(t *testing.T) {
	want := irsapc(t, "", line+"portable")
	for fault, message := range map[string]string{"one-mismatch": "GPU 0 (Emulated) does not match", "little-memory": ""} {
		if got := irsapc(t, fault, line+"cuda"); got.code != 0 || got.Backend != "cuda" || string(got.Points) != string(want.Points) || !strings.Contains(got.stderr, message) {
			t.Errorf("%s: %+v", fault, got)
		}
	}
}

func TestAutoSharesALongRunWithTheGPU(t *testing.T) {
	const frames = 1e12
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	auto := Must(devices.Open("auto", 0, func(notice string) { t.Error(notice) }))(t)
	s, o := Scheme("irsa-dpc"), sim.Options{Loads: []float64{1.6}, Frames: frames}
	o.Progress = func(float64) {
		if strings.HasPrefix(auto.Name(), "cuda+") {
			cancel()
		}
	}
	got, err := sim.Simulate(ctx, auto, s, o)
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	want := Must(cpu.Best().Frames(t.Context(), []kernels.Job{{Scenario: s, Loads: o.Loads, Count: got.Runs[0].Frames}}))(t)
	if got.Runs[0].Tallies[0] != want[0][0] {
		t.Errorf("together they give %+v, want %+v", got.Runs[0].Tallies[0], want[0][0])
	}
}

func TestAutoOpensNoGPUForASmallJob(t *testing.T) {
	if small := irsapc(t, "mismatch", "simulate --load 1 --frames 100 --fading rayleigh"); small.code != 0 || small.stderr != "" || strings.Contains(small.Backend, "cuda") {
		t.Errorf("a small job woke the GPU: %+v", small)
	}
}

func TestTheEmulatorChecksBounds(t *testing.T) {
	if got := irsapc(t, "short-shared", line+"cuda"); got.code != 99 || !strings.Contains(got.stderr, "out of bounds") {
		t.Errorf("%+v", got)
	}
}
