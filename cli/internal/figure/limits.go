package figure

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/irsapc/irsapc/internal/notation"
)

// Limits are the ends of an axis. One that is nil follows the series.
type Limits struct{ Low, High *float64 }

func (l Limits) hold(v float64) bool {
	return (l.Low == nil || v >= *l.Low) && (l.High == nil || v <= *l.High)
}

var limitSeparator = regexp.MustCompile(`\s*[,;:]\s*|\s+`)

// ParseLimits reads two ends, such as "0,2", "[1e-6 1]" or "auto:2". An end may be
// left to the series as MATLAB's inf and Python's None do too.
func ParseLimits(text string) (Limits, error) {
	words := limitSeparator.Split(strings.Trim(strings.ToLower(text), " \t[]()"), -1)
	if len(words) != 2 {
		return Limits{}, fmt.Errorf("%.40q is not two ends, such as 0,2 or 1e-6,auto", text)
	}
	var ends [2]*float64
	for i, word := range words {
		if word == "" || word == "auto" || word == "none" || strings.TrimPrefix(word, "-") == "inf" {
			continue
		}
		end, err := notation.Number(word)
		if err != nil {
			return Limits{}, err
		}
		if size := math.Abs(end); size > 1e40 || size != 0 && size < 1e-40 {
			return Limits{}, fmt.Errorf("%g is beyond what an axis can show", end)
		}
		ends[i] = &end
	}
	if low, high := ends[0], ends[1]; low != nil && high != nil && *high-*low <= 1e-9*math.Abs(*high) {
		return Limits{}, fmt.Errorf("the low end, %g, is not below the high end, %g", *low, *high)
	}
	return Limits{ends[0], ends[1]}, nil
}
