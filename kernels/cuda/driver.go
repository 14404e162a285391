//go:build cuda

package cuda

import (
	"cmp"
	_ "embed" // for the PTX
	"errors"
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"gorgonia.org/cu"
)

//go:embed kernels.ptx
var ptx string

// The PTX is version 7.0 for sm_70, which drivers of CUDA 11.0 and later compile.
const (
	leastDriver     = 11000
	leastCapability = 70
	// stubLibrary is error 34, from the toolkit's stand-in for the driver. Cu exports
	// neither its name nor its type.
	stubLibrary = cu.Deinitialized + 30
)

// Devices returns the GPUs that the driver shows, or why there are none.
func Devices() ([]Device, error) {
	count, err := cu.NumDevices()
	switch {
	case errors.Is(err, cu.SharedObjectInitFailed) || errors.Is(err, stubLibrary):
		return nil, fmt.Errorf("%w: no NVIDIA driver is installed (libcuda.so.1)", ErrNoDevice)
	case errors.Is(err, cu.NoDevice) || err == nil && count == 0:
		return nil, fmt.Errorf("%w: the NVIDIA driver shows no device", ErrNoDevice)
	case err != nil:
		return nil, explain("starting the NVIDIA driver", err)
	}
	if v := cu.Version(); v < leastDriver {
		return nil, fmt.Errorf("the NVIDIA driver is too old: it has CUDA %d.%d, and %d.0 is needed", v/1000, v%1000/10, leastDriver/1000)
	}
	devices := make([]Device, count)
	for i := range devices {
		if devices[i], err = describe(i); err != nil {
			return nil, explain(fmt.Sprint("querying GPU ", i), err)
		}
	}
	return devices, nil
}

func describe(ordinal int) (d Device, err error) {
	device, err := cu.GetDevice(ordinal)
	if err != nil {
		return d, err
	}
	attribute := func(which cu.DeviceAttribute) int {
		v, failure := device.Attribute(which)
		err = cmp.Or(err, failure)
		return v
	}
	d.Capability = 10*attribute(cu.ComputeCapabilityMajor) + attribute(cu.ComputeCapabilityMinor)
	d.Multiprocessors = attribute(cu.MultiprocessorCount)
	var nameErr, memoryErr error
	d.Name, nameErr = device.Name()
	d.Memory, memoryErr = device.TotalMem()
	return d, cmp.Or(err, nameErr, memoryErr)
}

func explain(doing string, err error) error {
	hint := ""
	switch {
	case errors.Is(err, cu.OutOfMemory):
		hint = "the GPU is out of memory, "
	case errors.Is(err, cu.LaunchTimeout):
		hint = "the display's watchdog ended a launch, "
	case errors.Is(err, cu.SystemDriverMismatch):
		hint = "the driver's library and kernel module differ in version, "
	}
	return fmt.Errorf("%s failed: %sCUDA error %w", doing, hint, err)
}

// gpu is one device with the kernels loaded.
type gpu struct {
	Device
	label string
	// sharedLimit is the shared memory, in bytes, that a block may have.
	sharedLimit int
	// budget is the number of replicas for the next launch. The backend's lock guards it.
	budget float64

	lock                   sync.Mutex
	context                cu.CUContext
	functions              map[string]cu.Function
	input, output, scratch buffer
}

// buffer is device memory that only grows.
type buffer struct {
	at   cu.DevicePtr
	size int64
}

func (b *buffer) reserve(size int64) (err error) {
	if size <= b.size {
		return nil
	}
	if b.size > 0 {
		if err = cu.MemFree(b.at); err != nil {
			return err
		}
	}
	b.size = 0
	if b.at, err = cu.MemAlloc(size); err == nil {
		b.size = size
	}
	return err
}

// openGPU loads the kernels into the device's primary context, which lasts as
// long as the process.
func openGPU(ordinal int, d Device) (*gpu, error) {
	g := &gpu{Device: d, label: fmt.Sprintf("GPU %d (%s)", ordinal, d.Name), budget: firstBudget, functions: map[string]cu.Function{}}
	if d.Capability < leastCapability {
		return nil, fmt.Errorf("%s is too old: it has compute capability %.1f, and 7.0 is needed", g.label, float64(d.Capability)/10)
	}
	device, err := cu.GetDevice(ordinal)
	if err == nil {
		g.sharedLimit, err = device.Attribute(cu.MaxSharedMemoryPerBlock)
	}
	if err == nil {
		g.context, err = device.RetainPrimaryCtx()
	}
	if err != nil {
		return nil, explain("opening "+g.label, err)
	}
	return g, g.within("loading the kernels", func() error {
		module, err := cu.LoadData(ptx)
		for _, name := range []string{"frames_shared", "frames_global", "density"} {
			if err == nil {
				g.functions[name], err = module.Function(name)
			}
		}
		return err
	})
}

// within runs driver calls with the device's context current. A context belongs
// to an operating-system thread, so the goroutine stays on one meanwhile.
func (g *gpu) within(doing string, calls func() error) error {
	g.lock.Lock()
	defer g.lock.Unlock()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	err := cu.SetCurrentContext(g.context)
	if err == nil {
		err = cmp.Or(calls(), cu.SetCurrentContext(cu.CUContext{}))
	}
	if err != nil {
		return explain(doing+" on "+g.label, err)
	}
	return nil
}

// launch is one run of a kernel.
type launch struct {
	kernel                  string
	blocks, threads, shared int
	// scratch is the global memory of each block, in bytes. If memory is short, the
	// launch has fewer blocks.
	scratch     int64
	input       []uint64
	outputWords int
}

func (g *gpu) run(l launch) ([]uint64, error) {
	output := make([]uint64, l.outputWords)
	inputSize, outputSize := 8*int64(len(l.input)), 8*int64(len(output))
	return output, g.within("a launch", func() error {
		if err := cmp.Or(g.input.reserve(inputSize), g.output.reserve(outputSize)); err != nil {
			return err
		}
		err := g.scratch.reserve(l.scratch * int64(l.blocks))
		for errors.Is(err, cu.OutOfMemory) && l.blocks > 1 {
			l.blocks /= 2
			err = g.scratch.reserve(l.scratch * int64(l.blocks))
		}
		// All of these are on the default stream, so each waits for the one before.
		// Cu copies eight bytes for every parameter, which suits three pointers.
		parameters := []unsafe.Pointer{unsafe.Pointer(&g.input.at), unsafe.Pointer(&g.output.at), unsafe.Pointer(&g.scratch.at)}
		for _, call := range []func() error{
			func() error { return cu.MemcpyHtoD(g.input.at, unsafe.Pointer(&l.input[0]), inputSize) },
			func() error { return cu.MemsetD8(g.output.at, 0, outputSize) },
			func() error {
				return g.functions[l.kernel].Launch(l.blocks, 1, 1, l.threads, 1, 1, l.shared, cu.Stream{}, parameters)
			},
			cu.Synchronize, // reports a kernel that failed
			func() error { return cu.MemcpyDtoH(unsafe.Pointer(&output[0]), g.output.at, outputSize) },
		} {
			if err == nil {
				err = call()
			}
		}
		return err
	})
}
