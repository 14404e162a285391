package model

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
)

// Pattern is how many replicas a user sends at each of the scenario's Powers, in their
// order and with points between: "1.0.2" is one at the first and two at the third.
type Pattern string

// NewPattern returns the pattern with these counts.
func NewPattern(counts ...int) Pattern {
	items := make([]string, len(counts))
	for i, count := range counts {
		items[i] = strconv.Itoa(count)
	}
	return Pattern(strings.Join(items, "."))
}

// Counts returns the number of replicas at each power, or nil if p is not a pattern.
func (p Pattern) Counts() []int {
	var counts []int
	for item := range strings.SplitSeq(string(p), ".") {
		count, err := strconv.ParseUint(item, 10, 16)
		if err != nil {
			return nil
		}
		counts = append(counts, int(count))
	}
	return counts
}

// Degree returns the number of replicas.
func (p Pattern) Degree() (degree int) {
	for _, count := range p.Counts() {
		degree += count
	}
	return degree
}

// Patterns maps a pattern to the share of users that send it.
type Patterns map[Pattern]float64

// parsePatterns reads "1.0.1:0.6,0.2.0:0.4" or "0.6 x1 x3 + 0.4 x2^2", for so many powers.
func parsePatterns(text string, levels int) (Patterns, error) {
	shares, err := notation.Patterns(text, levels)
	patterns := Patterns{}
	for counts, share := range shares {
		patterns[Pattern(counts)] = share
	}
	return patterns, err
}

// Sorted returns the patterns that have a share, in the order of [Scenario.Mix]: lowest degree first.
func (p Patterns) Sorted() []Pattern {
	if len(p) == 0 {
		return nil
	}
	degrees := make(map[Pattern]int, len(p))
	for pattern, share := range p {
		if share != 0 {
			degrees[pattern] = pattern.Degree()
		}
	}
	return slices.SortedFunc(maps.Keys(degrees), func(a, b Pattern) int { return cmp.Or(cmp.Compare(degrees[a], degrees[b]), cmp.Compare(a, b)) })
}

// String returns the mix, in a form that the field patterns reads back exactly.
func (p Patterns) String() string {
	var items []string
	for _, pattern := range p.Sorted() {
		items = append(items, string(pattern)+":"+strconv.FormatFloat(p[pattern], 'f', -1, 64))
	}
	return strings.Join(items, ",")
}

// PatternLevels returns, for each entry of Mix, the level of each of its replicas as an
// index into Levels, strongest first. It returns nil without patterns.
func (s Scenario) PatternLevels() (levels [][]int) {
	powers, _ := s.Levels()
	for _, pattern := range s.Patterns.Sorted() {
		var replicas []int
		for i, count := range pattern.Counts() {
			replicas = append(replicas, slices.Repeat([]int{slices.Index(powers, s.Powers[i])}, count)...)
		}
		slices.Sort(replicas)
		levels = append(levels, replicas)
	}
	return levels
}

// delta returns the share of the replicas that are sent at each power.
func (s Scenario) delta() []float64 {
	if len(s.Patterns) == 0 {
		return s.Delta
	}
	delta := make([]float64, len(s.Powers))
	for _, pattern := range s.Patterns.Sorted() {
		counts := pattern.Counts()
		for i := range min(len(counts), len(delta)) {
			delta[i] += float64(s.Patterns[pattern] * float64(counts[i]))
		}
	}
	rate := total(delta)
	for i := range delta {
		delta[i] = notation.Tidy(delta[i] / rate)
	}
	return delta
}

func (s Scenario) validatePatterns(slack float64) error {
	if len(s.Patterns) > MaxPatterns {
		return InputErrorf("patterns", "%d patterns are given; the limit is %d", len(s.Patterns), MaxPatterns)
	}
	if s.PowerPer == PerUser {
		return InputErrorf("power-per", "patterns set the level of every replica; for one power per user, write patterns such as 3.0 and 0.3")
	}
	for _, pattern := range slices.Sorted(maps.Keys(s.Patterns)) {
		switch counts := pattern.Counts(); {
		case counts == nil || NewPattern(counts...) != pattern:
			return InputErrorf("patterns", "%.40q is not a pattern; write a count for each power, as in 1.0.2", pattern)
		case len(counts) != len(s.Powers):
			return InputErrorf("patterns", "%.40s has %s, but it takes one for each of the powers %v", pattern, notation.Plural(len(counts), "count"), s.Powers)
		case pattern.Degree() < 1 || pattern.Degree() > MaxDegree:
			return InputErrorf("patterns", "%s sends %d replicas, which is outside 1 to %d", pattern, pattern.Degree(), MaxDegree)
		}
	}
	return validateShares("patterns", sortedValues(s.Patterns), slack)
}
