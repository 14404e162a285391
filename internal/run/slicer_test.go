package run_test

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/irsapc/irsapc/internal/run"
)

// wide is a back end that runs so many frames at once.
type wide int

func (w wide) FrameBatch(float64) int { return int(w) }

// slice returns the sizes of twelve calls, each of which takes the time that took says.
func slice(s *run.Slicer, took func(frames uint64) time.Duration) (sizes []uint64) {
	for range 12 {
		frames := s.Next(time.Hour)
		s.Took(frames, took(frames))
		sizes = append(sizes, frames)
	}
	return sizes
}

// inWaves is a device that runs 432 frames in the time of one.
func inWaves(wave time.Duration) func(uint64) time.Duration {
	return func(frames uint64) time.Duration { return time.Duration((frames+431)/432) * wave }
}

func TestCallsOnAProcessorTakeAFifthOfASecond(t *testing.T) {
	took := func(frames uint64) time.Duration { return time.Duration(frames) * time.Microsecond }
	for _, backend := range []any{nil, wide(0)} {
		sizes := slice(run.NewSlicer(5000).Filling(backend, 1), took)
		if last := took(sizes[11]); last < 190*time.Millisecond || took(slices.Max(sizes)) > 200*time.Millisecond {
			t.Errorf("calls of %v frames", sizes)
		}
	}
}

func TestCallsFillAWideBackEnd(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for wave, want := range map[time.Duration]uint64{500 * time.Millisecond: 4 * 432, 2 * time.Second: 2 * 432, time.Minute: 432} {
		sizes := slice(run.NewSlicer(6e6).Filling(wide(432), 1), inWaves(wave))
		if sizes[0] != 432 || sizes[11] != want || slices.Max(sizes) != want {
			t.Errorf("a wave in %v: calls of %v frames, want 432 and then %d", wave, sizes, want)
		}
	}
}

func TestJobsShareTheBatchAndALimitShortensCalls(t *testing.T) {
	s := run.NewSlicer(6e7).Filling(wide(43_200), 10)
	if got := s.Next(time.Hour); got != 4320 {
		t.Errorf("%d frames for each of ten jobs", got)
	}
	s.Took(4320, time.Second)
	if all, two, none := s.Next(time.Hour), s.Next(2*time.Second), s.Next(-time.Second); all != 4*4320 || two != 2*4320 || none != 4320 {
		t.Errorf("%d frames with no limit, %d in two seconds, %d in no time", all, two, none)
	}
}
