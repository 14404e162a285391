package notation

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	patternTerm   = regexp.MustCompile(`^(?:(` + coefficient + `)\*?)?((?:x_?\{?\d\}?(?:\^[{(]?\d{1,3}[})]?)?\*?)+)$`)
	patternFactor = regexp.MustCompile(`x_?\{?(\d)\}?(?:\^[{(]?(\d+))?`)
)

// Patterns reads shares of power patterns over so many levels, either as pairs such as
// "1.0.1:0.6,0.2.0:0.4" or as a polynomial such as "0.6 x1 x3 + 0.4 x2^2". Its keys are
// the counts on each level, with points between.
func Patterns(text string, levels int) (map[string]float64, error) {
	s, err := clean(text)
	if err != nil {
		return nil, err
	}
	if !strings.Contains(s, "x") {
		return Codes(text)
	}
	shares := map[string]float64{}
	for term := range strings.SplitSeq(operators.Replace(s), "+") {
		m := patternTerm.FindStringSubmatch(term)
		if m == nil {
			return nil, fmt.Errorf("cannot read a term such as 0.6 x1 x3^2 at %s", quote(term))
		}
		share := 1.0
		if m[1] != "" {
			if share, err = number(m[1]); err != nil {
				return nil, err
			}
		}
		counts := make([]int, levels)
		for _, factor := range patternFactor.FindAllStringSubmatch(m[2], -1) {
			level, count := int(factor[1][0]-'0'), 1
			if level < 1 || level > levels {
				return nil, fmt.Errorf("x%d names no power: --powers has %s, from x1", level, Plural(levels, "level"))
			}
			if factor[2] != "" {
				count, _ = strconv.Atoi(factor[2]) // three digits at most
			}
			counts[level-1] += count
		}
		shares[strings.ReplaceAll(strings.Trim(fmt.Sprint(counts), "[]"), " ", ".")] += share
	}
	return shares, nil
}
