// Package sim estimates the loss and throughput of finite frames by simulation.
//
// [Simulate] runs the frames of a scenario on a back end until a rule of [Options]
// stops it, and gives a [Point] with a 95% confidence interval for each load.
// [Merge] joins the shards of a run, or pools runs with different seeds.
//
// A result depends only on the scenario, the seed and the frames: not on the
// back end, the threads, the shards, or the other loads of the curve.
package sim
