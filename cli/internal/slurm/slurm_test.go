package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/internal/testkit"
)

func TestTheTaskIsReadFromTheEnvironment(t *testing.T) {
	// The values are the task's ID, and the array's MIN, MAX, STEP and COUNT.
	for values, want := range map[string]string{
		"2,0,3,1,4": "{0 1 4} true", "5,1,7,2,4": "{1 2 4} true", "1,,,,3": "{0 1 3} true", "1,1,8,,": "{1 1 8} true",
		"3,1,7,1,3": "false", ",,,,": "not set", "x,,,,3": "not a task number",
	} {
		for i, value := range strings.Split(values, ",") {
			t.Setenv("SLURM_ARRAY_TASK_"+[]string{"ID", "MIN", "MAX", "STEP", "COUNT"}[i], value)
		}
		task, err := CurrentTask()
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(task.Array())
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", values, got, want)
		}
	}
}

func TestAnyTwoFilesGiveTheirArray(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		want := Array{rapid.IntRange(0, 100).Draw(t, "first"), rapid.IntRange(1, 5).Draw(t, "step"), rapid.IntRange(2, 50).Draw(t, "count")}
		name := rapid.SampledFrom([]string{"shard-%d.json", "v2/%03d-of-50.json", "%d/beta1.5.json", "out-8812_%d"}).Draw(t, "name")
		var traces []Trace
		for _, shard := range rapid.SliceOfNDistinct(rapid.IntRange(0, want.Count-1), 2, -1, rapid.ID).Draw(t, "shards") {
			traces = append(traces, Trace{fmt.Sprintf(name, want.First+shard*want.Step), shard, want.Count})
		}
		if got, known := Infer(traces); !known || got != want {
			t.Fatalf("got %v, %v", got, known)
		}
	})
}

func TestTasksOffTheStepAreNotWithinAnArray(t *testing.T) {
	even := Array{First: 0, Step: 2, Count: 8}
	if !(Task{ID: 4, First: 0, Last: 6, Step: 2, Count: 4}).Within(even) || (Task{ID: 4, First: 0, Last: 6, Step: 1, Count: 7}).Within(even) ||
		(Task{ID: 14, First: 14, Last: 16, Step: 2, Count: 2}).Within(even) {
		t.Error("the tasks are misplaced")
	}
}

func TestSiblingsStayInTheirFolderUnlessThatIsTheTask(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"run1/s0.json", "run2/s0.json", "run2/s2.json", "run2/whole.json", "0/out.json"} {
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for path, want := range map[string][]string{"run2/s2.json": {"run2/s2.json", "run2/s0.json"}, "2/out.json": {"0/out.json"}} {
		if got := Siblings(path, 2); !slices.Equal(got, want) {
			t.Errorf("%s has the siblings %v", path, got)
		}
	}
}
