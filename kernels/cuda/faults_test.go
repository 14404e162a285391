//go:build cuda

package cuda_test

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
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

// large is enough work for auto to turn to the GPU.
const large = "simulate --scheme irsa-dpc --load 1.5 --frames 60000"

func TestFailuresAreExplainedAndLoseNothing(t *testing.T) {
	want := irsapc(t, "", large+" --backend portable")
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
		if forced := irsapc(t, fault, large+" --backend cuda"); forced.code != c.code || !strings.Contains(forced.stderr, c.message) {
			t.Errorf("%s with --backend cuda: exit %d, %s", fault, forced.code, forced.stderr)
		}
		// Having no GPU is not worth a message.
		auto := irsapc(t, fault, large)
		if auto.code != 0 || string(auto.Points) != string(want.Points) || strings.Contains(auto.stderr, c.message) != (c.code == 1) {
			t.Errorf("%s with auto: exit %d, %s, points %s", fault, auto.code, auto.stderr, auto.Points)
		}
	}
}

func TestOtherGPUsAndFewerBlocksCarryOn(t *testing.T) {
	const line = "simulate --scheme irsa-dpc --slots 8000 --load 1.5 --frames 12 --backend "
	want := irsapc(t, "", line+"portable")
	for fault, message := range map[string]string{"one-mismatch": "GPU 0 (Emulated) does not match", "little-memory": ""} {
		if got := irsapc(t, fault, line+"cuda"); got.code != 0 || got.Backend != "cuda" || string(got.Points) != string(want.Points) || !strings.Contains(got.stderr, message) {
			t.Errorf("%s: %+v", fault, got)
		}
	}
}

func TestAutoKeepsSmallAndUncoveredJobsOnTheCPU(t *testing.T) {
	if small := irsapc(t, "mismatch", "simulate --load 1 --frames 100"); small.stderr != "" || strings.Contains(small.Backend, "cuda") {
		t.Errorf("a small job woke the GPU: %+v", small)
	}
	if auto := irsapc(t, "", large+" --fading rayleigh"); auto.code != 0 || !strings.Contains(auto.stderr, "not fading; using the CPU") {
		t.Errorf("fading with auto: %+v", auto)
	}
	if forced := irsapc(t, "", large+" --path-loss 3 --backend cuda"); forced.code != 2 || !strings.Contains(forced.stderr, "--path-loss") {
		t.Errorf("path loss with --backend cuda: %+v", forced)
	}
}

func TestTheEmulatorChecksBounds(t *testing.T) {
	if got := irsapc(t, "short-shared", large+" --backend cuda"); got.code != 99 || !strings.Contains(got.stderr, "out of bounds") {
		t.Errorf("%+v", got)
	}
}
