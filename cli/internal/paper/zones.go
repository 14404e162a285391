package paper

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/model"
)

// zones draws users around the receiver, and how the approximation moves them.
func zones(l *lab) figure.Figure {
	s := pathLoss(model.Radial)
	rings := s.Zones()
	f := make(figure.Figure, 3)
	for i, title := range []string{"(a) Users", "(b) Zones", "(c) Approximation"} {
		f[i] = figure.Panel{Title: title, XLabel: "x (reference distances)", YLabel: "y (reference distances)", Square: true}
	}
	f[0].Series = []figure.Series{{Label: "user", Hue: 6, Style: figure.Specks}, circle(s.Radius())}
	for i, ring := range rings {
		users := figure.Series{Label: fmt.Sprintf("zone %d: gain %g, δ = %.3f", i+1, ring.Gain, ring.Share), Hue: i, Style: figure.Specks}
		f[1].Series, f[2].Series = append(f[1].Series, users), append(f[2].Series, users)
	}
	random := rand.New(rand.NewPCG(l.options.Seed, 0))
	for range 500 {
		distance := s.Radius() * random.Float64()
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		zone := slices.IndexFunc(rings, func(ring model.Zone) bool { return distance <= ring.Outer })
		f[0].Series[0].Add(distance*cos, distance*sin)
		f[1].Series[zone].Add(distance*cos, distance*sin)
		f[2].Series[zone].Add(rings[zone].Distance*cos, rings[zone].Distance*sin)
	}
	for _, ring := range rings {
		f[1].Series = append(f[1].Series, circle(ring.Outer))
	}
	return f
}

func circle(radius float64) figure.Series {
	s := figure.Series{Label: "border", Hue: -1, Style: figure.Dashed}
	for step := range 121 {
		sin, cos := math.Sincos(2 * math.Pi * float64(step) / 120)
		s.Add(radius*cos, radius*sin)
	}
	return s
}
