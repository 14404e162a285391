//go:build !unix

package files

import (
	"errors"
	"os"
)

func duplicate(int) (*os.File, error) { return nil, errors.ErrUnsupported }

func hasOtherNames(os.FileInfo) bool { return false }

func copyOwner(*os.File, os.FileInfo) {}
