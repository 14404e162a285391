package numeric

import (
	"math"
	"slices"
)

// Spline is Akima's cubic through some points, which follows a smooth curve closely and
// does not ring at a jump. It goes on straight beyond its ends. Gonum's is flat there,
// and rounds differently from one processor to the next.
type Spline struct{ xs, ys, slopes []float64 }

// Add appends a point, to the right of all the others.
func (s *Spline) Add(x, y float64) { s.xs, s.ys, s.slopes = append(s.xs, x), append(s.ys, y), nil }

// Len returns the number of points.
func (s *Spline) Len() int { return len(s.xs) }

// At returns the value at x. The spline needs at least two points.
func (s *Spline) At(x float64) float64 {
	if s.slopes == nil {
		s.fit()
	}
	i, _ := slices.BinarySearch(s.xs, x)
	if i == 0 || i == len(s.xs) {
		end := max(i-1, 0)
		return s.ys[end] + float64(s.slopes[end]*(x-s.xs[end]))
	}
	width, chord := s.xs[i]-s.xs[i-1], s.chord(i-1)
	t := (x - s.xs[i-1]) / width
	bend := float64((1-t)*(s.slopes[i-1]-chord)) + float64(t*(chord-s.slopes[i]))
	return s.ys[i-1] + float64(t*width*(chord+float64((1-t)*bend)))
}

// chord returns the slope from point i to the next, or that of the nearest such pair.
func (s *Spline) chord(i int) float64 {
	i = min(max(i, 0), len(s.xs)-2)
	return (s.ys[i+1] - s.ys[i]) / (s.xs[i+1] - s.xs[i])
}

// fit takes the slope of the parabola through each point and its neighbours. Where the
// curve bends far more on one side, as beside a jump, it leans to the other side's chord.
func (s *Spline) fit() {
	last := len(s.xs) - 1
	s.slopes = make([]float64, len(s.xs))
	s.slopes[0], s.slopes[last] = s.chord(0), s.chord(last)
	for i := 1; i < last; i++ {
		left, right := s.chord(i-1), s.chord(i)
		leftBend, rightBend := math.Abs(left-s.chord(i-2)), math.Abs(s.chord(i+1)-right)
		ofLeft, ofRight := s.xs[i+1]-s.xs[i], s.xs[i]-s.xs[i-1]
		if i > 1 && i < last-1 && max(leftBend, rightBend) > 8*min(leftBend, rightBend) && math.Abs(left-right) > 8*min(leftBend, rightBend) {
			ofLeft, ofRight = rightBend, leftBend
		}
		s.slopes[i] = (float64(ofLeft*left) + float64(ofRight*right)) / (ofLeft + ofRight)
	}
}
