package files

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
)

// Check returns an error if Write could not write to path. A full disk is no
// error here, since there may be room by the end, and stdout is there if not.
func Check(path string) error {
	path = follow(path)
	if info, err := os.Stat(path); err == nil {
		if info.IsDir() {
			return errors.New("that is a folder")
		}
		if !info.Mode().IsRegular() {
			return nil
		}
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err == nil {
			err = file.Close()
		}
		if err != nil {
			return Cause(err)
		}
	} else if !errors.Is(err, os.ErrNotExist) {
		return Cause(err)
	}
	file, err := temporary(path)
	switch {
	case errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT):
		return nil
	case err != nil:
		return fmt.Errorf("cannot write in the folder %s: %w", filepath.Dir(path), Cause(err))
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// Write replaces a file with data, or else leaves it as it was. It keeps the
// file's permissions and writes through links. Errors leave out the path.
func Write(path string, data []byte) error {
	info, statErr := os.Stat(path)
	if statErr == nil && !info.Mode().IsRegular() { // a device or a pipe
		return Cause(os.WriteFile(path, data, 0o666))
	}
	path = follow(path)
	file, err := temporary(path)
	if err != nil {
		return Cause(err)
	}
	if statErr == nil {
		_ = file.Chmod(info.Mode().Perm()) // some file systems have no permissions
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(Cause(err), os.Remove(file.Name()))
	}
	return nil
}

// Same reports whether two paths name one file, which need not exist yet.
func Same(a, b string) bool {
	a, errA := filepath.Abs(follow(a))
	b, errB := filepath.Abs(follow(b))
	return errA == nil && errB == nil && a == b
}

func follow(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// temporary creates a hidden file beside path, which no pattern for results matches.
func temporary(path string) (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(path), ".irsapc-"+rand.Text()[:10]+".tmp"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}
