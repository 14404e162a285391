package evolve

import (
	"math"

	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// link is what a search has to know of the receiver and the channel: which powers are
// worth sending at, and whether anything but a collision can lose a replica.
type link struct {
	// A replica may decode from leastSINR up, and is sure to from sureSINR up. Margin is included.
	leastSINR, sureSINR float64
	// The channel multiplies a power by something between these.
	leastGain, mostGain float64
	noise               float64
}

func linkOf(s model.Scenario) link {
	k := link{s.EffectiveBeta(), s.EffectiveBeta(), 1, 1, s.Noise}
	if curve := s.SINRCurve(); len(curve) > 0 {
		first, last := 0, len(curve)-1
		for first < last && curve[first+1][1] == 1 {
			first++
		}
		for last > first && curve[last-1][1] == 0 {
			last--
		}
		k.leastSINR, k.sureSINR = fromDecibels(curve[first][0]+s.Margin), fromDecibels(curve[last][0]+s.Margin)
	}
	if s.PathLoss > 0 {
		k.leastGain = s.MinGain
	}
	if s.Spread.Kind == model.Uniform {
		k.mostGain = fromDecibels(s.Spread.DB)
	}
	if s.Fading == model.Rayleigh || s.Spread.Kind == model.Lognormal && s.Spread.DB > 0 {
		k.leastGain, k.mostGain = 0, math.Inf(1)
	}
	return k
}

func fromDecibels(dB float64) float64 { return numeric.Exp(dB * (math.Ln10 / 10)) }

// tie forgives rounding, as the receiver does.
const tie = 1 + 1e-10

// mostNoise returns the noise beyond which a replica never decodes.
func (k link) mostNoise(power float64) float64 { return power * k.mostGain / k.leastSINR }

// mayDecode reports whether a replica that is alone in its slot has any chance.
func (k link) mayDecode(power float64) bool { return k.noise <= k.mostNoise(power)*tie }

// mustDecode reports whether a replica that arrives alone in its slot always decodes.
func (k link) mustDecode(power float64) bool { return k.noise*k.sureSINR <= power*k.leastGain*tie }

// sharp reports whether the powers alone decide which replicas of a slot decode.
func (k link) sharp() bool { return k.leastSINR == k.sureSINR && k.leastGain == k.mostGain }
