package frame

import (
	"encoding/binary"
	"math"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/internal/receiver"
	"github.com/irsapc/irsapc/model"
)

// Piecewise turns a random word into a value of a positive distribution, by straight
// lines through its quantile function. Unlike [Quantiles] it follows the kinks and jumps
// of an error curve. Values are right to about 1e-4, and exact where they are constant.
type Piecewise struct {
	// Guide holds, for each 64th of an octave of 2·word + 1, the first line that it meets.
	Guide [pieces]uint32
	Lines []Line
	// Sketch is for the back ends that can do with less.
	Sketch *Sketch
}

// Line gives the words from First to Last the value Base + Slope·(word − First).
type Line struct {
	First, Last uint32
	Base, Slope float64
}

// At returns the value for the uniform number (word + ½)/2³².
func (p *Piecewise) At(word uint32) float64 {
	i := p.Guide[logScale(word)>>pieceShift-firstPiece]
	for word > p.Lines[i].Last {
		i++
	}
	line := &p.Lines[i]
	return line.Base + float64(line.Slope*float64(word-line.First))
}

// Range returns the least and the greatest value, to within rounding.
func (p *Piecewise) Range() (least, greatest float64) {
	first, last := p.At(0), p.At(math.MaxUint32)
	return min(first, last), max(first, last)
}

// newPiecewise follows a quantile function that never rises or never falls.
func newPiecewise(quantile func(uniform float64) float64) *Piecewise {
	p := new(Piecewise)
	value := func(word uint32) float64 { return quantile((float64(word) + 0.5) * 0x1p-32) }
	first := uint64(0)
	for piece := range p.Guide {
		p.Guide[piece] = uint32(len(p.Lines))
		// The words of the piece are those whose 2·word + 1 lies below the start of the next.
		end := uint64(math.Ceil((math.Float64frombits(uint64(firstPiece+piece+1)<<pieceShift) - 1) / 2))
		if first < end {
			p.follow(value, uint32(first), uint32(end-1))
			first = end
		}
	}
	p.Sketch = p.sketchLines()
	return p
}

// follow adds lines for some words, halving them until one line is near enough.
func (p *Piecewise) follow(value func(uint32) float64, first, last uint32) {
	const widestStep, middleError = 0.02, 3e-5 // both relative
	middle := first + (last-first)/2
	start, end := value(first), value(last)
	line := Line{first, last, start, (end - start) / float64(max(last-first, 1))}
	miss := start + float64(line.Slope*float64(middle-first)) - value(middle)
	if math.Abs(end-start) <= widestStep*start && math.Abs(miss) <= middleError*start {
		p.Lines = append(p.Lines, line)
		return
	}
	p.follow(value, first, middle)
	p.follow(value, middle+1, last)
}

var (
	spreadTables    memo[model.Spread, *Piecewise]
	thresholdTables memo[string, *Piecewise]
)

func spreadGains(spread model.Spread) *Piecewise {
	return spreadTables.get(spread, func() *Piecewise {
		return newPiecewise(func(u float64) float64 {
			if spread.Kind == model.Lognormal {
				u = normalQuantile(u)
			}
			return numeric.Exp(float64(spread.DB * (math.Ln10 / 10) * u))
		})
	})
}

func thresholds(curve model.ErrorCurve) *Piecewise {
	var key []byte
	for _, row := range curve {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(row[0]))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(row[1]))
	}
	return thresholdTables.get(string(key), func() *Piecewise {
		return newPiecewise(func(u float64) float64 { return receiver.Threshold(curve, u) })
	})
}

// normalQuantile inverts the normal distribution to 1e-6, for u from 2⁻³³ to 1 − 2⁻³³.
// It takes Newton's steps on the logarithm of the tail, in arithmetic that rounds alike
// on every processor.
func normalQuantile(u float64) float64 {
	logTail := numeric.Log(min(u, 1-u))
	x := math.Sqrt(-2 * (logTail + math.Ln2)) // the tail beyond x is below e^(−x²/2)/2
	for range 4 {
		// The tail is ½ − density·(x + x³/3 + x⁵/(3·5) + …).
		square, sum := float64(x*x), 0.0
		for term, n := x, 3.0; sum+term != sum; n += 2 {
			sum += term
			term = float64(term * (square / n))
		}
		density := numeric.Exp(float64(-square/2)) / (math.Sqrt2 * math.SqrtPi)
		tail := 0.5 - float64(density*sum)
		x += float64((numeric.Log(tail) - logTail) * (tail / density))
	}
	return math.Copysign(x, u-0.5)
}
