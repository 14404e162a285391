package figure

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/model"
)

// Look is what users may change about a figure. Its errors name their flags.
type Look struct {
	Title string
	// Legend replaces the text of the first entries. An empty one removes its entry.
	Legend []string
	// X and Y hold limits by the name of their panel, or under "" for all panels.
	X, Y map[string]Limits
	Size Size

	NoTheory, NoFloor, NoIntervals bool
}

// Check returns an error if the limits do not suit the axes of f, which need have no series yet.
func (l Look) Check(f Figure) error {
	x := func(p Panel) (string, bool) { return p.XLabel, p.LogX }
	y := func(p Panel) (string, bool) { return p.YLabel, p.LogY }
	return cmp.Or(checkLimits(f, "xlim", l.X, x), checkLimits(f, "ylim", l.Y, y))
}

func checkLimits(f Figure, flag string, all map[string]Limits, axis func(Panel) (label string, log bool)) error {
	var names []string
	for _, panel := range f {
		names = append(names, panel.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if name != "" && !slices.Contains(names, name) {
			return model.InputErrorf(flag, "%.40q is not one of the panels, which are %s; --chart picks others", name, strings.Join(names, " and "))
		}
	}
	var unnamed []string
	for _, panel := range f {
		label, log := axis(panel)
		if _, named := all[panel.Name]; !named {
			unnamed = append(unnamed, label)
		}
		if _, forAll := all[""]; forAll && len(slices.Compact(unnamed)) > 1 {
			return model.InputErrorf(flag, "the panels %s show different quantities; name one, as in --%s %s=LOW,HIGH, or draw only --chart %[3]s",
				strings.Join(names, " and "), flag, panel.Name)
		}
		for _, end := range []*float64{limitsOf(all, panel).Low, limitsOf(all, panel).High} {
			if log && end != nil && *end <= 0 {
				return model.InputErrorf(flag, "the axis of %s is logarithmic, and cannot reach %g; auto leaves an end to the data", panel.Name, *end)
			}
		}
	}
	return nil
}

func limitsOf(all map[string]Limits, panel Panel) Limits {
	if limits, named := all[panel.Name]; named {
		return limits
	}
	return all[""]
}

// apply returns a copy of f with the limits set, and without what is turned off.
func (l Look) apply(f Figure) Figure {
	f = slices.Clone(f)
	for i := range f {
		panel := &f[i]
		panel.XLimits, panel.YLimits = cmp.Or(limitsOf(l.X, *panel), panel.XLimits), cmp.Or(limitsOf(l.Y, *panel), panel.YLimits)
		panel.Series = slices.DeleteFunc(slices.Clone(panel.Series), func(s Series) bool {
			return l.NoTheory && s.Role == Theory || l.NoFloor && s.Role == Floor
		})
		if l.NoIntervals {
			for j := range panel.Series {
				panel.Series[j].Low, panel.Series[j].High = nil, nil
			}
		}
	}
	return f
}

// Entries returns the number of entries in the legend of f, before any is removed by Legend.
func (l Look) Entries(f Figure) int { return len(l.apply(f).entries()) }

func (l Look) entries(f Figure) []Series {
	entries := f.entries()
	for i := range min(len(entries), len(l.Legend)) {
		entries[i].Label = l.Legend[i]
	}
	return slices.DeleteFunc(entries, func(s Series) bool { return s.Label == "" })
}
