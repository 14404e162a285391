package cpu_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/bench"
	"github.com/irsapc/irsapc/cpu"
	"github.com/irsapc/irsapc/internal/testkit"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/theory"
)

func TestEvolveEqualsTheReferenceAndTheory(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := testkit.Scheme("irsa")
		testkit.Access(t, &s)
		testkit.Receiver(t, &s, 4)
		r := bench.Recursion(s)
		loaded := r
		loaded.Load = min(float64(rapid.IntRange(1, 25).Draw(t, "load"))/10+0.0123, r.Reach/s.Rate())
		batch := slices.Repeat([]kernels.Recursion{r, loaded}, rapid.SampledFrom([]int{1, 1, 1, 150}).Draw(t, "copies"))
		want := testkit.Must(kernels.Reference(1).Evolve(context.Background(), batch))(t)
		for _, name := range cpu.Names() {
			b := testkit.Must(cpu.New(name, 2))(t)
			if got := testkit.Must(b.Evolve(context.Background(), batch))(t); !slices.Equal(got, want) {
				t.Fatalf("%s gives %v, want %v", b.Name(), got[:2], want[:2])
			}
		}
		a, x := testkit.Must(theory.Analyze(s))(t), want[1].FixedPoint
		testkit.Near(t, "threshold with a load", want[1].Threshold, want[0].Threshold, 0)
		testkit.Near(t, "fixed point", loaded.Load*a.Edge(a.Slot(x)), x, 1e-6)
		if s.Rate() < 10 { // or the minimum may lie beyond the reach
			testkit.Near(t, "threshold", want[0].Threshold, a.Threshold(), 1e-6)
		}
	})
}
