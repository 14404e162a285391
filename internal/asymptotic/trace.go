package asymptotic

import (
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// tracer follows the fixed points where a slot takes more than one number to describe.
//
// Iterating at a given load is slow near a threshold, and misses the unstable points. So it
// holds X, the live replicas in a slot, and iterates on how they split into kinds and on the
// load. It walks X down from a load at which little is decoded, and joins the points by splines.
type tracer struct {
	link    *Link
	senders Senders
	// unit is what is sent at load 1, and rate its sum.
	unit []float64
	rate float64

	// tolerance ends the iteration at a point. Bend is how far a point may lie from where
	// those before it point to, and longest the step in log X near a minimum of the load.
	tolerance, bend, longest float64

	// More load leaves more residue, which pushes the next estimate of the load back down
	// by feedback times as much. It is measured anew whenever a point is slow to settle.
	feedback float64

	live, sent, fail, response []float64
	mixer                      numeric.Anderson
}

// state is the share of each kind among the live replicas, and then the logarithm of the load.
type state []float64

// The range of the walk.
const (
	leastX = 1e-6
	// mostLoad stands for any load that is far beyond a threshold.
	mostLoad = 1e9
)

func newTracer(l *Link, senders Senders) *tracer {
	t := &tracer{link: l, senders: senders, unit: l.Sent(senders), tolerance: 1e-7, bend: 5e-4, longest: 0.04}
	switch {
	case l.coarse:
		t.tolerance, t.bend, t.longest = 1e-4, 0.02, 0.22
	case l.dear:
		t.tolerance, t.bend, t.longest = 2e-5, 8e-3, 0.12
	}
	t.rate = numeric.Sum(t.unit)
	t.live, t.sent, t.fail, t.response = slices.Clone(t.unit), slices.Clone(t.unit), slices.Clone(t.unit), slices.Clone(t.unit)
	return t
}

// step is one iteration from x times shares live replicas. It leaves those of the next, at
// load 1, in response, and returns their sum.
func (t *tracer) step(load, x float64, shares []float64) (edge, loss float64) {
	for i, unit := range t.unit {
		t.live[i], t.sent[i] = x*max(shares[i], 0), load*unit
	}
	t.link.Fail(t.live, t.sent, t.fail)
	loss = t.link.Respond(t.senders, t.fail, t.response)
	return numeric.Sum(t.response), loss
}

// iterate runs plain density evolution at a load, from the share of the replicas that are live.
func (t *tracer) iterate(load, start, enough float64) (edge, loss float64) {
	edge, loss = t.step(load, start*load, t.unit)
	for range 200 {
		before := edge
		if edge, loss = t.step(load, load, t.response); math.Abs(edge-before) <= t.tolerance*edge || edge < enough {
			break
		}
	}
	return edge, loss
}

// top returns a fixed point that is the largest at its load, and loses most users.
func (t *tracer) top() (state, Point) {
	stuck := 0.85 * t.rate
	for load := 2.0; ; load *= 1.5 {
		if edge, loss := t.iterate(load, 1, stuck); edge >= stuck && loss > 0.6 || load > model.MaxLoad {
			s := append(state(slices.Clone(t.response)), numeric.Log(load))
			for i := range t.response {
				s[i] /= max(edge, 1e-300)
			}
			return s, Point{X: max(load*edge, 1e-300), Load: load, Loss: loss}
		}
	}
}

// solve moves a guess to the fixed point with x live replicas, and reports whether it got there.
func (t *tracer) solve(x float64, s state, least float64) (p Point, settled bool) {
	kinds, next := len(t.unit), make(state, len(s))
	t.mixer.Reset()
	for round := range 30 {
		load := numeric.Exp(s[kinds])
		edge, loss := t.step(load, x, s)
		if edge*mostLoad < x && !t.link.residue {
			s[kinds] = numeric.Log(mostLoad)
			return Point{X: x, Load: mostLoad, Loss: loss}, true
		}
		edge = max(edge, x/mostLoad)
		miss, moved := numeric.Log(x/edge)-s[kinds], 0.0
		for i, live := range t.response {
			next[i] = live / edge
			moved += math.Abs(next[i] - s[i])
		}
		if t.link.residue && round%4 == 3 && math.Abs(miss) > 30*t.tolerance {
			const nudge = 0.01
			higher, _ := t.step(load*(1+nudge), x, s)
			t.feedback = max(higher/edge-1, 0) / nudge
			t.mixer.Reset()
		}
		miss = min(max(miss/(1+t.feedback), -1), 1)
		if next[kinds] = s[kinds] + miss; !t.link.residue {
			next[kinds], miss = numeric.Log(x/edge), 0
		}
		p = Point{X: x, Load: numeric.Exp(next[kinds]), Loss: loss}
		// A point far above the least load so far is never reached, and need not be precise.
		tolerance := t.tolerance
		if p.Load > 1.3*least {
			tolerance = 0.01
		}
		if max(math.Abs(miss), moved/4) < tolerance {
			copy(s, next)
			return p, true
		}
		if t.mixer.Mix(s, next); !(math.Abs(s[kinds]-next[kinds]) < 1) || slices.Min(s[:kinds]) < -0.01 {
			t.mixer.Reset()
			copy(s, next)
		}
	}
	copy(s, next)
	return p, false
}

// trace walks down until the loss is below enough, or X is all but 0.
func (t *tracer) trace(enough float64) *Curve {
	const shortest = 0.004
	current, top := t.top()
	points, least, kinds := []Point{top}, top.Load, len(t.unit)
	// The slope is that of the state against log X. At the top, the load grows as X does.
	slope := append(make(state, kinds), 1)
	for step, last := t.longest, top; len(points) < 3 || last.X > leastX && last.Loss >= enough && last.Load < mostLoad; {
		guess := slices.Clone(current)
		addScaled(guess, slope, -step)
		guess[kinds] = min(guess[kinds], numeric.Log(mostLoad))
		next := slices.Clone(guess)
		p, settled := t.solve(last.X*numeric.Exp(-step), next, least)
		// Nearer the least load, the load matters more. The loss always does while it is reached.
		distance := max(numeric.Log(min(p.Load, last.Load)/least), 0)
		bend := math.Abs(next[kinds]-guess[kinds]) / (t.bend + float64(0.3*distance))
		if (bend > 3 || !settled && distance < 0.1) && step > shortest {
			step /= 2.5
			continue
		}
		for i := range slope {
			if slope[i] = (current[i] - next[i]) / step; bend > 3 { // a jump to another branch
				slope[i] = 0
			}
		}
		points, least, current, last = append(points, p), min(least, p.Load), next, p
		step = min(step*min(max(0.9/math.Sqrt(bend), 0.6), 2), t.longestAt(p, slope[kinds]))
	}
	slices.Reverse(points)
	return t.join(points)
}

// longestAt bounds the step, so that it passes over no dip in the load. Dips are about as
// wide as X itself, or as one replica if X is less. Where the load falls with X there is none.
func (t *tracer) longestAt(p Point, slope float64) float64 {
	return min(t.longest*(1+0.7/math.Sqrt(p.X)+float64(3*min(max(slope, 0), 1))), 2.5)
}

// join makes a curve of points that are ordered by X.
func (t *tracer) join(points []Point) *Curve {
	var loads, losses numeric.Spline
	for _, p := range points {
		loads.Add(numeric.Log(p.X), numeric.Log(p.Load))
		losses.Add(numeric.Log(p.X), numeric.Log(max(p.Loss, 1e-300)))
	}
	c := &Curve{Points: points, at: func(x float64) Point {
		return Point{X: x, Load: numeric.Exp(loads.At(numeric.Log(x))), Loss: min(numeric.Exp(max(losses.At(numeric.Log(x)), -700)), 1)}
	}}
	if edge, _ := t.step(0, 0, t.unit); edge == 0 && !t.link.lossy {
		c.origin = points[0].Load
	}
	c.beyond = func(load float64, below bool) float64 {
		start := 1.0
		if below {
			start = 0
		}
		_, loss := t.iterate(load, start, 0)
		return loss
	}
	c.addMinima()
	return c
}
