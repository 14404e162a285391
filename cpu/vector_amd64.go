package cpu

import (
	"github.com/klauspost/cpuid/v2"

	"github.com/irsapc/irsapc/internal/asymptotic"
	"github.com/irsapc/irsapc/internal/frame"
	"github.com/irsapc/irsapc/internal/numeric"
)

// vectorSets returns the kernels that the processor and the system support.
func vectorSets() []*kernelSet {
	var sets []*kernelSet
	if !cpuid.CPU.Supports(cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.POPCNT) {
		return nil
	}
	if cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512BW, cpuid.AVX512VL) {
		sets = append(sets, &kernelSet{
			name: "avx512", laneBits: 4,
			draw:   drawer{philoxAVX512, pickAVX512, placeAVX512}.draw,
			philox: philoxAVX512, add: addTags, subtract: subtractTags,
			scan: [maxLevels]func(*workspace, []uint32) int{
				scan1AVX512, scan2AVX512, scan3AVX512, scan4AVX512, scan5AVX512, scan6AVX512, scan7AVX512, scan8AVX512,
			},
			collectPair: collectPair, scanPair: scanPairAVX512, sweep: sweepAVX512, expand: expandLong, expandShort: expandShort, expandCoded: expandCodedAVX512,
			list: listReplicas, fade: fadeAVX512, store: storeAVX512, ratios: vectorRatios(ratiosAVX512),
		})
	}
	return append(sets, &kernelSet{
		name: "avx2", laneBits: 3,
		draw:   drawer{philoxAVX2, pickAVX2, placeAVX2}.draw,
		philox: philoxAVX2, add: addTags, subtract: subtractTags,
		scan: [maxLevels]func(*workspace, []uint32) int{
			scan1AVX2, scan2AVX2, scan3AVX2, scan4AVX2, scan5AVX2, scan6AVX2, scan7AVX2, scan8AVX2,
		},
		collectPair: collectPair, scanPair: scanPairAVX2, sweep: sweepAVX2, expand: expandLong, expandShort: expandShort, expandCoded: expandCodedAVX2,
		list: listReplicas, fade: fadeAVX2, store: storeAVX2, ratios: vectorRatios(ratiosAVX2),
	})
}

// drawer draws a vector of users at a time. Users of one class go together, so
// that no lane idles while another draws more replicas.
type drawer struct {
	philox func(w *workspace, planes, indices []uint32, purpose uint32)
	// pick lists in users, padded with the dummy, those from first up to end whose
	// word in classes is at most width above low.
	pick func(w *workspace, first, end, low, width uint32) int
	// place turns planes into the replicas of the n listed users, and lists them from at.
	place func(w *workspace, n int, state uint32, columnTags []uint32, at int)
}

func (k drawer) draw(w *workspace, p *program, first, n int) int {
	k.philox(w, w.classes[:], w.count(first/4, (n+3)/4), frame.ClassWords)
	listed, low := 0, uint32(0)
	for class, cut := range p.ClassCuts {
		members := k.pick(w, uint32(first), uint32(first+n), low, cut-low)
		low = cut + 1
		if members == 0 {
			continue
		}
		tags := p.columnTags[class]
		for j := 0; j < len(tags); j += 4 {
			k.philox(w, w.planes[j*planePitch:], w.users[:members], frame.ReplicaWords+uint32(j/4))
		}
		k.place(w, members, uint32(class<<8|len(tags)), tags, listed)
		listed += members * len(tags)
	}
	// Eight more replicas, which change nothing, let add work in eights.
	*(*[8]uint32)(w.cells[listed:]) = [8]uint32{0, 1, 2, 3, 4, 5, 6, 7}
	*(*[8]uint32)(w.tags[listed:]) = [8]uint32{}
	return listed
}

func vectorRatios(kernel func(slot, edge, series, x, ratio []float64)) asymptotic.Ratios {
	return func(slot, edge []float64, s *asymptotic.Scratch, n int) {
		kernel(slot, edge, numeric.ExpSeries[:], s.X[:n], s.Ratio[:n])
	}
}
