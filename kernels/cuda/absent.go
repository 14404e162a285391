//go:build !cuda

package cuda

import "fmt"

var errAbsent = fmt.Errorf("%w: this binary was built without CUDA; `make cuda` builds one with it", ErrNoDevice)

// Devices returns the GPUs that the driver shows, or why there are none.
func Devices() ([]Device, error) { return nil, errAbsent }

func openDriver(int, string) (driver, error) { return nil, errAbsent }
