package paper

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/sim"
)

// cause is a reason why a computed value may differ from the print. It accounts for
// a difference of one size only: the computed value must lie from low to high.
type cause struct {
	text      string
	low, high float64
}

// predicts returns a cause by which the computed value is within slack of a value.
func predicts(value, slack float64, format string, args ...any) cause {
	return cause{fmt.Sprintf(format, args...), value - slack, value + slack}
}

// when withdraws a cause unless what it claims of the print is true.
func (c cause) when(claim bool) cause {
	if !claim {
		return cause{}
	}
	return c
}

func (c cause) covers(computed float64) bool {
	return c.text != "" && computed >= c.low && computed <= c.high
}

const unexplained = "No cause is known."

// explain returns the first cause that accounts for the computed value, or "".
func explain(computed float64, causes []cause) string {
	for _, c := range causes {
		if c.covers(computed) {
			return c.text
		}
	}
	return ""
}

// printed is a figure as the paper has it, with its number of digits.
type printed string

func (p printed) value() float64 { return must(strconv.ParseFloat(string(p), 64)) }

// agrees reports whether v gives the printed digits. The paper rounds some figures and cuts others off.
func (p printed) agrees(v float64) bool {
	_, decimals, _ := strings.Cut(string(p), ".")
	gap, unit := v-p.value(), math.Pow10(-len(decimals))
	return gap >= -unit/2 && gap < unit
}

// paperFrames is the number of frames that the paper averages for a load.
const paperFrames = 100

// peak is the top of a simulated curve.
type peak struct {
	throughput float64
	// error is the longer side of its 95% interval.
	error  float64
	frames uint64
	// offGrid is what the multiples of 0.05 miss of it.
	offGrid float64
}

func peakOf(r *sim.Result) (top peak) {
	top.throughput, top.offGrid = r.Capacity, r.Capacity
	for _, p := range r.Points {
		if p.Load == r.CapacityLoad {
			top.error, top.frames = p.Load*max(p.Loss-p.LossLow, p.LossHigh-p.Loss), p.Frames
		}
		if math.Abs(math.Remainder(p.Load, 0.05)) < 1e-9 {
			top.offGrid = min(top.offGrid, r.Capacity-p.Throughput)
		}
	}
	return top
}

// paperError scales the sampling error to the paper's number of frames.
func (top peak) paperError() float64 { return top.error * math.Sqrt(float64(top.frames)/paperFrames) }

// paperSampling is the cause for a difference as large as the paper's own method leaves.
func (top peak) paperSampling(inPaper printed) cause {
	return cause{
		text: fmt.Sprintf("The paper averages %d frames a load, which leaves ±%.3f, on a grid of loads that it does not give; steps of 0.05 would miss %.3f.",
			paperFrames, top.paperError(), top.offGrid),
		low: inPaper.value() - top.paperError(), high: inPaper.value() + top.paperError() + top.offGrid,
	}
}

// explain gives the reason why the peak differs from the print. A run that is rougher
// than the paper's cannot tell the size of a difference, and so cannot tell its cause.
func (top peak) explain(inPaper printed, causes []cause) string {
	rough := top.frames < paperFrames
	if reason := explain(top.throughput, causes); reason != "" && !rough {
		return reason
	}
	switch gap := math.Abs(top.throughput - inPaper.value()); {
	case gap <= top.error:
		return fmt.Sprintf("The difference is within this run's sampling error, ±%.3f.", top.error)
	case rough:
		return fmt.Sprintf("This run's sampling error is ±%.3f. It has too few frames to tell a cause, which takes %d.", top.error, paperFrames)
	}
	return unexplained
}
