package run

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestRoomIsTheLeastOfAllLimits(t *testing.T) {
	const meminfo, status = "MemTotal: 9000000 kB\nMemAvailable:    8000000 kB\n", "VmSize:\t 1000000 kB\nVmData:\t   50000 kB\nThreads:\t10\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"nothing known": {nil, math.MaxInt64 - residentHeadroom},
		"machine": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/limits": "Max address space   unlimited   unlimited   bytes\n",
			"proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n",
		}, 8000000<<10 - residentHeadroom},
		"ulimit -v": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/status": status, "proc/self/limits": "Max address space   4096000000   unlimited   bytes\n",
		}, 4096000000 - 1000000<<10 - addressHeadroom - 10*72<<20},
		"ulimit -d": {map[string]string{
			"proc/self/status": status, "proc/self/limits": "Max data size   900000000   900000000   bytes\nMax stack size   1048576   unlimited   bytes\n",
		}, 900000000 - 50000<<10 - addressHeadroom - 10*1<<20},
		"a job above its step, version 2": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max": "2000000000\n", "sys/fs/cgroup/job/memory.current": "700000000\n",
			"sys/fs/cgroup/job/memory.stat": "anon 1\ninactive_file 400000000\nactive_file 100000000\n",
		}, 1800000000 - residentHeadroom},
		"a container that sees its group as the root, version 1": {map[string]string{
			"proc/self/cgroup":                           "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/other/memory.max":             "1\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "500000000\n", "sys/fs/cgroup/memory/memory.usage_in_bytes": "90000000\n",
			"sys/fs/cgroup/memory/memory.stat": "inactive_file 5\ntotal_inactive_file 40000000\n",
		}, 450000000 - residentHeadroom},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := linuxRoom(root, 16, true); got != c.want {
			t.Errorf("%s: room for %d bytes, want %d", name, got, c.want)
		}
	}
}
