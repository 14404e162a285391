package run

import (
	"runtime"
	"time"
)

// target is how long a call should take.
const target = 200 * time.Millisecond

// Slicer cuts a long run of frames into calls short enough for progress, checkpoints
// and Ctrl-C. It learns the speed from the calls so far. Tallies do not depend on
// where the cuts fall.
type Slicer struct{ frames float64 }

// NewSlicer returns a slicer for frames that each hold about so many replicas.
func NewSlicer(replicas float64) *Slicer { return &Slicer{frames: 2e6 / (replicas + 100)} }

// Next returns the number of frames for a call that should end within limit.
// It is a multiple of the number of threads, which matters for huge frames.
func (s *Slicer) Next(limit time.Duration) uint64 {
	threads := uint64(runtime.GOMAXPROCS(0))
	return max(uint64(s.frames*min(max(limit.Seconds(), 0)/target.Seconds(), 1))/threads, 1) * threads
}

// Took records how long a call took.
func (s *Slicer) Took(frames uint64, d time.Duration) {
	s.frames = min(float64(frames)*target.Seconds()/max(d.Seconds(), 1e-6), 16*max(s.frames, float64(frames)))
}
