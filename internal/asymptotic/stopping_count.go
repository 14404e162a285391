package asymptotic

import (
	"math"
	"slices"

	"github.com/irsapc/irsapc/internal/numeric"
)

// A stopping set of ν users on μ slots is a 0–1 matrix, whose rows add up to the users'
// degrees and whose columns to the slots' counts of replicas. The matrices with given
// sums are counted by the estimate of Canfield, Greenhill and McKay, which holds for
// sparse and dense ones alike: Good's product of binomials, times a factor that needs
// only the spread of the sums. Sums over all degrees and counts are then coefficients
// of powers of two polynomials.

// family is the stopping sets with one number of users and one of slots.
type family struct {
	expected float64 // their number in a frame
	replicas float64 // in each, on average
}

// countSets returns, at [ν][μ], the stopping sets of ν users on exactly
// μ slots in a frame with one user a slot on average. degrees[l] is the share of degree l.
func countSets(degrees, blocked []float64, slots int, detail SetDetail) [][]family {
	widest := min(detail.Slots, slots)
	rows := make([]lines, widest+1)
	for mu := 1; mu <= widest; mu++ {
		rows[mu] = newLines(rowWeights(degrees, mu, slots), detail.Replicas)
	}
	sets := make([][]family, detail.Users+1)
	logScale := 0.0 // of slots^ν/ν!
	for nu := 1; nu <= detail.Users; nu++ {
		sets[nu] = make([]family, widest+1)
		logScale += numeric.Log(float64(slots) / float64(nu))
		columns := newLines(columnWeights(blocked, nu), min(detail.Replicas, nu*(len(degrees)-1)))
		logChoices := logScale
		for mu := 1; mu <= widest; mu++ {
			logChoices += numeric.Log(float64(slots-mu+1) / float64(mu))
			rows[mu].add()
			columns.add()
			sets[nu][mu] = matrices(&rows[mu], &columns, slots, logChoices)
		}
	}
	return sets
}

// rowWeights returns the chance that a user has degree l and keeps to μ given slots, over (μ/slots)ˡ.
func rowWeights(degrees []float64, mu, slots int) []float64 {
	weights, distinct := make([]float64, min(len(degrees), mu+1)), 1.0
	for l := 1; l < len(weights); l++ {
		distinct *= float64(mu-l+1) / float64(mu) * float64(slots) / float64(slots-l+1)
		weights[l] = degrees[l] * distinct
	}
	return weights
}

// columnWeights returns the number of ways for m of ν users to block a slot, over νᵐ.
func columnWeights(blocked []float64, nu int) []float64 {
	weights, ways := make([]float64, min(len(blocked), nu+1)), 1.0
	for m := 1; m < len(weights); m++ {
		ways *= float64(nu-m+1) / float64(nu*m)
		weights[m] = blocked[m] * ways
	}
	return weights
}

// matrices returns the chance that the rows and columns form a stopping set, times e^logChoices.
func matrices(rows, columns *lines, slots int, logChoices float64) (f family) {
	first, last := max(rows.first, columns.first), min(rows.last, columns.last)
	if first > last {
		return f
	}
	nu, mu := float64(rows.count), float64(columns.count)
	cells := nu * mu
	// scale is (νμ/slots)^replicas / C(νμ, replicas), which undoes the weights' scaling.
	scale := numeric.Exp(max(logChoices+float64(float64(first)*numeric.Log(cells/float64(slots)))-logBinomial(cells, float64(first)), -700))
	shape := float64((nu-1)*numeric.Log(max(nu-1, 1)/nu)) + float64((mu-1)*numeric.Log(max(mu-1, 1)/mu)) + 2
	for replicas := first; replicas <= last; replicas++ {
		ones := float64(replicas)
		term := scale * rows.weight[replicas] * columns.weight[replicas]
		if term > 1e-40 && ones < cells { // a full matrix is counted exactly as it is
			variance := ones * (1 - ones/cells)
			exponent := shape - float64((1-rows.spread(replicas)/variance)*(1-columns.spread(replicas)/variance))
			term *= numeric.Exp(min(max(exponent/2, -50), 1))
		}
		f.expected += term
		f.replicas += float64(term * ones)
		scale *= cells / float64(slots) * (ones + 1) / (cells - ones)
	}
	if f.expected > 0 {
		f.replicas /= f.expected
	}
	return f
}

func logBinomial(n, k float64) float64 {
	all, _ := math.Lgamma(n + 1)
	chosen, _ := math.Lgamma(k + 1)
	others, _ := math.Lgamma(n - k + 1)
	return all - chosen - others
}

// lines is some rows, or some columns, each of which holds n ones with weight each[n].
type lines struct {
	each  []float64
	least int // the first n with a weight
	count int
	// weight[n] is that of n ones in all the lines, for n from first to last. In squares
	// it is multiplied by the sum of the squares of the lines' own numbers of ones.
	weight, squares []float64
	first, last     int
}

func newLines(each []float64, mostOnes int) lines {
	l := lines{each: each, weight: make([]float64, mostOnes+1), squares: make([]float64, mostOnes+1)}
	if l.least = slices.IndexFunc(each, func(w float64) bool { return w > 0 }); l.least < 0 {
		l.least = mostOnes + 1
	}
	l.weight[0] = 1
	return l
}

// add takes one more line.
func (l *lines) add() {
	first, last := l.first+l.least, min(l.last+len(l.each)-1, len(l.weight)-1)
	for ones := last; ones >= first; ones-- {
		weight, squares := 0.0, 0.0
		for n := max(l.least, ones-l.last); n <= min(len(l.each)-1, ones-l.first); n++ {
			before := l.weight[ones-n]
			weight += float64(l.each[n] * before)
			squares += float64(l.each[n] * (l.squares[ones-n] + float64(float64(n*n)*before)))
		}
		l.weight[ones], l.squares[ones] = weight, squares
	}
	l.first, l.last, l.count = first, last, l.count+1
}

// spread returns the expected sum of the squared deviations of the lines from their mean.
func (l *lines) spread(ones int) float64 {
	return l.squares[ones]/l.weight[ones] - float64(ones*ones)/float64(l.count)
}
