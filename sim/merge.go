package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/kernels"
)

// Validate returns an error if r, which may come from a file, is inconsistent.
func (r *Result) Validate() error {
	if err := r.Scenario.ValidateFrames(r.Loads); err != nil {
		return err
	}
	if len(r.Runs) == 0 {
		return errors.New("the result holds no runs")
	}
	n := len(r.Runs[0].Tallies)
	if n != len(r.Loads) && n != len(r.Loads)*(1+len(r.Scenario.Mix())) {
		return errors.New("the tallies do not match the loads")
	}
	for _, run := range r.Runs {
		if len(run.Tallies) != n || len(run.Bursts) != n {
			return errors.New("the tallies do not match the loads")
		}
		if run.Shards < 1 || run.Shards > MaxShards || run.Planned > MaxFrames || run.First > run.Planned || run.Frames > run.Planned-run.First {
			return errors.New("a run's frames lie outside those planned")
		}
		if slices.ContainsFunc(run.Tallies, func(t kernels.Tally) bool { return t.Lost > t.Users || t.Frames > run.Frames || t.Worst > t.Lost }) {
			return errors.New("a tally is impossible")
		}
	}
	return nil
}

// Matches returns an error that says why other cannot be merged with r, or nil.
func (r *Result) Matches(other *Result) error {
	if field := r.Scenario.Differs(other.Scenario); field != "" {
		return fmt.Errorf("the scenarios differ in %s", field)
	}
	if !slices.Equal(r.Loads, other.Loads) {
		return errors.New("the loads differ")
	}
	if len(r.Runs[0].Tallies) != len(other.Runs[0].Tallies) {
		return errors.New("only one of them has loss by degree")
	}
	return nil
}

// Merge pools results of one scenario and list of loads, in any order. The shards
// of a run give exactly the points of that run, and no frame counts twice.
// The notices name missing shards and frames that were given again.
func Merge(results ...*Result) (merged *Result, notices []string, err error) {
	if len(results) == 0 {
		return nil, nil, errors.New("there is nothing to merge")
	}
	var runs []Run
	for _, r := range results {
		if err := r.Validate(); err != nil {
			return nil, nil, err
		}
		if err := results[0].Matches(r); err != nil {
			return nil, nil, err
		}
		runs = append(runs, r.Runs...)
	}
	// Of runs that start together the longest comes first, and stands for the others.
	slices.SortStableFunc(runs, func(a, b Run) int {
		return cmp.Or(cmp.Compare(a.Seed, b.Seed), cmp.Compare(a.First, b.First), cmp.Compare(b.Frames, a.Frames),
			cmp.Compare(a.Stop, b.Stop), cmp.Compare(b.Planned, a.Planned), cmp.Compare(a.Shards, b.Shards))
	})
	merged = &Result{Scenario: results[0].Scenario.Clone(), Loads: slices.Clone(results[0].Loads)}
	for _, run := range runs {
		n := len(merged.Runs)
		if n == 0 || merged.Runs[n-1].Seed != run.Seed || merged.Runs[n-1].end() < run.First {
			merged.Runs = append(merged.Runs, run)
			continue
		}
		switch last := &merged.Runs[n-1]; {
		case run.Frames == 0:
		case run.First == last.First || last.covers(run):
			*last = last.fullest(run)
			notices = append(notices, fmt.Sprintf("frames %d to %d of seed %d are given again, and count once", run.First, run.end()-1, run.Seed))
		case run.First < last.end():
			return nil, nil, fmt.Errorf("frames %d to %d of seed %d are in two results that otherwise differ, and cannot be taken apart; leave one out",
				run.First, last.end()-1, run.Seed)
		case last.Planned == run.Planned && last.Shards == run.Shards:
			*last = last.plus(run)
			last.Stop = run.Stop
		default:
			merged.Runs = append(merged.Runs, run)
		}
	}
	merged.summarize()
	gaps := merged.gaps(runs)
	merged.Partial = merged.Partial || len(gaps) > 0
	return merged, append(notices, gaps...), nil
}

func (r Run) end() uint64 { return r.First + r.Frames }

// covers reports whether r, which starts no later, holds every frame of other at every load.
func (r Run) covers(other Run) bool {
	for i, tally := range other.Tallies {
		if other.First+tally.Frames > r.First+r.Tallies[i].Frames {
			return false
		}
	}
	return true
}

// fullest returns r, with the tallies of other at any load where a stop at a precision
// left r with fewer frames. If there is such a load, the two start together.
func (r Run) fullest(other Run) Run {
	r.Tallies, r.Bursts = slices.Clone(r.Tallies), slices.Clone(r.Bursts)
	for i, tally := range other.Tallies {
		if tally.Frames > r.Tallies[i].Frames {
			r.Tallies[i], r.Bursts[i] = tally, other.Bursts[i]
		}
	}
	return r
}

// gaps names the shards that r lacks, of each split that the given runs are part of.
func (r *Result) gaps(given []Run) (notices []string) {
	seen := map[[3]uint64]bool{}
	for _, split := range given {
		key := [3]uint64{split.Seed, split.Planned, uint64(split.Shards)}
		if split.Shards == 1 || seen[key] {
			continue
		}
		seen[key] = true
		var missing, unfinished []int
		for shard := range split.Shards {
			first, end := shardStart(split.Planned, shard, split.Shards), shardStart(split.Planned, shard+1, split.Shards)
			switch held, timed := r.holds(split.Seed, first, end); {
			case held == end-first || timed:
			case held == 0:
				missing = append(missing, shard)
			default:
				unfinished = append(unfinished, shard)
			}
		}
		for state, shards := range map[string][]int{"missing": missing, "unfinished": unfinished} {
			if len(shards) > 0 {
				notices = append(notices, fmt.Sprintf("%s shards: %s (of %d, seed %d)", state, notation.Spans(shards), split.Shards, split.Seed))
			}
		}
	}
	slices.Sort(notices)
	return notices
}

// holds counts the frames of r from first up to end, and tells whether a run
// ended among them because its time was up.
func (r *Result) holds(seed, first, end uint64) (held uint64, timed bool) {
	i := sort.Search(len(r.Runs), func(i int) bool { return r.Runs[i].Seed > seed || r.Runs[i].Seed == seed && r.Runs[i].end() > first })
	for _, run := range r.Runs[i:] {
		if run.Seed != seed || run.First >= end {
			break
		}
		held += min(run.end(), end) - max(run.First, first)
		timed = timed || run.Stop == AtTime
	}
	return held, timed
}
