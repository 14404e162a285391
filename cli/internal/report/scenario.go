package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/internal/numeric"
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
		if i == 0 || setting.Name == "error-curve" {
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

// decibels writes powers in dB, without the unit.
func decibels(powers []float64) []string {
	items := make([]string, len(powers))
	for i, power := range powers {
		items[i] = notation.Decimal(math.Round(1000*math.Log10(power))/100 + 0) // adding 0 turns −0 into 0
	}
	return items
}

// withDecibels writes powers both ways: "10, 1 (10 dB, 0 dB)".
func withDecibels(powers []float64) string {
	return fmt.Sprintf("%s (%s dB)", short(powers...), strings.Join(decibels(powers), " dB, "))
}

// mix writes the degrees, codes or patterns.
func mix(s model.Scenario) string { return Settings(s)[0].Value }

// describe returns the lines at the top of a table.
func describe(s model.Scenario) []string {
	powers, delta, rest := "powers\t"+withDecibels(s.Powers), "Δ\t"+short(s.Delta...), "receiver\t"+receiver(s)
	switch {
	case len(s.Patterns) > 0:
		return append(titled("patterns", patternLines(s)), powers, rest)
	case len(s.Codes) > 0:
		return []string{"codes\t" + describeCodes(s), powers, delta, rest}
	}
	var terms []string
	for _, choice := range s.Mix() {
		terms = append(terms, model.Degrees{choice.Code.N(): notation.Round(choice.Share, 6)}.String())
	}
	return []string{"Λ(x)\t" + strings.Join(terms, " + ") + " (node perspective: shares of users)", powers, delta, rest}
}

// titled puts lines in a second column, with a title beside the first.
func titled(title string, lines []string) (rows []string) {
	for _, line := range lines {
		rows, title = append(rows, title+"\t"+line), ""
	}
	return rows
}

// isRandom reports whether a key of Codes is the length of a random code.
func isRandom(code model.Code) bool { return code != "" && !strings.Contains(string(code), "/") }

func describeCodes(s model.Scenario) string {
	var terms []string
	note := ""
	for term := range strings.SplitSeq(s.Codes.String(), ",") {
		code, _, _ := strings.Cut(term, ":")
		term = code + ": " + short(s.Codes[model.Code(code)])
		if s.Segments > 0 && isRandom(model.Code(code)) {
			term, note = "length "+term, " (random codes of "+notation.Plural(s.Segments, "segment")+")"
		}
		terms = append(terms, term)
	}
	return strings.Join(terms, ", ") + note
}

// patternLines says what each share of the users sends.
func patternLines(s model.Scenario) (lines []string) {
	for _, pattern := range s.Patterns.Sorted() {
		lines = append(lines, fmt.Sprintf("%s%% send %s (%s)", short(100*s.Patterns[pattern]), replicas(pattern, s.Powers), pattern))
	}
	return lines
}

// replicas words a pattern, strongest power first: "one replica at 6 and one at 1".
func replicas(pattern model.Pattern, powers []float64) string {
	var parts []string
	counts := pattern.Counts()
	for _, i := range numeric.Descending(powers) {
		switch count := counts[i]; {
		case count == 0:
		case parts != nil:
			parts = append(parts, inWords(count)+" at "+short(powers[i]))
		case count == 1:
			parts = append(parts, "one replica at "+short(powers[i]))
		default:
			parts = append(parts, inWords(count)+" replicas at "+short(powers[i]))
		}
	}
	if last := len(parts) - 1; last > 0 {
		return strings.Join(parts[:last], ", ") + " and " + parts[last]
	}
	return parts[0]
}

func inWords(count int) string {
	if words := strings.Fields("no one two three four five six seven eight nine ten eleven twelve"); count < len(words) {
		return words[count]
	}
	return strconv.Itoa(count)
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
