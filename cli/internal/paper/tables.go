package paper

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/model"
)

// table is printed values beside computed ones.
type table struct {
	Name, Title, Method string
	// Caveat goes wherever the values do.
	Caveat  string
	Entries []entry
}

type entry struct {
	Row, Quantity string
	Printed       printed
	Computed      float64
	// Reason explains a difference. It is empty if the two agree to the printed digits.
	Reason string
}

// add records a value, and the cause that accounts for a difference of its size.
func (t *table) add(row, quantity string, inPaper printed, computed float64, causes ...cause) {
	t.record(entry{row, quantity, inPaper, computed, cmp.Or(explain(computed, causes), unexplained)})
}

// addPeak records a simulated capacity.
func (t *table) addPeak(row, quantity string, inPaper printed, top peak, causes ...cause) {
	t.record(entry{row, quantity, inPaper, top.throughput, top.explain(inPaper, causes)})
}

func (t *table) record(e entry) {
	if e.Printed.agrees(e.Computed) {
		e.Reason = ""
	}
	t.Entries = append(t.Entries, e)
}

// boundsDesign returns a row of Table I, in which the weak level has share 1 − delta.
func boundsDesign(l2, l3, l8, delta float64) model.Scenario {
	s := ideal(scheme("irsa-dpc"))
	s.Degrees, s.Delta = model.Degrees{2: l2, 3: l3, 8: l8}, []float64{delta, 1 - delta}
	return s
}

func (*lab) tableI() table {
	t := table{Name: "table-1", Title: "Table I: upper bounds", Method: "Two levels under ideal capture, as in the paper's analysis."}
	for _, row := range []struct {
		s       model.Scenario
		printed [6]printed
	}{
		{boundsDesign(0.5, 0.28, 0.22, 1), [6]printed{"3.6", "0.938", "0.9695", "0.962", "1", "1"}},
		{boundsDesign(0.5, 0.28, 0.22, 0.4), [6]printed{"3.6", "1.67", "1.756", "1.738", "1.84", "1.84"}},
		{boundsDesign(0.56, 0.21, 0.23, 0.4), [6]printed{"3.59", "1.67", "1.756", "1.734", "1.717", "1.84"}},
		{boundsDesign(0.6, 0.2, 0.2, 0.6), [6]printed{"3.4", "1.517", "1.589", "1.579", "1.581", "1.64"}},
	} {
		a, name := analyze(row.s), fmt.Sprintf("%s, δ = %g", row.s.Degrees, row.s.Delta[0])
		b, livaUB1, ub2 := a.Bounds(), ownUB1(boundsDesign(0.5, 0.28, 0.22, row.s.Delta[0])), row.printed[3].value()
		t.add(name, "rate R", row.printed[0], row.s.Rate())
		t.add(name, "threshold", row.printed[1], a.Threshold(),
			predicts(ownThreshold(row.s), 1e-4, "The paper's own recursion gives the computed value; the printed row does not fit its Λ and δ."))
		t.add(name, "UB1", row.printed[2], b.UB1,
			predicts(ownUB1(row.s), 1e-4, "The print is the bound at rate 3.6, as in the row above; at this rate it is a little lower.").when(row.printed[2].agrees(livaUB1)),
			predicts(ownUB1(row.s), 1e-4, "Solving the paper's own inequality for this rate and δ gives the computed value."))
		t.add(name, "UB2", row.printed[3], b.UB2, cause{
			"The paper's construction, with the tangent and area solved to full precision, gives a bound up to 1% tighter; the paper does not say how it evaluated them.",
			0.99 * ub2, ub2,
		})
		t.add(name, "UB3", row.printed[4], b.UB3,
			predicts(ownUB3(row.s), 1e-4, "The paper's closed form, 1/(2·Λ₂·(1 − 2δ + 2δ²)), gives the computed value."))
		t.add(name, "rate-independent bound", row.printed[5], b.RateIndependent)
	}
	return t
}

func (l *lab) tableII() table {
	t := table{
		Name: "table-2", Title: "Table II: power and capacity",
		Method: "Exact capture with β = 2. The simulated capacity is the best of loads 0.01 apart, in frames of 1000 slots.",
	}
	for _, row := range []struct {
		name    string
		printed [5]printed
		// causes returns those for the simulated capacity and for the asymptotic one.
		causes func(simulated, asymptotic printed) (cause, cause)
	}{
		{"sa", [5]printed{"1", "1", "1", "0.367", "0.367"}, nil},
		{"sa-dpc", [5]printed{"1", "4.6", "4.6", "0.624", "0.657"}, lossForThroughput},
		{"irsa", [5]printed{"3.6", "1", "3.6", "0.841", "0.916"}, otherTable},
		{"irsa-dpc", [5]printed{"3.6", "4.6", "16.56", "1.551", "1.667"}, coarseRecursion},
		{"irsa-3pc", [5]printed{"3.6", "31.24", "112.46", "1.941", "2.016"}, l.reversedShares},
	} {
		s, name := scheme(row.name), strings.ToUpper(row.name)
		capacity, _ := analyze(s).Capacity()
		top := peakOf(l.simulate(s))
		var simulated, asymptotic cause
		if row.causes != nil {
			simulated, asymptotic = row.causes(row.printed[3], row.printed[4])
		}
		t.add(name, "rate R", row.printed[0], s.Rate())
		t.add(name, "power of a replica", row.printed[1], s.AvgPower()/s.Rate())
		t.add(name, "average power", row.printed[2], s.AvgPower())
		t.addPeak(name, "simulated capacity", row.printed[3], top, simulated, top.paperSampling(row.printed[3]))
		t.add(name, "asymptotic capacity", row.printed[4], capacity, asymptotic)
	}
	return t
}

func lossForThroughput(simulated, _ printed) (cause, cause) {
	loss := analyze(scheme("sa-dpc")).Loss(1.75)
	c := predicts(1.75*(1-loss), 0.005, "The printed figure matches the loss at load 1.75, %.3f, rather than the throughput.", loss)
	return c.when(simulated.agrees(loss)), cause{}
}

func otherTable(_, _ printed) (cause, cause) {
	return cause{}, predicts(0.938, 0.001, "The paper's own Table I gives 0.938 for this design.")
}

func coarseRecursion(_, asymptotic printed) (cause, cause) {
	text := fmt.Sprintf("Probably a coarse grid of loads, or a recursion cut off before it converges. Ideal capture gives %.3f.",
		analyze(ideal(scheme("irsa-dpc"))).Threshold())
	return cause{}, cause{text, asymptotic.value(), asymptotic.value() + 0.01}
}

func (l *lab) reversedShares(simulated, asymptotic printed) (cause, cause) {
	stated, reversed := scheme("irsa-3pc"), scheme("irsa-3pc")
	slices.Reverse(reversed.Delta)
	top, threshold := peakOf(l.simulate(reversed)), analyze(reversed).Threshold()
	gain := analyze(stated).Threshold() - threshold
	whole := predicts(top.throughput+gain, 0.02, "The printed figure is near that of Δ in reverse order, 0.34, 0.39, 0.27, which is %.3f.", top.throughput)
	text := fmt.Sprintf("Δ in reverse order gives %.3f, which accounts for %.3f of the difference but not for the other %.3f. Ideal capture gives %.3f for Δ as stated.",
		threshold, gain, threshold-asymptotic.value(), analyze(ideal(stated)).Threshold())
	part := cause{text, threshold, math.Inf(1)}.when(threshold > asymptotic.value())
	return whole.when(top.paperSampling(simulated).covers(top.throughput)), part
}

func (l *lab) claims() table {
	t := table{Name: "text", Title: "Figures in the text", Method: "Optima are found by irsapc optimize, for powers 10 and 1 under exact capture."}
	best := func(name string) *evolve.Design {
		d, err := evolve.Optimize(l.ctx, l.backend, evolve.Problem{Scenario: scheme(name), HoldMix: true, Seed: l.options.Seed})
		if l.err = cmp.Or(l.err, err); d == nil {
			return &evolve.Design{Scenario: scheme(name)}
		}
		return d
	}
	aloha, liva := best("sa-dpc"), best("irsa-dpc")
	flat := func(inPaper float64) cause {
		c := predicts(inPaper, 0.05, "The peak is flat, and the printed point is within 0.001 of it in throughput.")
		return c.when(aloha.Throughput-1.75*(1-analyze(scheme("sa-dpc")).Loss(1.75)) <= 0.001)
	}
	t.add("SA-DPC", "best capacity", "0.658", aloha.Throughput)
	t.add("SA-DPC", "its load", "1.75", aloha.Load, flat(1.75))
	t.add("SA-DPC", "its δ", "0.40", aloha.Scenario.Delta[0], flat(0.4))
	stated := analyze(scheme("irsa-dpc")).Threshold()
	t.add("IRSA-DPC", "best δ for Liva's Λ", "0.40", liva.Scenario.Delta[0],
		predicts(0.4, 0.1, "The paper found 0.4 by simulation. At the computed δ the threshold is %.3f, against %.3f at 0.4.", liva.Throughput, stated).when(liva.Throughput > stated))
	crdsa := analyze(scheme("crdsa"))
	capacity, load := crdsa.Capacity()
	t.add("Λ = x²", "capacity over threshold", "1.000", capacity/crdsa.Threshold(),
		cause{fmt.Sprintf("The paper takes the two to be equal. Here throughput still rises past the threshold, to %.4f at load %.3f.", capacity, load), 1, load / crdsa.Threshold()})
	s := pathLoss(model.Radial)
	t.add("path loss", "greatest distance", "4.64", s.Radius())
	for i, zone := range s.Zones() {
		t.add("path loss", fmt.Sprint("share of zone ", i+1), []printed{"0.34", "0.39", "0.27"}[i], zone.Share)
	}
	return t
}

func (t table) rows() [][]string {
	rows := [][]string{{"row", "quantity", "printed", "computed", "difference"}}
	for _, e := range t.Entries {
		rows = append(rows, []string{e.Row, e.Quantity, string(e.Printed), strconv.FormatFloat(e.Computed, 'g', 7, 64), e.Reason})
	}
	return rows
}
