//go:build unix

package files

import (
	"os"
	"syscall"
)

func duplicate(descriptor int) (*os.File, error) {
	twin, err := syscall.Dup(descriptor)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(twin), ""), nil
}

// hasOtherNames reports whether a file has hard links.
func hasOtherNames(info os.FileInfo) bool {
	stat, known := info.Sys().(*syscall.Stat_t)
	return known && stat.Nlink > 1
}

// copyOwner gives a file the group and the owner of another, as far as the user may.
func copyOwner(file *os.File, from os.FileInfo) {
	if stat, known := from.Sys().(*syscall.Stat_t); known {
		_ = file.Chown(-1, int(stat.Gid))
		_ = file.Chown(int(stat.Uid), -1)
	}
}
