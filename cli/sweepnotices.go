package cli

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/irsapc/irsapc/internal/notation"
)

// caseNotices gives each notice once, however many cases draw it with other numbers.
type caseNotices struct {
	cases int
	// said holds those that the command line drew by itself.
	said    map[string]bool
	pending []caseNotice
}

type caseNotice struct {
	text, label string
	// labels has the cases that drew it, and texts its wordings.
	labels, texts map[string]bool
}

var numbers = regexp.MustCompile(`-?\d[\d.,e-]*`)

// wording returns what notices about the same thing have in common.
func wording(text string) string { return numbers.ReplaceAllString(text, "") }

// collector returns the function that takes the notices of one case.
func (n *caseNotices) collector(label string) func(string) {
	return func(text string) {
		if n.said[text] {
			return
		}
		i := slices.IndexFunc(n.pending, func(other caseNotice) bool { return wording(other.text) == wording(text) })
		if i < 0 {
			i, n.pending = len(n.pending), append(n.pending, caseNotice{text, label, map[string]bool{}, map[string]bool{}})
		}
		n.pending[i].labels[label], n.pending[i].texts[text] = true, true
	}
}

func (n *caseNotices) flush(notify func(string)) {
	for _, notice := range n.pending {
		switch others := len(notice.labels) - 1; {
		case others == n.cases-1 && len(notice.texts) == 1:
			notify(notice.text)
		case others == 0:
			notify(fmt.Sprintf("at %s: %s", notice.label, notice.text))
		default:
			notify(fmt.Sprintf("at %s, and likewise in %s: %s", notice.label, notation.Plural(others, "more case"), notice.text))
		}
	}
	n.pending = nil
}
