package model_test

import (
	"math/bits"
	"reflect"
	"slices"
	"strconv"
	"testing"

	. "github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/model"
)

// weights returns the sorted weights of a generator's codewords, which all of its kind share.
func weights(columns []uint8, k int) (sorted [16]int) {
	for message := range uint8(1) << k {
		for _, column := range columns {
			sorted[message] += bits.OnesCount8(message&column) % 2
		}
	}
	slices.Sort(sorted[:1<<k])
	return sorted
}

func TestRandomCodesEqualListingEveryGenerator(t *testing.T) {
	for _, c := range [][2]int{{1, 3}, {2, 3}, {2, 8}, {3, 4}, {3, 6}, {4, 5}} {
		k, n := c[0], c[1]
		want, all := map[[16]int]float64{}, 0.0
		var list func(columns []uint8)
		list = func(columns []uint8) {
			if len(columns) < n {
				for column := uint8(1); column < 1<<k; column++ {
					list(append(columns, column))
				}
			} else if w := weights(columns, k); w[1] >= 2 {
				want[w]++
				all++
			}
		}
		list(make([]uint8, 0, n))
		got := map[[16]int]float64{}
		for _, choice := range Flags(t, "codes="+strconv.Itoa(n)+" segments="+strconv.Itoa(k)).Mix() {
			got[weights(choice.Code.Columns(), k)] += choice.Share
		}
		for w, count := range want {
			Near(t, "share of the codes with these weights", got[w], count/all, 1e-12)
		}
	}
}

func TestEveryLengthOfTwoSegmentsFitsOneMix(t *testing.T) {
	s := Flags(t, "codes=3,4,5,6,7,8,9,10,11,12,13,14,15,16 segments=2")
	Near(t, "rate", s.Rate(), 9.5/2, 1e-12)
}

func TestPatternsFollowTheirPowers(t *testing.T) {
	s := Flags(t, "powers=1,6,2 patterns=0.6x2x1+0.4x3^2x1")
	if want := (model.Patterns{"1.1.0": 0.6, "1.0.2": 0.4}); !reflect.DeepEqual(s.Patterns, want) {
		t.Errorf("patterns %v", s.Patterns)
	}
	if want := [][]int{{0, 2}, {1, 1, 2}}; !reflect.DeepEqual(s.PatternLevels(), want) {
		t.Errorf("levels %v", s.PatternLevels())
	}
	Near(t, "rate", s.Rate(), 2.4, 1e-12)
	Near(t, "average power", s.AvgPower(), 0.6*7+0.4*5, 1e-12)
	Near(t, "share of the strongest", s.Delta[1], 0.25, 1e-12)
}
