package notation

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const coefficient = `\(?` + unsigned + `(?:/` + unsigned + `)?\)?%?`

var (
	functionHead = regexp.MustCompile(`^(?:@ ?\( ?[a-z] ?\)|lambda [a-z] ?:)`)
	operators    = strings.NewReplacer("...", "", " ", "", ".^", "^", "**", "^", ".*", "*", "./", "/")
	variable     = regexp.MustCompile(`[a-df-z]`)
	// The caret is optional because PDF text loses it: "0.5x2".
	term = regexp.MustCompile(`^([+-]?)(?:(` + coefficient + `)\*?)?([a-df-z])` +
		`(?:\^?(?:(\d+)|\{(\d+)\}|\((\d+)\)))?(?:\*(` + coefficient + `)|/(` + unsigned + `))?`)
	pairSpace = regexp.MustCompile(` ?(:|/|%)( ?)`)
)

// Degrees reads a distribution over degrees, either as a polynomial such as
// "0.5x^2+0.5x^3" or as pairs such as "2:0.5,3:0.5".
func Degrees(text string) (map[int]float64, error) {
	s, err := clean(text)
	if err != nil {
		return nil, err
	}
	s = strings.TrimSpace(functionHead.ReplaceAllString(s, ""))
	if !strings.ContainsAny(s, ":=") {
		return polynomial(s)
	}
	items, err := pairs(s, false)
	if err != nil {
		return nil, err
	}
	degrees := map[int]float64{}
	for _, item := range items {
		degree, err := strconv.Atoi(item.key)
		if err != nil {
			return nil, fmt.Errorf("the degree %s is not a whole number within limits", quote(item.key))
		}
		if _, seen := degrees[degree]; seen {
			return nil, fmt.Errorf("degree %d is given twice", degree)
		}
		degrees[degree] = item.share
	}
	return degrees, nil
}

func polynomial(s string) (map[int]float64, error) {
	if number := tightComma.FindString(s); number != "" && variable.MatchString(s) && !strings.Contains(s, ".") {
		return nil, decimalComma(number)
	}
	if gap := splitDigit.FindString(strings.ReplaceAll(strings.ReplaceAll(s, "...", ""), " .*", "*")); gap != "" && variable.MatchString(s) {
		return nil, fmt.Errorf("a sign is missing at %s", quote(gap))
	}
	rest := unwrap(operators.Replace(s))
	if !variable.MatchString(rest) {
		return nil, fmt.Errorf("%s names no degree; write a polynomial such as x^3 or 0.5x^2+0.5x^3, or pairs such as 2:0.5,3:0.5", quote(s))
	}
	degrees, letter := map[int]float64{}, ""
	for rest != "" {
		m := term.FindStringSubmatch(rest)
		if m == nil || letter != "" && (m[1] == "" || m[3] != letter) {
			return nil, fmt.Errorf("cannot read a term such as +0.28x^3 at %s", quote(rest))
		}
		degree, share, err := readTerm(m)
		if err != nil {
			return nil, err
		}
		degrees[degree] += share
		letter, rest = m[3], rest[len(m[0]):]
	}
	return degrees, nil
}

// readTerm evaluates one match of term.
func readTerm(m []string) (degree int, share float64, err error) {
	degree, share = 1, 1
	if digits := m[4] + m[5] + m[6]; digits != "" {
		if degree, err = strconv.Atoi(digits); err != nil {
			return 0, 0, fmt.Errorf("the degree %s is too large", quote(digits))
		}
	}
	factors := []string{m[2], m[7]}
	if m[8] != "" {
		factors = append(factors, "1/"+m[8])
	}
	for _, factor := range factors {
		if factor == "" {
			continue
		}
		v, err := number(factor)
		if err != nil {
			return 0, 0, err
		}
		share *= v
	}
	if m[1] == "-" && share != 0 {
		return 0, 0, fmt.Errorf("the share of degree %d is negative", degree)
	}
	if share > 1e9 {
		return 0, 0, fmt.Errorf("the share of degree %d is far above 1", degree)
	}
	return degree, share, nil
}

// Codes reads generator matrices with their shares, as in
// "110/011:0.667,1100/0111:0.333". Codes with no shares get equal ones.
func Codes(text string) (map[string]float64, error) {
	s, err := clean(text)
	if err != nil {
		return nil, err
	}
	items, err := pairs(s, !strings.ContainsAny(s, ":="))
	if err != nil {
		return nil, err
	}
	codes := map[string]float64{}
	for _, item := range items {
		if _, seen := codes[item.key]; seen {
			return nil, fmt.Errorf("the code %s is given twice", quote(item.key))
		}
		codes[item.key] = item.share
	}
	return codes, nil
}

type pair struct {
	key   string
	share float64
}

// pairs reads key:share items or, if bare, keys that share equally.
func pairs(s string, bare bool) ([]pair, error) {
	s = pairSpace.ReplaceAllStringFunc(strings.ReplaceAll(unwrap(s), "=", ":"), func(mark string) string {
		if strings.Contains(mark, "%") {
			return strings.TrimLeft(mark, " ")
		}
		return strings.TrimSpace(mark)
	})
	fields := strings.FieldsFunc(s, isSeparator)
	if len(fields) == 0 {
		return nil, errors.New("the list is empty")
	}
	items := make([]pair, len(fields))
	for i, field := range fields {
		key, value, found := strings.Cut(field, ":")
		items[i] = pair{key, 1 / float64(len(fields))}
		if bare {
			continue
		}
		if !found {
			return nil, blameComma(s, fmt.Errorf("%s has no share after a colon", quote(field)))
		}
		var err error
		if items[i].share, err = number(value); err != nil {
			return nil, err
		}
	}
	return items, nil
}
