package sim

import (
	"fmt"
	"math/bits"
	"slices"
	"sort"

	"github.com/irsapc/irsapc/internal/notation"
)

// split is a run that was planned in shards.
type split struct {
	seed, planned uint64
	shards        int
}

// splits returns those that the runs are part of, each once.
func splits(runs []Run) (all []split) {
	seen := map[split]bool{}
	for _, run := range runs {
		if s := (split{run.Seed, run.Planned, run.Shards}); s.shards > 1 && !seen[s] {
			all, seen[s] = append(all, s), true
		}
	}
	return all
}

// shardStart returns the first frame of a shard.
func shardStart(planned uint64, shard, shards int) uint64 {
	high, low := bits.Mul64(planned, uint64(shard))
	start, _ := bits.Div64(high, low, uint64(shards))
	return start
}

// Lacks returns the shards that a result of [Merge] still needs, in rising order, and
// the number of shards that they count among. If several seeds or splits lack
// some, it tells of the first; if none does, it returns nil and 0.
func (r *Result) Lacks() (shards []int, of int) {
	for _, s := range splits(r.Runs) {
		if shards = slices.Concat(r.lacks(s)); len(shards) > 0 {
			slices.Sort(shards)
			return shards, s.shards
		}
	}
	return nil, 0
}

// gaps names the shards that r lacks, of each split that the given runs are part of.
func (r *Result) gaps(given []Run) (notices []string) {
	for _, s := range splits(given) {
		missing, unfinished := r.lacks(s)
		for state, shards := range map[string][]int{"missing": missing, "unfinished": unfinished} {
			if len(shards) > 0 {
				notices = append(notices, fmt.Sprintf("%s shards: %s (of %d, seed %d)", state, notation.Spans(shards), s.shards, s.seed))
			}
		}
	}
	slices.Sort(notices)
	return notices
}

// lacks returns the shards of which r holds no frames, and those of which it holds only some.
func (r *Result) lacks(s split) (missing, unfinished []int) {
	for shard := range s.shards {
		first, end := shardStart(s.planned, shard, s.shards), shardStart(s.planned, shard+1, s.shards)
		switch held, timed := r.holds(s.seed, first, end); {
		case held == end-first || timed:
		case held == 0:
			missing = append(missing, shard)
		default:
			unfinished = append(unfinished, shard)
		}
	}
	return missing, unfinished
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
