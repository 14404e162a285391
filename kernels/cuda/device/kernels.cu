// All kernels, as one module. `make ptx` compiles it to ../kernels.ptx.
// Each takes three pointers: its input, its output and scratch memory.

#include <platform.cuh>

#include "density.cuh"
#include "frames.cuh"
