// Package notation reads numbers, lists and polynomials as people type them
// and as they come out of LaTeX, MATLAB, Python and PDF text.
//
// It checks syntax only. Whether a value makes sense is for package model.
package notation

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// maxText bounds the text of one value, in bytes.
const maxText = 1 << 18

var (
	superscripts = regexp.MustCompile(`[⁰¹²³⁴⁵⁶⁷⁸⁹]+`)
	vulgar       = regexp.MustCompile(`([0-9])([¼-¾⅐-⅞])`)
	latexFrac    = regexp.MustCompile(`\\[tdc]?frac\s*(?:\{([^{}]*)\}|(\d))\s*(?:\{([^{}]*)\}|(\d))`)
	latexText    = regexp.MustCompile(`\\(?:text|mathrm|mathit|mathbf|textrm)\s*\{([^{}]*)\}`)
	tightComma   = regexp.MustCompile(`\d+,\d+`)

	symbols = strings.NewReplacer(
		`\\`, " ", `\left`, "", `\right`, "", `\cdot`, "*", `\times`, "*", `\quad`, " ",
		`\,`, " ", `\;`, " ", `\:`, " ", `\ `, " ", `\!`, "", `\(`, "", `\)`, "", `\[`, "", `\]`, "",
		`\{`, "{", `\}`, "}", `\%`, "%", "{,}", ",", "$", "", "&", "", "~", " ",
		`"`, "", "'", "", "“", "", "”", "", "‘", "", "’", "",
		"−", "-", "–", "-", "‐", "-", "×", "*", "·", "*", "⋅", "*", "∗", "*", "⁄", "/", "∕", "/", "ˆ", "^",
	)
)

// clean reduces text to lower-case characters with single spaces, and drops a
// leading name such as "Λ(x) =" and trailing punctuation.
func clean(text string) (string, error) {
	if len(text) > maxText {
		return "", fmt.Errorf("the value is %d bytes long; the limit is %d", len(text), maxText)
	}
	// NFKC would flatten x² to x2 and 1½ to 11/2, so both are marked first.
	s := superscripts.ReplaceAllString(text, "^$0")
	s = vulgar.ReplaceAllString(s, "$1?$2")
	s = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) { // byte-order marks and zero-width spaces
			return -1
		}
		return r
	}, s)
	s = strings.ToLower(norm.NFKC.String(s))
	s = latexText.ReplaceAllString(s, "$1")
	s = latexFrac.ReplaceAllString(s, "($1$2/$3$4)")
	s = symbols.Replace(s)
	if name, value, found := strings.Cut(s, "="); found && strings.IndexFunc(name, unicode.IsLetter) >= 0 {
		s = value
	}
	s = strings.TrimRight(strings.Join(strings.Fields(s), " "), " ;,.")
	if s == "" {
		return "", errors.New("the value is empty")
	}
	return s, nil
}

// unwrap removes the brackets around a list.
func unwrap(s string) string {
	s = strings.TrimPrefix(strings.TrimPrefix(s, "np."), "array")
	for len(s) >= 2 {
		inner := s[1 : len(s)-1]
		pair := string([]byte{s[0], s[len(s)-1]})
		if pair != "[]" && pair != "{}" && pair != "()" {
			break
		}
		if strings.IndexByte(inner, pair[1]) < strings.IndexByte(inner, pair[0]) {
			break // "(1/2), (1/2)" is two items
		}
		s = strings.Trim(inner, " ,;")
	}
	return s
}

func decimalComma(number string) error {
	return fmt.Errorf("%q looks like a decimal comma; write %s with a point, and keep commas for separating values",
		number, strings.Replace(number, ",", ".", 1))
}

// blameComma replaces err when a decimal comma in s is the likely cause.
func blameComma(s string, err error) error {
	if number := tightComma.FindString(s); number != "" && !strings.Contains(s, ".") {
		return fmt.Errorf("%w (%w)", err, decimalComma(number))
	}
	return err
}

// quote shows the start of a user's text in a message.
func quote(s string) string {
	if runes := []rune(s); len(runes) > 40 {
		s = string(runes[:40]) + "…"
	}
	return fmt.Sprintf("%q", s)
}
