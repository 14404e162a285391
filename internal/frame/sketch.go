package frame

import "math"

const (
	// SketchError bounds the relative error of [Sketch.Draw].
	SketchError = 5e-5
	// A sketch has a chord for each run of 1<<chordBits words.
	chordBits = 22
)

// Sketch is a rough copy of a table of quantiles. It is several times faster than the
// table, for a back end that needs the very value only near a tie.
type Sketch struct {
	chords [1 << (32 - chordBits)]chord
	exact  func(word uint32) float64
}

// chord is a straight line through a run of words. Its base is 0 where none is near enough.
type chord struct{ base, slope float32 }

// Draw replaces each word by the bits of a float32 near its value.
func (s *Sketch) Draw(words []uint32) {
	for i, word := range words {
		c := s.chords[word>>chordBits]
		value := c.base + c.slope*float32(int32(word%(1<<chordBits)))
		if math.Float32bits(c.base) == 0 {
			value = float32(s.exact(word))
		}
		words[i] = math.Float32bits(value)
	}
}

// newSketch returns all chords. The caller checks each where it is furthest from the values.
func newSketch(exact func(word uint32) float64) *Sketch {
	s := &Sketch{exact: exact}
	for i := range s.chords {
		first := uint32(i) << chordBits
		start, end := exact(first), exact(first+(1<<chordBits-1))
		s.chords[i] = chord{float32(start), float32((end - start) / (1<<chordBits - 1))}
	}
	return s
}

// check gives up the chord of a word unless it is near enough there.
func (s *Sketch) check(word uint32) {
	c := &s.chords[word>>chordBits]
	value := float64(c.base) + float64(c.slope)*float64(word%(1<<chordBits))
	// A chord that falls steeply would also lose its precision to rounding.
	if math.Abs(value/s.exact(word)-1) > 0.9*SketchError || value < float64(c.base)/2 {
		*c = chord{}
	}
}

// sketchLines checks the chords at the ends of the lines that they span.
func (p *Piecewise) sketchLines() *Sketch {
	s := newSketch(p.At)
	for _, line := range p.Lines {
		s.check(line.First)
		s.check(line.Last)
	}
	return s
}

// SketchGains sketches the gains of path loss, which are at most 1. They are a smooth
// power, furthest from a chord in its middle, but for the kink where they leave 1.
func (q *Quantiles) SketchGains() *Sketch {
	s := newSketch(func(word uint32) float64 { return min(q.At(word), 1) })
	for i, c := range s.chords {
		if s.check(uint32(i)<<chordBits + 1<<(chordBits-1)); c.base == 1 && c.slope != 0 {
			s.chords[i] = chord{}
		}
	}
	return s
}
