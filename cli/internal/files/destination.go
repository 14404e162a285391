package files

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
)

// maxLinks is how many links in a row are followed, as in Linux.
const maxLinks = 40

// descriptorPath matches the names of a process's open files, such as where /dev/stdout leads.
var descriptorPath = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// A destination is where a path leads.
type destination struct {
	// path holds no link, unless it names a descriptor.
	path string
	// info is nil if there is no such file yet.
	info os.FileInfo
	// open tells that the path stands for an open file. Descriptor is its number if
	// it is one of this process, and otherwise −1.
	open       bool
	descriptor int
}

// locate follows the links of a path, even to a file that does not exist yet.
func locate(path string) (destination, error) {
	for range maxLinks {
		// Split leaves ".." in place, whose meaning depends on the links before it.
		folder, name := filepath.Split(path)
		if real, err := filepath.EvalSymlinks(folder + "."); err == nil {
			folder, path = real, filepath.Join(real, name)
		}
		target, err := os.Readlink(path)
		if err != nil || descriptorPath.MatchString(path) {
			return examine(path)
		}
		if path = target; !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return destination{}, syscall.ELOOP
}

func examine(path string) (destination, error) {
	d := destination{path: path, descriptor: -1}
	if match := descriptorPath.FindStringSubmatch(path); match != nil {
		d.open = true
		if process := match[1]; process == "" || process == strconv.Itoa(os.Getpid()) {
			d.descriptor, _ = strconv.Atoi(match[2]) // too large a number fails below
		}
	}
	info, err := os.Stat(path)
	if err == nil {
		d.info = info
	} else if d.open || !os.IsNotExist(err) {
		return d, Cause(err)
	}
	return d, nil
}

// isStream reports whether data is sent to d, rather than replacing what it holds.
func (d destination) isStream() bool {
	return d.open || d.info != nil && !d.info.Mode().IsRegular()
}

// Same reports whether two paths name one file, which need not exist yet.
func Same(a, b string) bool {
	first, errFirst := locate(a)
	second, errSecond := locate(b)
	if errFirst != nil || errSecond != nil {
		return false
	}
	if first.info != nil || second.info != nil {
		return os.SameFile(first.info, second.info)
	}
	return filepath.Base(first.path) == filepath.Base(second.path) && sameFolder(first.path, second.path)
}

func sameFolder(a, b string) bool {
	first, errFirst := os.Stat(filepath.Dir(a))
	second, errSecond := os.Stat(filepath.Dir(b))
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// Names reports whether path is a name of an open file.
func Names(path string, file *os.File) bool {
	named, errNamed := os.Stat(path)
	open, errOpen := file.Stat()
	return errNamed == nil && errOpen == nil && os.SameFile(named, open)
}
