package asymptotic

import (
	"slices"

	"github.com/irsapc/irsapc/internal/numeric"
)

// Bottleneck is a fixed point that limits the load of a design, or nearly does, with how
// its load answers to a change in the users.
type Bottleneck struct {
	Load float64
	link *Link
	fail []float64
	// The logarithm of the load falls by live·Δ(response) + loss·Δ(loss) + sent·Δ(replicas
	// sent on each level), where these are the changes of the user's side at fail.
	live, sent []float64
	loss       float64
	scratch    []float64
}

// Harm returns by how much the logarithm of the load falls for each share of users that is
// added with a pattern, on top of those there are.
func (b *Bottleneck) Harm(counts []int) float64 {
	harm, levels := 0.0, b.link.Levels
	for class, share := range b.link.Classes {
		clear(b.scratch)
		loss := Pattern{counts, share}.Add(b.fail[class*levels:][:levels], b.scratch)
		harm += numeric.Dot(b.live[class*levels:][:levels], b.scratch) + float64(b.loss*loss)
	}
	for level, count := range counts {
		harm += float64(b.sent[level] * float64(count))
	}
	return harm
}

// Path is a traced curve, which can tell how its points answer to a change in the users.
type Path struct {
	*Curve
	tracer *tracer
}

// Trace is CurveAbove, as a Path.
func (l *Link) Trace(senders Senders, loss float64) Path {
	t := newTracer(l, senders)
	return Path{t.trace(loss), t}
}

// Bottlenecks returns the fixed points up to a load that lose more than so much, which may be
// 0, and those that lose just that.
func (c Path) Bottlenecks(loss, load float64) (bottlenecks []Bottleneck) {
	t := c.tracer
	add := func(x float64, holdLoss bool) {
		if p, s, settled := t.solve(x, t.nearest(x).state); settled && p.Load <= load {
			if b, found := t.linearize(p, s, holdLoss); found {
				bottlenecks = append(bottlenecks, b)
			}
		}
	}
	for i, p := range c.Points {
		if p.Loss <= loss {
			continue
		}
		// The load hardly changes below X = 0.001, where rounding would spoil the slopes.
		if p.Load <= load && (i == len(c.Points)-1 || c.Points[i+1].X > 1e-3) {
			add(p.X, false)
		}
		if i > 0 && loss > 0 && c.Points[i-1].Loss <= loss {
			add(numeric.Bisect(func(x float64) bool { return c.at(x).Loss <= loss }, c.Points[i-1].X, p.X), true)
		}
	}
	return bottlenecks
}

// linearize differentiates the equations of a fixed point: live = load·response, and either
// X or the loss stays as it is. The unknowns are the live replicas over X, and log load.
func (v *solver) linearize(p Point, s state, holdLoss bool) (b Bottleneck, found bool) {
	const nudge = 1e-5
	kinds, levels := len(v.unit), v.link.Levels
	_, loss := v.step(p.Load, p.X, s)
	response := slices.Clone(v.response)
	b = Bottleneck{Load: p.Load, link: v.link, fail: slices.Clone(v.fail), sent: make([]float64, levels), scratch: make([]float64, levels)}
	// change returns how the equations have moved in the last step, for each unit of the nudge.
	change := func(_, newLoss float64) []float64 {
		moved := make([]float64, kinds+1)
		for i, before := range response {
			moved[i] = (v.response[i] - before) * p.Load / p.X / nudge
		}
		if holdLoss {
			moved[kinds] = (newLoss/loss - 1) / nudge
		}
		return moved
	}
	columns := make([][]float64, kinds+1)
	for kind := range kinds {
		nudged := slices.Clone(s)
		nudged[kind] = max(nudged[kind], 0) + nudge
		columns[kind] = change(v.step(p.Load, p.X, nudged))
		if columns[kind][kind]--; !holdLoss {
			columns[kind][kinds] = 1
		}
	}
	columns[kinds] = append(slices.Clone(s.shares()), 0)
	bySent, unit := make([][]float64, levels), v.unit
	for level := 0; level < levels && v.link.residue; level++ {
		v.unit = slices.Clone(unit)
		sent := 0.0
		for class, share := range v.link.Classes {
			v.unit[class*levels+level] += float64(nudge * share)
			sent += unit[class*levels+level]
		}
		bySent[level] = change(v.step(p.Load, p.X, s))
		addScaled(columns[kinds], bySent[level], sent)
	}
	v.unit = unit

	// The adjoint weighs the equations so that all unknowns but the load drop out.
	last := make([]float64, kinds+1)
	last[kinds] = 1
	adjoint, found := numeric.Solve(columns, last)
	if !found {
		return b, false
	}
	for _, weight := range adjoint[:kinds] {
		b.live = append(b.live, weight*p.Load/p.X)
	}
	if holdLoss {
		b.loss = adjoint[kinds] / loss
	}
	for level, moved := range bySent {
		if moved != nil {
			b.sent[level] = numeric.Dot(adjoint, moved)
		}
	}
	return b, true
}
