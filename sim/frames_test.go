package sim_test

import (
	"context"
	"reflect"
	"testing"

	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
	"github.com/irsapc/irsapc/sim"
)

// wide is a back end that, like a GPU, asks for many frames at once.
type wide struct {
	kernels.Backend
	calls int
}

func (w *wide) FrameBatch(float64) int { return 400 }

func (w *wide) Frames(ctx context.Context, jobs []kernels.Job) ([][]kernels.Tally, error) {
	w.calls++
	return w.Backend.Frames(ctx, jobs)
}

func TestAWideBackEndRunsPastChecksToTheSameResult(t *testing.T) {
	s, o := Scheme("irsa-dpc", Slots(50)), sim.Options{Loads: []float64{1.6, 3, 2}, Precision: 0.1, ByClass: true}
	gpu := &wide{Backend: backend}
	got, want := Must(sim.Simulate(t.Context(), gpu, s, o))(t), simulate(t, s, o)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
	if frames := want.Runs[0].Frames; frames < 100 || frames > 400 || gpu.calls != 2 {
		t.Errorf("%d calls for the brackets and %d frames", gpu.calls, frames)
	}
}

// lossy is a back end that keeps to the limits on a job, and whose frames lose a
// number of users that tells their load.
type lossy struct{ kernels.Backend }

func (lossy) Frames(_ context.Context, jobs []kernels.Job) (results [][]kernels.Tally, err error) {
	for _, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
		tallies := make([]kernels.Tally, len(job.Loads))
		for i, load := range job.Loads {
			users := job.Scenario.Users(load)
			for frame := range job.Count {
				tallies[i].Add(users, users/int(2+(job.First+frame)%3))
			}
		}
		results = append(results, tallies)
	}
	return results, nil
}

func TestProbesAtTheLimitsLeaveOtherLoadsAlone(t *testing.T) {
	s := Scheme("crdsa", Slots(1_000_000))
	loads := make([]float64, model.MaxLoads)
	for i := range loads {
		loads[i] = model.MaxUsers / float64(s.Slots) * float64(i+1) / model.MaxLoads
	}
	curve := Must(sim.Simulate(t.Context(), lossy{}, s, sim.Options{Loads: loads, Frames: 5}))(t)
	for _, i := range []int{0, len(loads) / 2, len(loads) - 1} {
		alone := Must(sim.Simulate(t.Context(), lossy{}, s, sim.Options{Loads: loads[i : i+1], Frames: 5}))(t)
		if !reflect.DeepEqual(alone.Points[0], curve.Points[i]) || alone.Runs[0].Bursts[0] != curve.Runs[0].Bursts[i] {
			t.Errorf("alone %+v, in the curve %+v", alone, curve.Points[i])
		}
	}
}

func TestRunsSavedWithNoBrackets(t *testing.T) {
	s, o := Scheme("irsa-dpc"), sim.Options{Loads: []float64{1.1, 2.6}, Frames: 20}
	whole := simulate(t, s, o)
	o.Shards = 2
	first := simulate(t, s, o)
	o.Shard = 1
	second := simulate(t, s, o)

	first.Runs[0].Brackets = nil
	if points := merge(t, first, second).Points; !reflect.DeepEqual(points, whole.Points) {
		t.Errorf("with the brackets of one shard: %+v, want %+v", points, whole.Points)
	}
	second.Runs[0].Brackets = nil
	for i, p := range merge(t, first, second).Points {
		if want := whole.Points[i]; p.Loss != want.Loss || p.LossLow > want.LossLow || p.LossHigh < want.LossHigh || p.Estimate == want.Estimate {
			t.Errorf("with no brackets, %+v should hold %+v", p, want)
		}
	}
	second.Runs[0].Brackets = [][2]float64{{0, 1}}
	if second.Validate() == nil {
		t.Error("a bracket is lacking, unnoticed")
	}
}
