package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/sim"
)

// shard is one of several equal parts of a run. The zero value is the whole.
type shard struct{ index, count int }

func (s shard) String() string {
	if s.count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.index, s.count)
}

func (s *session) shard() (part shard) {
	settings.Read(s.Settings, "shard", parseShard, &part)
	return part
}

func parseShard(text string) (s shard, err error) {
	if text = strings.ToLower(strings.TrimSpace(text)); text == "slurm" {
		s, err = slurmShard()
	} else {
		index, count, _ := strings.Cut(text, "/")
		var indexErr, countErr error
		s.index, indexErr = strconv.Atoi(strings.TrimSpace(index))
		if s.count, countErr = strconv.Atoi(strings.TrimSpace(count)); indexErr != nil || countErr != nil {
			err = fmt.Errorf("%.40q is neither I/N, such as 0/8, nor slurm", text)
		}
	}
	switch {
	case err != nil:
		return shard{}, err
	case s.count < 1 || s.count > sim.MaxShards:
		return shard{}, fmt.Errorf("%d shards are outside 1 to %d", s.count, sim.MaxShards)
	case s.index < 0 || s.index >= s.count:
		return shard{}, fmt.Errorf("%d is outside 0 to %d; shards count from 0", s.index, s.count-1)
	}
	return s, nil
}

// slurmShard takes the task's place in its array, which may start anywhere and have a step.
func slurmShard() (shard, error) {
	var err error
	read := func(name string, otherwise int) int {
		text := os.Getenv("SLURM_ARRAY_TASK_" + name)
		if text == "" {
			return otherwise
		}
		n, parseErr := strconv.ParseUint(text, 10, 30)
		if parseErr != nil {
			err = cmp.Or(err, fmt.Errorf("SLURM_ARRAY_TASK_%s is %.20q, which is not a task number", name, text))
		}
		return int(n)
	}
	id, first, last, step, count := read("ID", -1), read("MIN", 0), read("MAX", -1), max(read("STEP", 1), 1), read("COUNT", -1)
	if count < 0 && last >= 0 {
		count = (last-first)/step + 1
	}
	switch {
	case err != nil:
		return shard{}, err
	case id < 0 || count < 0:
		return shard{}, errors.New("SLURM_ARRAY_TASK_ID and SLURM_ARRAY_TASK_COUNT are not set; slurm is for the tasks of sbatch --array")
	case (id-first)%step != 0 || last >= 0 && last != first+(count-1)*step:
		return shard{}, fmt.Errorf("the array's %d tasks from %d to %d are not evenly spaced; give --shard $SLURM_ARRAY_TASK_ID/N instead", count, first, last)
	}
	return shard{(id - first) / step, count}, nil
}
