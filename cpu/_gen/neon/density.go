package main

import (
	"math"

	"github.com/irsapc/irsapc/internal/numeric"
)

// points is vectors of two points each. So many in flight hide the latency of Horner's rule.
type points [8]vector

// ratios is asymptotic.ScalarRatios, operation for operation. It fuses no multiplication
// with an addition, so that it rounds as the scalar code does.
func ratios() string {
	name := start("ratios", "(slot, edge, series, x, ratio []float64)")
	x, out := base("x"), base("ratio")
	loadPoints := func() (p points) {
		for i := range p {
			p[i] = load(x, i*vectorBytes)
		}
		return p
	}
	while(x, scalar("ADD R%v<<3, R%v", length("x"), x), func() {
		f := expOfMinus(loadPoints())
		slot, one, nought := horner("slot", loadPoints()), double(1), zero()
		for i := range f {
			f[i] = op("fmax.2d", op("fsub.2d", one, op("fmul.2d", f[i], slot[i])), nought)
		}
		edge := horner("edge", f)
		for i, point := range loadPoints() {
			store(op("fdiv.2d", point, edge[i]), out, i*vectorBytes)
		}
		advance(x, len(f)*vectorBytes)
		advance(out, len(f)*vectorBytes)
	})
	emit("RET")
	return name
}

// expOfMinus is numeric.Exp(−x).
func expOfMinus(x points) points {
	log2E, shifter, ln2High, ln2Low := double(math.Log2E), double(numeric.Shifter), double(numeric.Ln2High), double(numeric.Ln2Low)
	var remainders, exponents points
	for i := range x {
		minusX := op("fneg.2d", x[i])
		shifted := op("fadd.2d", op("fmul.2d", minusX, log2E), shifter)
		n := op("fsub.2d", shifted, shifter)
		remainders[i] = op("fsub.2d", op("fsub.2d", minusX, op("fmul.2d", n, ln2High)), op("fmul.2d", n, ln2Low))
		exponents[i] = op("shl.2d", shifted, 52)
	}
	powers := horner("series", remainders)
	for i := range powers {
		powers[i] = op("add.2d", powers[i], exponents[i])
	}
	return powers
}

// horner evaluates the polynomial in a parameter.
func horner(parameter string, at points) (sums points) {
	first := base(parameter)
	next := scalar("ADD R%v<<3, R%v", length(parameter), first)
	coefficient := func() vector {
		c := newVector()
		advance(next, -8)
		arm("ld1r {v%v.2d}, [x%v]", c, next)
		return c
	}
	leading := coefficient()
	for i := range sums {
		sums[i] = op("mov.16b", leading)
	}
	while(first, next, func() {
		c := coefficient()
		for i, sum := range sums {
			update("fadd.2d", sum, op("fmul.2d", sum, at[i]), c)
		}
	})
	return sums
}
