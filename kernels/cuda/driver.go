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
	leastDriver = 11000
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

// card is the driver of a real device.
type card struct {
	label  string
	shared int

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

// openDriver loads the kernels into the device's primary context, which lasts as
// long as the process.
func openDriver(ordinal int, label string) (driver, error) {
	c := &card{label: label, functions: map[string]cu.Function{}}
	device, err := cu.GetDevice(ordinal)
	if err == nil {
		c.shared, err = device.Attribute(cu.MaxSharedMemoryPerBlock)
	}
	if err == nil {
		// By default a thread spins while it waits for a launch, which would take a core from
		// the CPU's share of the work. A driver that refuses the flag still gives right answers.
		_ = device.SetPrimaryCtxFlags(cu.SchedBlockingSync)
		c.context, err = device.RetainPrimaryCtx()
	}
	if err != nil {
		return nil, explain("opening "+label, err)
	}
	return c, c.within("loading the kernels", func() error {
		module, err := cu.LoadData(ptx)
		for _, name := range []string{"counted_shared", "counted_global", "listed_shared", "listed_global", "density"} {
			if err == nil {
				c.functions[name], err = module.Function(name)
			}
		}
		return err
	})
}

// within runs driver calls with the device's context current. A context belongs
// to an operating-system thread, so the goroutine stays on one meanwhile.
func (c *card) within(doing string, calls func() error) error {
	c.lock.Lock()
	defer c.lock.Unlock()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	err := cu.SetCurrentContext(c.context)
	if err == nil {
		err = cmp.Or(calls(), cu.SetCurrentContext(cu.CUContext{}))
	}
	if err != nil {
		return explain(doing+" on "+c.label, err)
	}
	return nil
}

func (c *card) sharedLimit() int { return c.shared }

func (c *card) reserve(l launch, bytes int64) (int, error) {
	blocks := l.blocks
	err := c.within(fmt.Sprintf("reserving %.1f MB for a frame", float64(bytes)/1e6), func() error {
		if err := c.reserveCopies(l); err != nil {
			return err
		}
		err := c.scratch.reserve(bytes * int64(blocks))
		for errors.Is(err, cu.OutOfMemory) && blocks > 1 {
			blocks = blocks * 3 / 4
			err = c.scratch.reserve(bytes * int64(blocks))
		}
		return err
	})
	return blocks, err
}

func (c *card) reserveCopies(l launch) error {
	return cmp.Or(c.input.reserve(8*int64(len(l.input))), c.output.reserve(8*int64(l.outputWords)))
}

func (c *card) run(l launch) ([]uint64, error) {
	output := make([]uint64, l.outputWords)
	inputSize, outputSize := 8*int64(len(l.input)), 8*int64(len(output))
	return output, c.within("a launch", func() error {
		// Cu copies eight bytes for every parameter, which suits three pointers.
		parameters := []unsafe.Pointer{unsafe.Pointer(&c.input.at), unsafe.Pointer(&c.output.at), unsafe.Pointer(&c.scratch.at)}
		// The copies and the launch are on the default stream, so each waits for the one before.
		for _, call := range []func() error{
			func() error { return c.reserveCopies(l) },
			func() error { return cu.MemcpyHtoD(c.input.at, unsafe.Pointer(&l.input[0]), inputSize) },
			func() error { return cu.MemsetD8(c.output.at, 0, outputSize) },
			func() error {
				return c.functions[l.kernel].Launch(l.blocks, 1, 1, l.threads, 1, 1, l.shared, cu.Stream{}, parameters)
			},
			cu.Synchronize, // reports a kernel that failed
			func() error { return cu.MemcpyDtoH(unsafe.Pointer(&output[0]), c.output.at, outputSize) },
		} {
			if err := call(); err != nil {
				return err
			}
		}
		return nil
	})
}
