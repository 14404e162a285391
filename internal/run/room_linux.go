package run

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// What is kept back for Go's own heap, which takes address space 64 MB at a time.
const (
	residentHeadroom = 48 << 20
	addressHeadroom  = 160 << 20
)

// Room returns how many more bytes the process may use for arenas: the least that its
// resource limits, its control groups and the machine allow.
func Room() int64 { return linuxRoom(os.DirFS("/"), runtime.GOMAXPROCS(0), linksC) }

// linuxRoom is [Room] for the Linux whose root folder is given, and a process that may keep
// so many cores busy.
func linuxRoom(root fs.FS, cores int, linksC bool) int64 {
	room := int64(math.MaxInt64)
	if available, known := number(root, "proc/meminfo", "MemAvailable:"); known {
		room = available<<10 - residentHeadroom
	}
	// A thread of the C library maps a stack, and reserves address space for a heap of its own.
	const helperThreads, defaultStack, threadHeap = 4, 8 << 20, 64 << 20
	var threadsToCome int64
	if started, _ := number(root, "proc/self/status", "Threads:"); linksC {
		threadsToCome = max(int64(cores)+helperThreads-started, 1)
	}
	stack, known := number(root, "proc/self/limits", "Max stack size")
	if !known {
		stack = defaultStack
	}
	within := func(limitName, usageName string, perThread int64) {
		if limit, limited := number(root, "proc/self/limits", limitName); limited {
			usage, _ := number(root, "proc/self/status", usageName)
			room = min(room, limit-usage<<10-addressHeadroom-threadsToCome*perThread)
		}
	}
	within("Max address space", "VmSize:", stack+threadHeap)
	within("Max data size", "VmData:", stack)
	return min(room, cgroupRoom(root)-residentHeadroom)
}

// cgroupFiles names what one version of control groups says about memory.
type cgroupFiles struct {
	mount, limit, usage string
	// cache are the entries of memory.stat that count as used but can be reclaimed.
	cache [2]string
}

var (
	cgroupV1 = cgroupFiles{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", [2]string{"total_active_file ", "total_inactive_file "}}
	cgroupV2 = cgroupFiles{"sys/fs/cgroup", "memory.max", "memory.current", [2]string{"active_file ", "inactive_file "}}
)

// cgroupRoom returns the least room in the control groups of the process and those above
// them: Slurm limits a job, while its processes sit in the groups of its steps.
func cgroupRoom(root fs.FS) int64 {
	room := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without the file there are no groups
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		files := cgroupV2
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			files = cgroupV1
		} else if controllers != "" {
			continue
		}
		for group = path.Join("/", group); ; group = path.Dir(group) {
			room = min(room, files.room(root, path.Join(files.mount, group)))
			if group == "/" {
				break
			}
		}
	}
	return room
}

func (c cgroupFiles) room(root fs.FS, folder string) int64 {
	limit, limited := number(root, path.Join(folder, c.limit), "")
	if !limited {
		return math.MaxInt64
	}
	usage, _ := number(root, path.Join(folder, c.usage), "")
	for _, entry := range c.cache {
		cache, _ := number(root, path.Join(folder, "memory.stat"), entry)
		usage -= cache
	}
	return limit - max(usage, 0)
}

// number reads the word after the label that starts a line of a file. It is not known
// if the file or the line is missing, or the word is one such as "unlimited".
func number(root fs.FS, name, label string) (value int64, known bool) {
	text, _ := fs.ReadFile(root, name)
	for line := range strings.Lines(string(text)) {
		if rest, found := strings.CutPrefix(line, label); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			value, err := strconv.ParseInt(word, 10, 64)
			return value, err == nil
		}
	}
	return 0, false
}
