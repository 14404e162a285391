package run

import (
	"runtime"
	"time"
)

const (
	// callTime is how long a call should take.
	callTime = 200 * time.Millisecond
	// A call to a [Wide] back end may take as long as so many of its quickest, up to
	// longestCall, so that little of it is spent on starting and on waiting for the last frame.
	latenciesPerCall = 4
	longestCall      = 5 * time.Second
	// mostGrowth limits a call to so many times the frames of the one before.
	mostGrowth = 16
)

// Wide is a back end, such as a GPU, that runs many frames in the time of one.
type Wide interface {
	// FrameBatch returns how many frames it runs at once if each costs so many replicas,
	// or 0 if large calls gain nothing. The answer may change from call to call.
	FrameBatch(replicas float64) int
}

// Slicer cuts a long run of frames into calls short enough for progress, checkpoints
// and Ctrl-C. It learns the speed from the calls so far. Tallies do not depend on
// where the cuts fall.
type Slicer struct {
	replicas  float64
	perSecond float64 // frames
	most      float64 // frames in the next call

	wide Wide
	jobs int
	// batch is the frames of each job that fill the back end, or 0. Latency is the
	// quickest call since that was last 0.
	batch   uint64
	latency time.Duration
}

// NewSlicer returns a slicer for frames that each hold about so many replicas.
func NewSlicer(replicas float64) *Slicer {
	first := 2e6 / (replicas + 100)
	return &Slicer{replicas: replicas, perSecond: first / callTime.Seconds(), most: first}
}

// Filling makes every call fill the back end, if that is [Wide], and returns s. A call
// asks for the same frames of so many jobs, among which the slicer's replicas are shared.
func (s *Slicer) Filling(backend any, jobs int) *Slicer {
	s.wide, _ = backend.(Wide)
	s.jobs = max(jobs, 1)
	return s
}

// Least returns the number of frames that take no longer than one does.
func (s *Slicer) Least() uint64 {
	if s.wide != nil {
		batch := uint64((s.wide.FrameBatch(s.replicas/float64(s.jobs)) + s.jobs - 1) / s.jobs)
		if batch == 0 {
			s.latency = 0
		}
		s.batch = batch
	}
	return max(s.batch, uint64(runtime.GOMAXPROCS(0)))
}

// Next returns the number of frames for a call that should end within limit.
// It is a multiple of [Slicer.Least], which matters for huge frames.
func (s *Slicer) Next(limit time.Duration) uint64 {
	least := s.Least()
	allowed := min(max(callTime, latenciesPerCall*s.latency), longestCall, max(limit, 0))
	frames := uint64(min(s.perSecond*allowed.Seconds(), s.most))
	return max(frames/least, 1) * least
}

// Took records how long a call took.
func (s *Slicer) Took(frames uint64, d time.Duration) {
	s.perSecond = float64(frames) / max(d.Seconds(), 1e-6)
	s.most = mostGrowth * max(min(s.most, s.perSecond*callTime.Seconds()), float64(frames))
	if s.batch > 0 && (s.latency == 0 || d < s.latency) {
		s.latency = d
	}
}
