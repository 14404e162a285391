//go:build !cuda

package cuda

import (
	"fmt"

	"github.com/irsapc/irsapc/kernels"
)

var errAbsent = fmt.Errorf("%w: this binary was built without CUDA; `make cuda` builds one with it", ErrNoDevice)

// Devices returns the GPUs that the driver shows, or why there are none.
func Devices() ([]Device, error) { return nil, errAbsent }

// New returns a back end on all visible GPUs that pass a check against the CPU.
// Each one that does not is reported to warn, which may be nil.
func New(func(error)) (kernels.Backend, error) { return nil, errAbsent }
