//go:build !amd64

package cpu

func vectorSets() []*kernelSet { return nil }
