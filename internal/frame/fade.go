package frame

import "math"

// FadeSeries holds the coefficients of 2·atanh(z)/z in z², highest first.
var FadeSeries = [...]float32{2. / 9, 2. / 7, 2. / 5, 2. / 3, 2}

// RootHalf is the bits of √½ as a float32.
const RootHalf = 0x3f3504f3

// Fade returns the unit exponential −log u for u = (word/2 + ½)/2³¹, to a relative
// error of 1e-6 even in the deepest fades. It is in float32 so that the vector
// kernels, which repeat it operation for operation, can do sixteen at once.
func Fade(word uint32) float32 {
	// u is (1+f)·2^exponent, with 1+f between √½ and √2.
	bits := math.Float32bits(float32(int32(word>>1)) + 0.5)
	shift := int32(bits-RootHalf) >> 23
	f := math.Float32bits(math.Float32frombits(bits-uint32(shift)<<23) - 1)
	// Near u = 1, the rounding of u would leave nothing of f.
	if exact := math.Float32bits((float32(int32(word>>1|1<<31)) + 0.5) * 0x1p-31); shift == 31 {
		f = exact
	}
	z := math.Float32frombits(f) / (math.Float32frombits(f) + 2)
	square, c := float32(z*z), &FadeSeries
	series := float32((float32((float32((float32(c[0]*square)+c[1])*square)+c[2])*square)+c[3])*square) + c[4]
	return float32(float32(31-shift)*math.Ln2) - float32(series*z)
}
