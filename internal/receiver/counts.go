package receiver

import "github.com/irsapc/irsapc/model"

// borderSteps bounds the search for the sums of powers nearest to a tie.
const borderSteps = 200_000

// CountTest is a [Rule] in terms of how many replicas a slot holds on each level.
//
// The weight of a level is its count plus Gaps[level] times the weight of the next:
// the slot's power from that level down, in units of that level. The strongest level
// present decodes if its weight is below its limit, and its count is then 1.
//
// Each limit lies midway between the most interference that the level survives and
// the least that it does not, so float32 gives the rule's verdict, ties included.
type CountTest struct{ Gaps, Limits [model.MaxLevels]float32 }

// CountTest returns the test for levels, strongest first, with up to most replicas on
// each. There is none if two replicas of one level can decode together, or if some
// sum of powers lies so near a tie that rounding could matter.
//
// Under a threshold below 1, weaker replicas may decode along with the strongest. The
// test finds those only once the strongest is cancelled.
func (r Rule) CountTest(powers []float64, most int) (test CountTest, exists bool) {
	for level, power := range powers {
		weaker := powers[level+1:]
		if len(weaker) > 0 && weaker[0]/power > 0x1p-60 { // spares the kernels denormals
			test.Gaps[level] = float32(weaker[0] / power)
		}
		allowance := r.Allowance(power)
		if allowance < 0 {
			test.Limits[level] = 0.5
			continue
		}
		b := FindBorder(weaker, allowance, most, borderSteps)
		fails := min(b.Beyond, power) // a second replica of the level drowns it too
		if allowance >= power || !b.Complete || (fails-b.Within)/power < 1e-6*float64(len(weaker)+1) {
			return CountTest{}, false
		}
		test.Limits[level] = float32(1 + (b.Within+fails)/2/power)
	}
	return test, true
}

// ClearOfMisses reports whether every slot of up to most replicas of each level in
// which a replica fails to decode holds at least 1+gap times the power, noise included,
// at which that replica would. A test that errs by less in its favour is then exact.
func (r Rule) ClearOfMisses(powers []float64, most int, gap float64) bool {
	for _, power := range powers {
		miss := 0.0 // the least interference that drowns the replica
		if allowance := r.Allowance(power); allowance >= 0 {
			b := FindBorder(powers, allowance, most, borderSteps)
			if !b.Complete {
				return false
			}
			miss = b.Beyond
		}
		if power+miss+r.Noise < (1+gap)*(power+power/r.Beta) {
			return false
		}
	}
	return true
}
