package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/model"
)

// Setting is a flag with its value.
type Setting struct{ Name, Value string }

// Settings returns the flags that give exactly s.
func Settings(s model.Scenario) []Setting {
	access := Setting{"degrees", s.Degrees.String()}
	if len(s.Codes) > 0 {
		access = Setting{"codes", s.Codes.String()}
	}
	number := notation.Decimal
	return []Setting{
		access, {"powers", notation.List(s.Powers)}, {"delta", notation.List(s.Delta)},
		{"beta", number(s.Beta)}, {"margin", number(s.Margin) + "dB"}, {"noise", number(s.Noise)}, {"capture", string(s.Capture)},
		{"path-loss", number(s.PathLoss)}, {"min-gain", number(s.MinGain)}, {"placement", string(s.Placement)}, {"fading", string(s.Fading)},
		{"slots", strconv.Itoa(s.Slots)}, {"max-iterations", strconv.Itoa(s.MaxIterations)},
		{"arrivals", string(s.Arrivals)}, {"power-per", string(s.PowerPer)},
	}
}

// flags writes a design for the command line, with what differs from the defaults.
func flags(s model.Scenario) string {
	base, _ := model.Scheme("irsa") // a known name
	defaults, words := Settings(base), []string{}
	for i, setting := range Settings(s) {
		if i == 0 {
			setting.Value = `"` + setting.Value + `"`
		}
		if i < 3 || setting != defaults[i] {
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

// mix writes the degrees or codes.
func mix(s model.Scenario) string {
	if len(s.Codes) > 0 {
		return s.Codes.String()
	}
	return s.Degrees.String()
}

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
	parts := []string{"β = " + short(s.Beta)}
	add := func(set bool, format string, args ...any) {
		if set {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(s.Margin > 0, "made %s dB worse", short(s.Margin))
	add(true, "%s capture", s.Capture)
	add(s.Noise == 0, "no noise")
	add(s.Noise > 0, "noise %s", short(s.Noise))
	add(s.PathLoss > 0, "path loss α = %s down to gain %s, %s placement", short(s.PathLoss), short(s.MinGain), s.Placement)
	add(s.Fading == model.Rayleigh, "Rayleigh fading")
	add(s.MaxIterations > 0, "at most %d iterations", s.MaxIterations)
	add(s.Arrivals == model.Poisson, "Poisson arrivals")
	add(s.PowerPer == model.PerUser, "one power per user")
	return strings.Join(parts, ", ")
}

func cost(s model.Scenario) string {
	return fmt.Sprintf("cost\trate %s, average power %s", short(s.Rate()), short(s.AvgPower()))
}
