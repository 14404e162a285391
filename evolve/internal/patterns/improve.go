package patterns

import (
	"context"
	"slices"

	"github.com/irsapc/irsapc/evolve/internal/simplex"
	"github.com/irsapc/irsapc/internal/asymptotic"
)

// Effort is how hard a mix is improved.
type Effort struct {
	Detail asymptotic.Detail
	// Rounds is the most programmes that are solved. Radius is by how much the first may
	// change a share, and LeastGain the share of the load that one must promise.
	Rounds            int
	Radius, LeastGain float64
	// Closed keeps to the patterns that the mix has.
	Closed bool
}

// judged is a design with the fixed points behind its figure.
type judged struct {
	Design
	path asymptotic.Path
	// load is the highest within loss.
	load, loss float64
}

func (p Problem) judge(link *asymptotic.Link, d Design) judged {
	j := judged{Design: d, path: link.Trace(d.Mix, p.TargetLoss), loss: p.TargetLoss}
	if p.Capacity {
		j.Figure, j.load = j.path.Capacity()
		j.loss = 1 - j.Figure/max(j.load, 1e-9)
	} else {
		j.load = j.path.LoadAt(j.loss)
		j.Figure = j.load
	}
	return j
}

// Improve returns the best mix that it reaches from a design, on the same powers. The start
// need not keep to the limits. If none is found that does, the result has a Figure of 0.
func (p Problem) Improve(ctx context.Context, start Design, e Effort) (Design, error) {
	return p.improve(ctx, asymptotic.NewLink(p.Scenario, start.Powers, e.Detail), start, e)
}

func (p Problem) improve(ctx context.Context, link *asymptotic.Link, start Design, e Effort) (Design, error) {
	current := p.judge(link, start)
	if start.Figure == 0 {
		current.Figure = 0
	}
	var next *programme
	for round, radius := 0, e.Radius; round < e.Rounds && radius > 1e-5; round++ {
		if err := ctx.Err(); err != nil {
			return current.Design, err
		}
		if next == nil || p.Capacity {
			next = p.linearize(current, e.Closed, round)
		}
		mix, promised := next.solve(radius)
		if mix == nil {
			if current.Figure > 0 || radius >= 1 {
				break
			}
			radius *= 3 // the limits lie further off
			continue
		}
		if current.Figure > 0 && promised < e.LeastGain {
			break
		}
		tried := p.judge(link, Design{Powers: start.Powers, Mix: mix})
		switch gain := tried.Figure/current.Figure - 1; {
		case current.Figure == 0:
		case gain < 0.2*promised:
			radius /= 2.5
		case gain > 0.7*promised:
			radius = min(1.6*radius, 0.5)
		}
		if tried.Figure > current.Figure {
			current, next = tried, nil
		}
	}
	return current.Design, nil
}

// programme is the first-order model of a mix. Its variables are the loads of the patterns,
// over the load of that mix. Those of the mix come first.
type programme struct {
	mix     asymptotic.PatternMix
	columns [][]int
	// Each of bottlenecks times the variables is at most 1, and each of limits at most 0.
	bottlenecks, limits [][]float64
}

func (p Problem) linearize(j judged, closed bool, round int) *programme {
	m := &programme{mix: j.Mix}
	for _, used := range j.Mix {
		m.columns = append(m.columns, used.Counts)
	}
	if !closed {
		m.columns = append(m.columns, p.candidates(j.Design)...)
	}
	if p.Capacity { // the peak may gain by losing more users or fewer
		j.loss = min(j.loss*[]float64{1, 1.3, 1, 0.75}[round%4], (1+j.loss)/2)
		j.load = j.path.LoadAt(j.loss)
	}
	for _, b := range j.path.Bottlenecks(j.loss, 1.2*j.load) {
		row, mean := m.row(b.Harm), 0.0
		for i, used := range j.Mix {
			mean += float64(used.Share * row[i])
		}
		for i, harm := range row {
			row[i] = (1 + harm - mean) * j.load / b.Load
		}
		m.bottlenecks = append(m.bottlenecks, row)
	}
	for _, limit := range p.limits(j.Design) {
		m.limits = append(m.limits, m.row(limit))
	}
	return m
}

func (m *programme) row(of func(counts []int) float64) []float64 {
	row := make([]float64, len(m.columns))
	for i, counts := range m.columns {
		row[i] = of(counts)
	}
	return row
}

// solve returns the best mix whose shares are within radius of the present ones, and the share
// of the load that it promises to gain. It returns nil if there is none.
func (m *programme) solve(radius float64) (mix asymptotic.PatternMix, gain float64) {
	n := len(m.columns)
	all := slices.Repeat([]float64{1}, n)
	// bound keeps sign times the share of some columns within a limit.
	rows := slices.Clone(m.limits)
	bound := func(first, end int, sign, limit float64) {
		row := slices.Repeat([]float64{-limit}, n)
		for i := first; i < end; i++ {
			row[i] += sign
		}
		rows = append(rows, row)
	}
	bound(len(m.mix), n, 1, 2*radius)
	for i, used := range m.mix {
		bound(i, i+1, 1, used.Share+radius)
		if used.Share > radius {
			bound(i, i+1, -1, radius-used.Share)
		}
	}
	// All these rows meet at 0, where the simplex would stall if they were not set a little apart.
	var limits []float64
	for i := range rows {
		limits = append(limits, 1e-9*(1+float64(i)/7))
	}
	rows = append(append(rows, m.bottlenecks...), all)
	limits = append(append(limits, slices.Repeat([]float64{1}, len(m.bottlenecks))...), 2)

	loads, err := simplex.Maximize(all, rows, limits)
	sum := 0.0
	for i, load := range loads {
		mix, sum = append(mix, asymptotic.Pattern{Counts: m.columns[i], Share: load}), sum+load
	}
	if err != nil || sum < 0.01 {
		return nil, 0
	}
	return likeliest(mix, n), sum - 1
}

// leastWorth is the share of the figure that a pattern must gain to be kept.
const leastWorth = 1e-3

// Prune drops the patterns that gain under 0.1%, the rarest first, and refits the others.
func (p Problem) Prune(ctx context.Context, d Design, e Effort) (Design, error) {
	link := asymptotic.NewLink(p.Scenario, d.Powers, e.Detail)
	e.Closed = true
	d, err := p.improve(ctx, link, d, e)
	for i := len(d.Mix) - 1; i >= 0 && len(d.Mix) > 1 && err == nil; i-- {
		without := Design{Powers: d.Powers, Mix: likeliest(slices.Delete(slices.Clone(d.Mix), i, i+1), len(d.Mix))}
		if without, err = p.improve(ctx, link, without, e); err == nil && without.Figure > (1-leastWorth)*d.Figure {
			d, i = without, len(without.Mix)
		}
	}
	return d, err
}
