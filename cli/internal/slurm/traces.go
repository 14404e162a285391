package slurm

import (
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Trace is a file that one of Shards tasks left. Its path should hold the task's number.
type Trace struct {
	Path          string
	Shard, Shards int
}

var digits = regexp.MustCompile(`\d+`)

// Infer returns the array that left traces, which are all of one number of shards.
// It reports whether some number in their paths follows the shards as task numbers would.
func Infer(traces []Trace) (Array, bool) {
	for fromEnd := 1; len(traces) > 0; fromEnd++ {
		var tasks []int
		for _, trace := range traces {
			numbers := digits.FindAllString(trace.Path, -1)
			if len(numbers) < fromEnd {
				return Array{}, false
			}
			task, _ := strconv.Atoi(numbers[len(numbers)-fromEnd]) // one out of range fits no array
			tasks = append(tasks, task)
		}
		if array, fits := fit(traces, tasks); fits {
			return array, true
		}
	}
	return Array{}, false
}

// fit returns the array in which these tasks have the shards of the traces.
func fit(traces []Trace, tasks []int) (Array, bool) {
	a, first := Array{Step: 1, Count: traces[0].Shards}, traces[0].Shard
	other := slices.IndexFunc(traces, func(t Trace) bool { return t.Shard != first })
	if other >= 0 {
		a.Step = (tasks[other] - tasks[0]) / (traces[other].Shard - first)
	}
	a.First = tasks[0] - first*a.Step
	for i, trace := range traces {
		if a.task(trace.Shard) != tasks[i] {
			return Array{}, false
		}
	}
	// One shard shows no step, so only the usual numberings are believed.
	return a, a.Step > 0 && a.First >= 0 && (other >= 0 || a.First <= 1)
}

// Siblings returns the files that the tasks of an array may have written, where this
// one writes path. The likeliest come first: path itself, those that differ from it in
// the task's number, and those whose names differ in others too, such as that of the job.
func Siblings(path string, task int) (paths []string) {
	own := strings.NewReplacer("*", "?", "[", "?").Replace(path)
	byTask := own
	for _, span := range digits.FindAllStringIndex(own, -1) {
		if n, err := strconv.Atoi(own[span[0]:span[1]]); err == nil && n == task {
			byTask = own[:span[0]] + anyNumber + own[span[1]:]
		}
	}
	folder, name := filepath.Split(own)
	seen := map[string]bool{}
	for _, pattern := range []string{own, byTask, folder + digits.ReplaceAllLiteralString(name, anyNumber)} {
		matches, _ := filepath.Glob(pattern) // a name that is no pattern matches nothing
		for _, match := range matches {
			if !seen[match] {
				seen[match], paths = true, append(paths, match)
			}
		}
	}
	return paths
}

const anyNumber = "[0-9]*"
