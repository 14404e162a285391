// Package cpu has the fast back ends that run on the processor: one in plain Go, and
// one for each kind of vector unit. All give the tallies of [kernels.Reference].
//
// # How a frame is simulated
//
// A thread takes a batch: one long frame, or several short ones decoded as one. It sorts
// the users by class, so that every lane of a vector draws as many replicas, and gives
// each user a row that lists where its replicas are.
//
// It then peels in waves: find the slots that have a winner, expand those users to their
// replicas, and cancel these. A curve is decoded once, at its highest load. For each
// lower load the last users are dropped, and peeling goes on. A very long frame keeps no
// rows, and draws a winner's replicas again.
//
// The slots are held in one of two ways:
//
//   - Where counts decide captures, each level of a slot is one word. It counts the
//     replicas and sums their tags, and so names the replica when the count is 1.
//   - Otherwise each slot is a column of powers in float32, which is summed for each
//     test. A verdict that rounding could have turned is worked out again from the
//     random stream, as the reference does.
//
// The inner loops are kernels. Each has a twin in plain Go that is its specification,
// and the assembly is generated.
package cpu

//go:generate go -C _gen run . -out ../kernels_amd64.s
//go:generate go -C _gen run ./neon -out ../kernels_arm64.s
