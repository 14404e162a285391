package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

// Setting is a flag with its value.
type Setting struct{ Name, Value string }

// Settings returns the flags that give exactly s. The first has its degrees, codes or patterns.
func Settings(s model.Scenario) (settings []Setting) {
	for _, field := range model.Fields() {
		switch setting := (Setting{field.Name, field.Text(s)}); {
		case setting.Value == "":
		case setting.Name == "patterns":
			settings = slices.Insert(settings, 0, setting)
		default:
			settings = append(settings, setting)
		}
	}
	return settings
}

// flags writes a design for the command line, with what differs from the defaults.
func flags(s model.Scenario) string {
	base, _ := model.Scheme("irsa") // a known name
	defaults, words := Settings(base), []string{}
	for i, setting := range Settings(s) {
		if i == 0 {
			setting.Value = `"` + setting.Value + `"`
		}
		if setting.Name == "powers" || setting.Name == "delta" || !slices.Contains(defaults, setting) {
			words = append(words, "--"+setting.Name, setting.Value)
		}
	}
	return strings.Join(words, " ")
}

// short writes numbers for reading, rather than for pasting.
func short(values ...float64) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = notation.Decimal(notation.Round(v, 6))
	}
	return strings.Join(items, ", ")
}

// mix writes the degrees, codes or patterns.
func mix(s model.Scenario) string { return Settings(s)[0].Value }

// describe returns the lines at the top of a table.
func describe(s model.Scenario) []string {
	var terms []string
	title, joint := "Λ(x)", " + "
	for _, choice := range s.Mix() {
		term := model.Degrees{choice.Code.N(): notation.Round(choice.Share, 6)}.String()
		if len(s.Codes) > 0 {
			title, joint, term = "codes", ", ", string(choice.Code)+": "+short(choice.Share)
		}
		terms = append(terms, term)
	}
	return []string{
		title + "\t" + strings.Join(terms, joint),
		"powers\t" + short(s.Powers...),
		"Δ\t" + short(s.Delta...),
		"receiver\t" + receiver(s),
	}
}

// receiver describes the capture rule, the channel and the variants in use.
func receiver(s model.Scenario) string {
	var parts []string
	for _, field := range model.Fields() {
		if part := field.Describe(s); part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ", ")
}

func cost(s model.Scenario) string {
	return fmt.Sprintf("cost\trate %s, average power %s", short(s.Rate()), short(s.AvgPower()))
}
