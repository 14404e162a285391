package frame

import "math"

const (
	// SketchError bounds the relative error of [Piecewise.Sketch].
	SketchError = 5e-5
	// A sketch has a chord for each run of 1<<chordBits words.
	chordBits = 22
)

// chord is a straight line through a run of words. Its base is 0 where none is near enough.
type chord struct{ base, slope float32 }

// Sketch replaces each word by the bits of a float32 near its value. It is several times
// faster than At, for a back end that needs the very value only near a tie.
func (p *Piecewise) Sketch(words []uint32) {
	for i, word := range words {
		c := p.chords[word>>chordBits]
		value := c.base + c.slope*float32(int32(word%(1<<chordBits)))
		if math.Float32bits(c.base) == 0 {
			value = float32(p.At(word))
		}
		words[i] = math.Float32bits(value)
	}
}

// setChords checks each chord at the ends of the lines that it spans, where it is furthest from them.
func (p *Piecewise) setChords() {
	for i := range p.chords {
		first := uint32(i) << chordBits
		start, end := p.At(first), p.At(first+(1<<chordBits-1))
		p.chords[i] = chord{float32(start), float32((end - start) / (1<<chordBits - 1))}
	}
	for _, line := range p.Lines {
		for _, word := range []uint32{line.First, line.Last} {
			c := &p.chords[word>>chordBits]
			value := float64(c.base) + float64(c.slope)*float64(word%(1<<chordBits))
			// A chord that falls steeply would also lose its precision to rounding.
			if math.Abs(value/p.At(word)-1) > 0.9*SketchError || value < float64(c.base)/2 {
				*c = chord{}
			}
		}
	}
}
