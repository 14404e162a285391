//go:build !amd64 && !arm64

package cpu

func vectorSets() []*kernelSet { return nil }
