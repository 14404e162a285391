package checkpoint

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// Identity is all that decides a run's result: the "command", and the text of each
// flag. A flag that the first release lacked is left out while it is not set.
type Identity map[string]string

// Differs returns the first name under which two identities differ, or "".
func (id Identity) Differs(other Identity) string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(id)), maps.Keys(other))
	slices.Sort(names)
	for _, name := range append([]string{"command", "--sweep"}, names...) { // these two explain any other difference
		if !sameValue(id[name], other[name]) {
			return name
		}
	}
	return ""
}

// Matches returns an error that says how a saved identity differs from id, or nil.
func (id Identity) Matches(saved Identity) error {
	switch name := id.Differs(saved); name {
	case "":
		return nil
	case "command":
		return fmt.Errorf("it is from another command, %.40q", saved[name])
	default:
		return fmt.Errorf("it is from another scenario or run: %.40s was %s and is now %s", name, shown(saved[name]), shown(id[name]))
	}
}

func shown(value string) string {
	if value == "" {
		return "not set"
	}
	return fmt.Sprintf("%.60q", value)
}

// fraction matches a number that is not written as a whole one, and so may have been rounded.
var fraction = regexp.MustCompile(`\d+(\.\d+)?e[-+]\d+|\d+\.\d+`)

// rounding is how far apart two processors may leave a value that was typed in dB.
const rounding = 1e-12

func sameValue(a, b string) bool {
	return slices.Equal(fraction.Split(a, -1), fraction.Split(b, -1)) &&
		slices.EqualFunc(fraction.FindAllString(a, -1), fraction.FindAllString(b, -1), sameNumber)
}

func sameNumber(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return a == b || errX == nil && errY == nil && math.Abs(x-y) <= rounding*x
}
