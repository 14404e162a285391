// Package kernels defines what a back end does, and has the plain one against
// which the fast ones are tested. Packages cpu and kernels/cuda have the others,
// and package devices picks among them.
//
// A [Backend] does two things, both in batches. It turns each [Job], a range of
// numbered frames, into a [Tally] for each load, and it solves each [Recursion] of
// density evolution. A frame depends only on its scenario, seed and number, so the
// tallies of any split of a range merge to those of the whole, on any back ends.
//
// A back end refuses a scenario that it does not support, or whose frames do not fit
// the memory that the process may use, with a [*model.InputError].
package kernels
