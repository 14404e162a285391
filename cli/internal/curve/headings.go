package curve

import (
	"regexp"
	"slices"
	"strings"
)

// kind is what a heading says that its column holds.
type kind int

const (
	unknown   kind = iota
	perBit         // Eb/N0
	perHertz       // C/N0
	perSymbol      // the SINR
	packetErrors
	bitErrors
	someErrors // an error rate that does not say of what
)

// vocabulary is tried in order, on a heading in lower case with spaces for its punctuation.
var vocabulary = []struct {
	kind    kind
	pattern *regexp.Regexp
}{
	{perBit, regexp.MustCompile(`\be ?b ?(?:over ?)?n ?[0o]|snr ?per ?bit`)},
	{perHertz, regexp.MustCompile(`\bc ?n ?[0o]\b|\bdb ?hz`)},
	{perSymbol, regexp.MustCompile(`\be ?s ?(?:over ?)?n ?[0o]|\b(?:si?nr|sni?r|sir|ci?nr)s?(?:db)?\b|\b[cs] [ni]\b|signal to (?:noise|interference)`)},
	{packetErrors, regexp.MustCompile(`\b(?:fer|bler|plr|wer|cwer)\b|(?:^|\b(?:vs|versus|the|db|and|n0|snr|sinr|sim|simulated|measured) )per\b|\bper$|` +
		`(?:packet|frame|block|word|burst) ?(?:loss|(?:error|err) ?(?:rat|prob|$))`)},
	{bitErrors, regexp.MustCompile(`\b[bs]er\b|\bp ?b\b|(?:bit|symbol) ?err|(?:errors?|rate) per bit`)},
	{someErrors, regexp.MustCompile(`error ?(?:rat|prob)|\bloss\b|\bp ?e\b`)},
}

var (
	punctuation = regexp.MustCompile(`\\(?:text|mathrm)|[^\pL\d]+`)
	// These part BERsim and simBER.
	acronymEnd   = regexp.MustCompile(`([A-Z]{3})([a-z])`)
	acronymStart = regexp.MustCompile(`([a-z])([A-Z]{3})`)
	// A unit or a further word belongs to the heading before it.
	headingTail = regexp.MustCompile(`(?i)\s+(\([^()]*\)|\[[^\[\]]*\]|(?:in )?db\b|%|errors?\b|rate\b|ratio\b|loss\b)`)
	linearUnit  = regexp.MustCompile(`\blin(?:ear)?\b`)
	unitOnly    = regexp.MustCompile(`(?i)^(?:[(\[].*[)\]]|db|%|-|)$`)
)

// words returns text in lower case, with spaces between its words. In capitals, PER is no preposition.
func words(text string) string {
	text = punctuation.ReplaceAllString(strings.ReplaceAll(text, "₀", "0"), " ")
	text = acronymStart.ReplaceAllString(acronymEnd.ReplaceAllString(text, "$1 $2"), "$1 $2")
	text = strings.NewReplacer(" PER BIT", " per bit", " PER ", " FER ").Replace(" " + text + " ")
	return strings.Join(strings.Fields(strings.ToLower(text)), " ")
}

// kinds returns all that text names.
func kinds(text string) (named []kind) {
	text = words(text)
	for _, entry := range vocabulary {
		if entry.pattern.MatchString(text) {
			named = append(named, entry.kind)
		}
	}
	return named
}

// headings returns the name of each column from the nearest line above the rows that
// has them, with the units that stand on a line below it.
func (t table) headings() []string {
	units := make([]string, t.width)
	for i, l := range slices.Backward(t.preamble) {
		cells := t.headingCells(l)
		switch {
		case cells == nil || isData(cells):
		case !slices.ContainsFunc(cells, func(cell string) bool { return !unitOnly.MatchString(cell) }):
			units = cells
		case slices.ContainsFunc(cells, func(cell string) bool { return kinds(cell) != nil }) || !l.comment && i == len(t.preamble)-1:
			for j := range cells {
				cells[j] = strings.TrimSpace(cells[j] + " " + units[j])
			}
			return cells
		}
	}
	return units
}

// headingCells splits a line into a cell for each column, or returns nil.
func (t table) headingCells(l line) []string {
	if t.separator.aligned && len(l.cells) > 1 && len(l.cells) >= t.width {
		return slices.Clone(l.cells[:t.width])
	}
	if t.separator.aligned && len(l.cells) > 1 && kinds(l.text) == nil { // units, which not every column has
		return append(slices.Clone(l.cells), make([]string, t.width-len(l.cells))...)
	}
	const glue = "\u00a0"
	glued := headingTail.ReplaceAllString(l.text, glue+"$1")
	for _, s := range append([]separator{wideGap}, separators...) {
		for _, text := range []string{l.text, glued} {
			if cells := s.split(text); len(cells) == t.width {
				for i, cell := range cells {
					cells[i] = strings.ReplaceAll(cell, glue, " ")
				}
				return cells
			}
		}
	}
	return nil
}

// mentioned returns which of two kinds the preamble names, on the nearest line that names either.
func (t table) mentioned(a, b kind) kind {
	for _, l := range slices.Backward(t.preamble) {
		switch named := kinds(l.text); {
		case slices.Contains(named, a) && slices.Contains(named, b):
			return unknown
		case slices.Contains(named, a):
			return a
		case slices.Contains(named, b):
			return b
		}
	}
	return unknown
}
