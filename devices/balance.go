package devices

import "time"

const (
	// A round takes up to roundSeconds, or so many of the GPU's latencies if that is
	// longer, so that a long call corrects a poor split as it goes.
	roundSeconds      = 2.0
	latenciesPerRound = 4
	// trialSeconds is how long the CPU works beside a GPU whose time is not known.
	trialSeconds = 0.2
	// A GPU that has been left out for so many of its latencies is timed afresh, since
	// its first call may have been slow only for being the first.
	latenciesLeftOut = 100
	// tick is the least time that a call is taken to need, for clocks that are coarse.
	tick = time.Microsecond
)

// balance is what has been measured of one kind of call. Work is in replicas, and
// time in seconds. The CPU's time grows with the work. The GPU's does too, but it
// is never below a latency, in which it can do anything up to a batch.
type balance struct {
	// cpuWork and cpuTime are sums in which each call halves those before it.
	cpuWork, cpuTime float64

	gpuSpeed float64 // in its last call
	latency  float64 // its quickest call, or 0 before the first
	tried    float64 // the work of its largest call
	leftOut  float64 // the time that the CPU has worked alone since
}

func (b *balance) knowsCPU() bool { return b.cpuTime > 0 }

func (b *balance) cpuSeconds(work float64) float64 { return work * b.cpuTime / b.cpuWork }

func (b *balance) worthSharing(work float64) bool { return b.cpuSeconds(work) > b.latency }

// split returns the shares of a round with which both sides finish together. They
// add up to less than the work if that is too much for one round.
func (b *balance) split(work, batch float64) (cpu, gpu float64) {
	if !b.worthSharing(work) {
		return work, 0
	}
	cpuSpeed := b.cpuWork / b.cpuTime
	trial := min(batch, work-cpuSpeed*b.latency)
	if b.latency == 0 {
		trial = min(batch, work/2)
	}
	// The speed of a GPU that was far from full says little.
	if trial > 4*b.tried {
		return min(cpuSpeed*max(b.latency, trialSeconds), work-trial), trial
	}
	seconds := max(work/(cpuSpeed+b.gpuSpeed), b.latency)
	if longest := max(roundSeconds, latenciesPerRound*b.latency); seconds > 2*longest {
		return cpuSpeed * longest, b.gpuSpeed * longest
	}
	return cpuSpeed * seconds, max(work-cpuSpeed*seconds, 0)
}

func (b *balance) timedCPU(work float64, took time.Duration, alone bool) {
	seconds := max(took, tick).Seconds()
	b.cpuWork, b.cpuTime = b.cpuWork/2+work, b.cpuTime/2+seconds
	if alone {
		b.leftOut += seconds
	}
	if b.leftOut > latenciesLeftOut*b.latency {
		*b = balance{cpuWork: b.cpuWork, cpuTime: b.cpuTime}
	}
}

func (b *balance) timedGPU(work float64, took time.Duration) {
	seconds := max(took, tick).Seconds()
	if b.latency == 0 || seconds < b.latency {
		b.latency = seconds
	}
	b.gpuSpeed, b.tried, b.leftOut = work/seconds, max(b.tried, work), 0
}
