package receiver

import (
	"math"
	"sort"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// Threshold returns the least linear SINR at which the error rate of a curve is at
// most u, which lies between 0 and 1.
func Threshold(curve model.ErrorCurve, u float64) float64 {
	i := sort.Search(len(curve), func(i int) bool { return curve[i][1] <= u })
	decibels := curve[min(i, len(curve)-1)][0]
	if i > 0 && i < len(curve) && curve[i][1] > 0 {
		before, logRate := curve[i-1], numeric.Log(curve[i][1])
		if back, whole := numeric.Log(u)-logRate, numeric.Log(before[1])-logRate; whole > 0 {
			decibels -= float64((decibels - before[0]) * (back / whole))
		}
	}
	return numeric.Exp(float64(decibels * (math.Ln10 / 10)))
}
