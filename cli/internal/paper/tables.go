package paper

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/irsapc/irsapc/evolve"
	"github.com/irsapc/irsapc/model"
)

// table is printed values beside computed ones.
type table struct {
	Name, Title, Method string
	Entries             []entry
}

type entry struct {
	Row, Quantity, Printed string
	Computed               float64
	// Reason explains a difference. It is empty if the two agree to the printed digits.
	Reason string
}

// add records a value. The reason is kept only if it is needed.
func (t *table) add(row, quantity, printed string, computed float64, reason string, args ...any) {
	e := entry{Row: row, Quantity: quantity, Printed: printed, Computed: computed}
	_, decimals, _ := strings.Cut(printed, ".")
	// The paper rounds some figures and cuts others off.
	if gap, unit := computed-must(strconv.ParseFloat(printed, 64)), math.Pow10(-len(decimals)); gap < -unit/2 || gap >= unit {
		e.Reason = fmt.Sprintf(reason, args...)
	}
	t.Entries = append(t.Entries, e)
}

const unexplained = "No cause is known."

// boundsDesign returns a row of Table I, in which the weak level has share 1 − delta.
func boundsDesign(l2, l3, l8, delta float64) model.Scenario {
	s := ideal(scheme("irsa-dpc"))
	s.Degrees, s.Delta = model.Degrees{2: l2, 3: l3, 8: l8}, []float64{delta, 1 - delta}
	return s
}

func (*lab) tableI() table {
	t := table{Name: "table-1", Title: "Table I: upper bounds", Method: "Two levels under ideal capture, as in the paper's analysis."}
	for i, row := range []struct {
		s       model.Scenario
		printed [6]string
	}{
		{boundsDesign(0.5, 0.28, 0.22, 1), [6]string{"3.6", "0.938", "0.9695", "0.962", "1", "1"}},
		{boundsDesign(0.5, 0.28, 0.22, 0.4), [6]string{"3.6", "1.67", "1.756", "1.738", "1.84", "1.84"}},
		{boundsDesign(0.56, 0.21, 0.23, 0.4), [6]string{"3.59", "1.67", "1.756", "1.734", "1.717", "1.84"}},
		{boundsDesign(0.6, 0.2, 0.2, 0.6), [6]string{"3.4", "1.517", "1.589", "1.579", "1.581", "1.64"}},
	} {
		a, name := analyze(row.s), fmt.Sprintf("%s, δ = %g", row.s.Degrees, row.s.Delta[0])
		b, ub1 := a.Bounds(), "The print is that of the row above; at rate 3.59 the bound is a little lower."
		if i == 3 {
			ub1 = "Solving the paper's own inequality for this rate and δ gives the computed value."
		}
		t.add(name, "rate R", row.printed[0], row.s.Rate(), unexplained)
		t.add(name, "threshold", row.printed[1], a.Threshold(), "The paper's own recursion gives the computed value; the printed row does not fit its Λ and δ.")
		t.add(name, "UB1", row.printed[2], b.UB1, "%s", ub1)
		t.add(name, "UB2", row.printed[3], b.UB2, "The paper's construction, with the tangent and area solved to full precision, gives a tighter bound; the paper does not say how it evaluated them.")
		t.add(name, "UB3", row.printed[4], b.UB3, "The paper's closed form, 1/(2·Λ₂·(1 − 2δ + 2δ²)), gives the computed value.")
		t.add(name, "rate-independent bound", row.printed[5], b.RateIndependent, unexplained)
	}
	return t
}

func (l *lab) tableII() table {
	t := table{
		Name: "table-2", Title: "Table II: power and capacity",
		Method: "Exact capture with β = 2. The simulated capacity is the best of loads 0.01 apart, in frames of 1000 slots.",
	}
	const noise = "The peak is sharp, and the paper averages 100 frames a load on a grid that it does not give."
	reversed := scheme("irsa-3pc")
	reversed.Delta = []float64{0.34, 0.39, 0.27}
	for _, row := range []struct {
		name                 string
		printed              [5]string
		simulated, asymptote string
	}{
		{"sa", [5]string{"1", "1", "1", "0.367", "0.367"}, "Sampling error, and a frame of 1000 slots does slightly better than 1/e.", unexplained},
		{
			"sa-dpc", [5]string{"1", "4.6", "4.6", "0.624", "0.657"},
			fmt.Sprintf("The printed figure matches the loss at load 1.75, %.3f, rather than the throughput.", analyze(scheme("sa-dpc")).Loss(1.75)),
			"The paper's own text gives 0.658.",
		},
		{"irsa", [5]string{"3.6", "1", "3.6", "0.841", "0.916"}, noise, "The paper's own Table I gives 0.938 for this design."},
		{
			"irsa-dpc", [5]string{"3.6", "4.6", "16.56", "1.551", "1.667"}, noise,
			fmt.Sprintf("Probably a coarse grid of loads, or a recursion cut off before it converges. Ideal capture gives %.3f.", analyze(ideal(scheme("irsa-dpc"))).Threshold()),
		},
		{
			"irsa-3pc", [5]string{"3.6", "31.24", "112.46", "1.941", "2.016"},
			fmt.Sprintf("The printed figure is near that of Δ in reverse order, 0.34, 0.39, 0.27, which is %.3f.", l.simulate(reversed).Capacity),
			fmt.Sprintf("Δ in reverse order gives %.3f, which is nearer the print. Ideal capture gives %.3f for Δ as stated.",
				analyze(reversed).Threshold(), analyze(ideal(scheme("irsa-3pc"))).Threshold()),
		},
	} {
		s, name := scheme(row.name), strings.ToUpper(row.name)
		capacity, _ := analyze(s).Capacity()
		t.add(name, "rate R", row.printed[0], s.Rate(), unexplained)
		t.add(name, "power of a replica", row.printed[1], s.AvgPower()/s.Rate(), unexplained)
		t.add(name, "average power", row.printed[2], s.AvgPower(), unexplained)
		t.add(name, "simulated capacity", row.printed[3], l.simulate(s).Capacity, "%s", row.simulated)
		t.add(name, "asymptotic capacity", row.printed[4], capacity, "%s", row.asymptote)
	}
	return t
}

func (l *lab) tableIII() table {
	t := table{
		Name: "table-3", Title: "Table III: coded slotted ALOHA",
		Method: "The paper takes its k = 2 code distributions from a table in another work, which we do not have. " +
			"These are our own for the same four rates, so the values are not expected to match.",
	}
	printed := [][2]string{{"0.789", "1.339"}, {"0.748", "1.242"}, {"0.592", "1.016"}, {"0.431", "0.771"}}
	for i, rate := range codeRates {
		for j, suffix := range []string{"", "-dpc"} {
			s := scheme("csa-r" + rate + suffix)
			t.add("R = "+rate, "CSA"+strings.ToUpper(suffix)+" simulated capacity", printed[i][j], l.simulate(s).Capacity,
				"The code distribution is ours, not the paper's. Its threshold is %.3f.", analyze(s).Threshold())
		}
	}
	return t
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
	const flat = "The peak is flat, and the printed point is within 0.001 of it in throughput."
	aloha, liva := best("sa-dpc"), best("irsa-dpc")
	t.add("SA-DPC", "best capacity", "0.658", aloha.Throughput, unexplained)
	t.add("SA-DPC", "its load", "1.75", aloha.Load, flat)
	t.add("SA-DPC", "its δ", "0.40", aloha.Scenario.Delta[0], flat)
	t.add("IRSA-DPC", "best δ for Liva's Λ", "0.40", liva.Scenario.Delta[0],
		"The paper found 0.4 by simulation. At the computed δ the threshold is %.3f, against %.3f at 0.4.", liva.Throughput, analyze(scheme("irsa-dpc")).Threshold())
	crdsa := analyze(scheme("crdsa"))
	capacity, load := crdsa.Capacity()
	t.add("Λ = x²", "capacity over threshold", "1.000", capacity/crdsa.Threshold(),
		"The paper takes the two to be equal. Here throughput still rises past the threshold, to %.4f at load %.3f.", capacity, load)
	s := pathLoss(model.Radial)
	t.add("path loss", "greatest distance", "4.64", s.Radius(), unexplained)
	for i, zone := range s.Zones() {
		t.add("path loss", fmt.Sprint("share of zone ", i+1), []string{"0.34", "0.39", "0.27"}[i], zone.Share, unexplained)
	}
	return t
}

func (t table) rows() [][]string {
	rows := [][]string{{"row", "quantity", "printed", "computed", "difference"}}
	for _, e := range t.Entries {
		rows = append(rows, []string{e.Row, e.Quantity, e.Printed, strconv.FormatFloat(e.Computed, 'g', 7, 64), e.Reason})
	}
	return rows
}
