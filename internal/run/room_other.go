//go:build !linux

package run

import (
	"math"

	"github.com/pbnjay/memory"
)

// Room returns how many more bytes the process may use for arenas. Outside Linux that
// is taken to be three quarters of the machine's memory.
func Room() int64 {
	if total := memory.TotalMemory(); total > 0 {
		return int64(total / 4 * 3)
	}
	return math.MaxInt64
}

func mapMemory(size int) ([]byte, error) { return make([]byte, size), nil }

func unmapMemory([]byte) {}
