package frame

import (
	"math"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

const (
	pieceBits  = 6
	pieceShift = 52 - pieceBits
	// firstPiece is the number, as the top bits of a float64, of the piece at 1.
	firstPiece = 1023 << pieceBits
	// pieces cover the 33 octaves of 2·word + 1.
	pieces = 33 << pieceBits
)

// logScale returns the bits of 2·word + 1 as a float64. The top ones number a piece.
func logScale(word uint32) uint64 { return math.Float64bits(float64(2*int64(word) + 1)) }

// Quantiles turns a random word into a value of a continuous distribution, several
// times faster than a power would. It holds cubics, 64 for each octave of the
// uniform number. Gains are right to 1e-8 of their value at α = 3, and 1e-5 at α = 20.
type Quantiles [pieces][4]float64

// At returns the value for the uniform number (word + ½)/2³².
func (q *Quantiles) At(word uint32) float64 {
	bits := logScale(word)
	c, t := &q[bits>>pieceShift-firstPiece], float64(int64(bits&(1<<pieceShift-1)-1<<pieceShift))
	return float64((float64((float64(c[3]*t)+c[2])*t)+c[1])*t) + c[0]
}

// tabulate fits each piece through four points near Chebyshev's. Its variable runs from −2⁴⁶ up to 0.
func tabulate(quantile func(uniform float64) float64) *Quantiles {
	q, nodes := new(Quantiles), [4]float64{-10 << (pieceShift - 8), -79 << (pieceShift - 8), -177 << (pieceShift - 8), -246 << (pieceShift - 8)}
	for i := range q {
		c := &q[i]
		for j, t := range nodes {
			c[j] = quantile(math.Float64frombits(uint64(firstPiece+i+1)<<pieceShift-uint64(-t)) * 0x1p-33)
		}
		for order := 1; order < 4; order++ { // Newton's divided differences
			for j := 3; j >= order; j-- {
				c[j] = (c[j] - c[j-1]) / (nodes[j] - nodes[j-order])
			}
		}
		for order := 2; order >= 0; order-- { // from there to powers of t
			for j := order; j < 3; j++ {
				c[j] -= float64(nodes[order] * c[j+1])
			}
		}
	}
	return q
}

var gainTables memo[[2]float64, *Quantiles]

// gains is the least gain times u^−α for users uniform in distance, and times
// u^(−α/2) for users uniform in area.
func gains(s model.Scenario) *Quantiles {
	slope := -s.PathLoss
	if s.Placement == model.Disc {
		slope /= 2
	}
	return gainTables.get([2]float64{s.MinGain, slope}, func() *Quantiles {
		return tabulate(func(u float64) float64 { return s.MinGain * numeric.Exp(slope*numeric.Log(u)) })
	})
}
