// Package devices opens a back end by name, as the flag --backend does.
//
// Most programs want "auto". It starts on the fastest back end of package cpu, and a
// short job never leaves that. Once a job has proved long, it opens the GPUs, times
// them on some of the work, and from then on shares each call between them and the
// processor's cores. If a GPU fails, the processor does its share again and goes on.
//
// All back ends give the same results, so the choice changes only the time they take.
// GPUs need a binary built as package kernels/cuda describes.
package devices
