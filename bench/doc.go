// Package bench has the workloads behind `go test -bench` and `irsapc bench`.
// It exports nothing; they are defined in internal/workload.
package bench
