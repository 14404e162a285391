package settings

import (
	"cmp"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/numeric"
	"github.com/irsapc/irsapc/model"
)

// Scheme returns the name of the scheme to start from.
func (s *Settings) Scheme() string {
	return cmp.Or(strings.NewReplacer("_", "-", " ", "-").Replace(s.Word("scheme")), "irsa")
}

// Scenario returns the scheme with the file's values and then the flags applied,
// normalised and valid. Searched tells that the shares of the levels are about to
// be searched, so that none need be given.
func (s *Settings) Scenario(searched bool) (model.Scenario, error) {
	sc, err := model.Scheme(s.Scheme())
	if err != nil {
		return sc, err
	}
	s.readAccess(&sc)
	s.readLevels(&sc, searched)
	Read(s, "beta", notation.Ratio, &sc.Beta)
	Read(s, "margin", notation.Decibels, &sc.Margin)
	Read(s, "noise", notation.Ratio, &sc.Noise)
	Read(s, "path-loss", notation.Number, &sc.PathLoss)
	Read(s, "min-gain", notation.Ratio, &sc.MinGain)
	Read(s, "slots", Int, &sc.Slots)
	Read(s, "max-iterations", Int, &sc.MaxIterations)
	readWord(s, "capture", &sc.Capture)
	readWord(s, "placement", &sc.Placement)
	readWord(s, "fading", &sc.Fading)
	readWord(s, "arrivals", &sc.Arrivals)
	readWord(s, "power-per", &sc.PowerPer)
	if s.err != nil {
		return sc, s.err
	}
	notices, err := sc.Normalize()
	for _, notice := range notices {
		field, text, _ := strings.Cut(notice, ": ")
		s.Notice(field, text)
	}
	for _, name := range []string{"min-gain", "placement"} {
		if err == nil && s.Typed(name) && sc.PathLoss == 0 {
			s.Notice(name, "it has no effect without --path-loss")
		}
	}
	return sc, err
}

func readWord[T ~string](s *Settings, name string, into *T) {
	if s.Has(name) {
		*into = T(s.Word(name))
	}
}

func (s *Settings) readAccess(sc *model.Scenario) {
	if s.Has("degrees") || s.Has("codes") {
		sc.Degrees, sc.Codes = nil, nil
	}
	Read(s, "degrees", model.ParseDegrees, &sc.Degrees)
	Read(s, "codes", model.ParseCodes, &sc.Codes)
	s.Notice("degrees", notation.PerspectiveNotice(s.Text("degrees")))
}

func (s *Settings) readLevels(sc *model.Scenario, searched bool) {
	inherited := sc.Powers
	if v, found := s.values[inheritedPowers]; found {
		inherited, _ = notation.Ratios(v.text) // without them, the shares stay in their order
	}
	Read(s, "powers", notation.Ratios, &sc.Powers)
	Read(s, "delta", notation.Shares, &sc.Delta)
	n := len(sc.Powers)
	switch ownShares := s.Typed("delta") || s.Has("delta") && !s.Typed("powers"); {
	case s.err != nil:
	case ownShares && s.Has("levels") && !s.Typed("powers") && len(sc.Delta) != n: // the search will set the powers
		sc.Powers = nil
		for i := range sc.Delta {
			sc.Powers = append(sc.Powers, float64(len(sc.Delta)-i))
		}
	case ownShares:
	case len(sc.Delta) != n:
		if sc.Delta = slices.Repeat([]float64{1 / float64(n)}, n); !searched && n > 1 && n <= model.MaxLevels {
			s.Notice("powers", "no --delta is given, so the levels get equal shares")
		}
	case len(inherited) == n: // new powers take over the shares of the old, strongest to strongest
		shares, from, to := slices.Clone(sc.Delta), numeric.Descending(inherited), numeric.Descending(sc.Powers)
		for i := range n {
			sc.Delta[to[i]] = shares[from[i]]
		}
	}
}
