//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	. "github.com/irsapc/irsapc/internal/testkit"
)

// These tests need a process of their own, so the test binary stands in for irsapc.
func TestMain(m *testing.M) {
	if os.Getenv("IRSAPC_TEST_AS_MAIN") != "" {
		main()
	}
	os.Exit(m.Run())
}

type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

// start runs a command line after some shell commands, in the current folder.
func start(t *testing.T, setup, line string) *process {
	t.Helper()
	if testing.Short() {
		t.Skip("runs for seconds, and not under an emulator")
	}
	p := &process{Cmd: exec.CommandContext(t.Context(), "sh", "-c", setup+` exec "$0" `+line, Must(os.Executable())(t))}
	p.Env, p.Stdout, p.Stderr = append(os.Environ(), "IRSAPC_TEST_AS_MAIN=1"), &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) exit() int {
	_ = p.Wait() // the exit code tells
	return p.ProcessState.ExitCode()
}

// signalOnceSaved waits until the checkpoint holds some work.
func (p *process) signalOnceSaved(t *testing.T, signal syscall.Signal) {
	t.Helper()
	for range 6000 {
		if saved, _ := os.ReadFile("state"); bytes.Contains(saved, []byte(`"states":{"`)) {
			if err := p.Process.Signal(signal); err != nil {
				t.Fatal(err)
			}
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatal("nothing was saved")
}

// The work is on the slow back end, so that it outlasts the first checkpoint on any machine.
var longRuns = []string{
	"simulate --scheme irsa-dpc --load 1.5,1.6 --frames 3000",
	"optimize --powers 10,1 --slots 40 --target-loss 0.01 --frames 8000",
	"tradeoff --levels 2 --max-avg-power 3:1:9",
}

func TestKilledRunsEndWithTheUnbrokenResult(t *testing.T) {
	for _, line := range longRuns {
		t.Chdir(t.TempDir())
		whole := start(t, "", line+" --format json")
		killed := start(t, "", line+" --checkpoint state --backend reference --threads 1")
		killed.signalOnceSaved(t, syscall.SIGKILL)
		if code := killed.exit(); code != -1 {
			t.Fatalf("%s ended before it was killed, with %d", line, code)
		}
		resumed := start(t, "", line+" --checkpoint state --format json")
		if resumed.exit() != 0 || whole.exit() != 0 || resumed.stdout.String() != whole.stdout.String() || !strings.Contains(resumed.stderr.String(), "going on") {
			t.Errorf("%s: %s\n%s\nwant %s", line, &resumed.stderr, &resumed.stdout, &whole.stdout)
		}
	}
}

func TestSignalsSaveWhatIsFinished(t *testing.T) {
	for i, line := range longRuns {
		t.Chdir(t.TempDir())
		p := start(t, "", line+" --checkpoint state --backend reference --threads 1 -o result.json")
		p.signalOnceSaved(t, []syscall.Signal{syscall.SIGINT, syscall.SIGTERM}[i%2])
		if code := p.exit(); code != 130 || !strings.Contains(p.stdout.String(), "PARTIAL") {
			t.Errorf("%s: exit %d, %s%s", line, code, &p.stdout, &p.stderr)
		}
		// A frontier may not have a design yet, and then there is nothing to save.
		if saved, _ := os.ReadFile("result.json"); !bytes.Contains(saved, []byte(`"partial": true`)) && !strings.Contains(p.stdout.String(), "no designs") {
			t.Errorf("%s saved %s", line, saved)
		}
	}
}

func TestAFullDiskLosesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("result.json", []byte("earlier"), 0o600); err != nil {
		t.Fatal(err)
	}
	p := start(t, "ulimit -f 0;", "simulate --load 1 --frames 10 -o result.json --checkpoint state")
	if code := p.exit(); code != 1 || !strings.Contains(p.stdout.String(), `"loss_high"`) || !strings.Contains(p.stderr.String(), "cannot write result.json") {
		t.Errorf("exit %d, %s%s", code, &p.stdout, &p.stderr)
	}
	if left := Must(filepath.Glob("*"))(t); string(Must(os.ReadFile("result.json"))(t)) != "earlier" || len(left) != 1 {
		t.Errorf("the earlier file is gone, or is not alone: %v", left)
	}
}
