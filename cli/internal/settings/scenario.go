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
	inherited := sc.Powers
	if s.Has("degrees") || s.Has("codes") || s.Has("patterns") {
		sc.Degrees, sc.Codes = nil, nil
	}
	for _, field := range model.Fields() {
		Read(s, field.Name, func(text string) (model.Scenario, error) {
			changed := sc
			err := field.Parse(&changed, text)
			return changed, err
		}, &sc)
	}
	s.Notice("degrees", notation.PerspectiveNotice(s.Text("degrees")))
	if len(sc.Patterns) == 0 {
		s.matchShares(&sc, inherited, searched)
	}
	if s.err != nil {
		return sc, s.err
	}
	notices, err := sc.Normalize()
	for _, notice := range notices {
		field, text, _ := strings.Cut(notice, ": ")
		s.Notice(field, text)
	}
	for _, field := range model.Fields() {
		if err == nil && field.Needs != "" && s.Typed(field.Name) && !slices.Contains(sc.Variants(), field.Needs) {
			s.Notice(field.Name, "it has no effect without --"+field.Needs)
		}
	}
	return sc, err
}

// matchShares gives the powers shares where they come with none of their own.
// Inherited are the powers of the scheme.
func (s *Settings) matchShares(sc *model.Scenario, inherited []float64, searched bool) {
	if v, found := s.values[inheritedPowers]; found {
		inherited, _ = notation.Ratios(v.text) // without them, the shares stay in their order
	}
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
