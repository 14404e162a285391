// Package cuda is the back end for NVIDIA GPUs of compute capability 7.0 and up.
//
// The driver's side of it is compiled in only with the build tag cuda, which `make cuda`
// sets, and needs only the driver to run. Without the tag, or the driver, it reports no
// devices. Package devices chooses between this back end and the processor.
//
// A block of threads draws and decodes one frame at a time, and pauses when a launch has
// had its time. The kernels in device/ are committed as PTX. They are checked bit for bit
// against the processor in an emulator, and have not run on a GPU.
package cuda
