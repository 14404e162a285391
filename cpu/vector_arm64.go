package cpu

// vectorSets returns NEON, which Go requires of every arm64 processor.
func vectorSets() []*kernelSet { return []*kernelSet{&setNEON} }
