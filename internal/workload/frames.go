// Package workload defines the work that benchmarks time.
package workload

import (
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// Frames is a simulation to time.
type Frames struct {
	Name string
	Job  kernels.Job
}

// Replicas returns the mean number of replicas in a frame at the highest load.
func (f Frames) Replicas() float64 {
	s := f.Job.Scenario
	return f.Job.Loads[len(f.Job.Loads)-1] * float64(s.Slots*s.Mix()[0].Code.K()) * s.Rate()
}

// Simulations returns the frames to time, with Job.Count left at 0.
func Simulations() []Frames {
	var curve []float64
	for i := 1; i <= 40; i++ {
		curve = append(curve, float64(i)/20)
	}
	pathLoss, fading := scheme("irsa", 1000), scheme("irsa", 1000)
	pathLoss.PathLoss = 3
	fading.Fading, fading.Noise = model.Rayleigh, 0.01
	frames := func(name string, s model.Scenario, loads ...float64) Frames {
		return Frames{name, kernels.Job{Scenario: s, Loads: loads, Seed: 1}}
	}
	return []Frames{
		frames("point", scheme("irsa-dpc", 1000), 1.5),
		frames("curve", scheme("irsa-dpc", 1000), curve...),
		frames("slots-100", scheme("irsa-dpc", 100), 1.2),
		frames("slots-1e4", scheme("irsa-dpc", 10_000), 1.5),
		frames("slots-1e5", scheme("irsa-dpc", 100_000), 1.5),
		frames("slots-1e6", scheme("irsa-dpc", 1_000_000), 1.5),
		frames("three-levels", scheme("irsa-3pc", 1000), 2),
		frames("coded", scheme("csa-r5/2-dpc", 1000), 1.3),
		frames("path-loss", pathLoss, 2),
		frames("fading", fading, 1.4),
	}
}

func scheme(name string, slots int) model.Scenario {
	s, err := model.Scheme(name)
	if err != nil {
		panic(err) // the names are constants
	}
	s.Slots = slots
	return s
}
