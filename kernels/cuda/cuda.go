// Package cuda is the back end for NVIDIA GPUs of compute capability 7.0 and up.
//
// It is compiled in only with the build tag cuda, which `make cuda` sets, and needs
// only the driver to run. Without the tag, or the driver, it reports no devices.
package cuda

import (
	"errors"

	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// ErrNoDevice is wrapped by the errors that mean there is simply no GPU to use, as
// opposed to one that does not work.
var ErrNoDevice = errors.New("no GPU")

// Device describes a GPU.
type Device struct {
	Name string `json:"name"`
	// Capability is the compute capability times ten.
	Capability      int   `json:"capability"`
	Multiprocessors int   `json:"multiprocessors"`
	Memory          int64 `json:"memory"`
}

// maxReplicas bounds a frame. One block decodes it within one launch, which has to
// end before a display's watchdog, or a user's patience, does.
const maxReplicas = 8_000_000

// Covers returns a [*model.InputError] that says why the GPU cannot run a job, or nil.
func Covers(job kernels.Job) error {
	s, replicas, top := job.Scenario, 0.0, 0.0
	for _, load := range job.Loads {
		replicas, top = replicas+load, max(top, load)
	}
	if s.MaxIterations == 0 { // one decode serves all loads
		replicas = top
	}
	switch {
	case s.Fading == model.Rayleigh:
		return model.InputErrorf("fading", "the CUDA back end covers discrete levels only, not fading")
	case s.PathLoss > 0:
		return model.InputErrorf("path-loss", "the CUDA back end covers discrete levels only, not path loss")
	case replicas*float64(s.Slots)*s.Rate()*float64(s.Mix()[0].Code.K()) > maxReplicas:
		return model.InputErrorf("slots", "the CUDA back end takes up to %d replicas a frame, to keep its launches short", maxReplicas)
	}
	return nil
}
