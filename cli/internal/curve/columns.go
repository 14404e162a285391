package curve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/model"
)

type column struct {
	index   int
	heading string
	kind    kind
}

func (c column) String() string {
	if c.heading == "" {
		return fmt.Sprintf("column %d", c.index+1)
	}
	return fmt.Sprintf("%.30q", c.heading)
}

func (c column) linear() bool { return linearUnit.MatchString(words(c.heading)) }

func (c column) percent() bool {
	return strings.Contains(c.heading, "%") || strings.Contains(strings.ToLower(c.heading), "percent")
}

func (c column) axis() model.CurveAxis {
	return map[kind]model.CurveAxis{perBit: model.EbN0, perSymbol: model.SINR}[c.kind]
}

// columns returns those that hold numbers.
func (t table) columns() (columns []column, err error) {
	for i, heading := range t.headings() {
		if slices.ContainsFunc(t.rows, func(l line) bool { _, isNumber := number(l.cell(i)); return isNumber }) {
			columns = append(columns, column{i, heading, append(kinds(heading), unknown)[0]})
		}
	}
	for _, l := range t.rows {
		extra, _ := census(l.cells[min(t.width, len(l.cells)):])
		if extra > 0 || !t.separator.aligned && len(l.cells) < t.width && t.width > 2 {
			return nil, fmt.Errorf("line %d: it has %d cells, but most rows have %d%s", l.number, len(l.cells), t.width, t.commaHint())
		}
	}
	return columns, nil
}

func (t table) commaHint() string {
	if t.separator != comma || slices.ContainsFunc(t.rows, func(l line) bool { return strings.Contains(l.text, ".") }) {
		return ""
	}
	return "; with decimal commas, the columns need semicolons between them"
}

// choose returns the column of the SINR or Eb/N0, and that of the error rate.
func (t table) choose(wanted model.CurveAxis) (level, rate column, err error) {
	columns, err := t.columns()
	if err != nil {
		return level, rate, err
	}
	levels := firstFilled(ofKind(columns, perSymbol), ofKind(columns, perBit), ofKind(columns, perHertz))
	if perBits := ofKind(columns, perBit); wanted == model.EbN0 && perBits != nil {
		levels = perBits
	}
	rates := firstFilled(ofKind(columns, packetErrors), ofKind(columns, someErrors), ofKind(columns, bitErrors))
	others := ofKind(columns, unknown)
	switch {
	case len(rates) > 0 && rates[0].kind == bitErrors:
		return level, rate, onlyBitErrors(rates[0].String())
	case len(levels) > 1 || len(rates) > 1:
		return level, rate, fmt.Errorf("it holds several curves, in the columns %.200s; keep one", fmt.Sprint(append(levels, rates...)))
	case len(levels) == 1 && len(rates) == 1:
		level, rate = levels[0], rates[0]
	case len(levels) == 1 && len(others) == 1:
		level, rate = levels[0], others[0]
	case len(rates) == 1 && len(others) == 1:
		level, rate = others[0], rates[0]
	case len(columns) == 2 && len(others) == 2:
		if level, rate, err = t.byValues(others[0], others[1]); err != nil {
			return level, rate, err
		}
	default:
		return level, rate, fmt.Errorf("it has %d columns of numbers; keep two, or head those to take SINR (or Eb/N0) and PER%s", len(columns), t.commaHint())
	}
	level.kind = cmp.Or(level.kind, t.mentioned(perBit, perSymbol))
	if level.kind == perHertz {
		return level, rate, fmt.Errorf("%s is in dB-Hz; take the symbol rate off it, to give Es/N0", level)
	}
	if rate.kind != packetErrors && t.mentioned(bitErrors, packetErrors) == bitErrors {
		return level, rate, onlyBitErrors("its title")
	}
	return level, rate, nil
}

func onlyBitErrors(where string) error {
	return fmt.Errorf("it has only bit error rates, by %s; it takes the packet or frame error rate (PER, FER), which does not follow from the BER of a code", where)
}

func ofKind(columns []column, k kind) (found []column) {
	for _, c := range columns {
		if c.kind == k {
			found = append(found, c)
		}
	}
	return found
}

// firstFilled returns the first list that is not empty.
func firstFilled(lists ...[]column) []column {
	for _, list := range lists {
		if len(list) > 0 {
			return list
		}
	}
	return nil
}

// byValues tells two columns without names apart. The rate comes second, unless only the first can be one.
func (t table) byValues(first, second column) (level, rate column, err error) {
	a, b := t.values(first), t.values(second)
	switch {
	case !areRates(a) || evenlySpaced(a) || second.percent():
		return first, second, nil
	case !areRates(b) && (slices.Min(b) < 0 || evenlySpaced(b) || spansDecades(a)):
		return second, first, nil
	case spansDecades(a) && !spansDecades(b) && len(a) > 2:
		return level, rate, errors.New("either column could be the error rate; head them, as in SINR,PER")
	}
	return first, second, nil
}

// values returns the numbers of a column, in rising order.
func (t table) values(c column) (values []float64) {
	for _, l := range t.rows {
		if v, isNumber := number(l.cell(c.index)); isNumber {
			values = append(values, v)
		}
	}
	slices.Sort(values)
	return values
}

func areRates(sorted []float64) bool { return sorted[0] >= 0 && sorted[len(sorted)-1] <= 1 }

func spansDecades(sorted []float64) bool {
	least := slices.IndexFunc(sorted, func(v float64) bool { return v > 0 })
	return least >= 0 && sorted[len(sorted)-1] > 30*sorted[least]
}

func evenlySpaced(sorted []float64) bool {
	step := (sorted[len(sorted)-1] - sorted[0]) / float64(len(sorted)-1)
	for i := 1; i < len(sorted); i++ {
		if math.Abs(sorted[i]-sorted[i-1]-step) > 0.1*step {
			return false
		}
	}
	return len(sorted) > 2
}
