// Package bench has the benchmarks, and exports nothing. Each workload runs on one
// thread of every back end that the machine has:
//
//	go test ./bench -bench .
//	go test ./bench -bench Frames/point/avx512
package bench
