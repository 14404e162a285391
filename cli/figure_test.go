package cli

import (
	"os"
	"strings"
	"testing"
)

func TestTheFlagsOfAFigure(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "simulate --scheme crdsa --slots 100 --load 0.1:0.1:1 --frames 300 -o run.json --plot plain.svg")
	plain := read(t, "plain.svg")
	contains(t, plain, ">simulation of 100 slots<", ">density evolution<", ">error floor by formula<", ">−3<")
	if strings.Contains(plain, ">−6<") {
		t.Error("theory drags the axis of the loss down")
	}

	succeed(t, "plot run.json -o own.svg --size column --xlim 0.2,0.8 --ylim loss=1e-6,1 --ylim throughput=auto,7 --no-floor",
		"--title", "a_b = --c", "--legend", `CRDSA, $\Lambda_2$`, "--legend", "")
	own := read(t, "own.svg")
	contains(t, own, `width="252pt"`, ">a_b = --c<", ">CRDSA, Λ<", ">−6<", ">7<")
	for _, gone := range []string{"simulation", "density", "floor", ">1.0<", "Lambda"} {
		if strings.Contains(own, gone) {
			t.Errorf("%q is still there", gone)
		}
	}

	succeed(t, "plot run.json run.json --label A --label B -o two.svg")
	if two := read(t, "two.svg"); strings.Count(two, "density evolution") != 1 || strings.Count(two, "error floor") != 1 {
		t.Error("the legend repeats its formulas")
	}
	succeed(t, "plot run.json --no-theory --no-floor --no-intervals -o bare.csv")
	if bare := read(t, "bare.csv"); strings.Count(bare, ",,\n") != 20 || strings.Count(bare, "\n") != 21 {
		t.Errorf("more than the points is left: %s", bare)
	}
	contains(t, succeed(t, "plot run.json -o x.svg --no-floor --no-intervals --legend 1 --legend 2 --legend extra").stderr, `"extra" is not shown`)
}

func TestAWrongFigureIsRefusedBeforeTheWork(t *testing.T) {
	t.Chdir(t.TempDir())
	for flags, want := range map[string]string{
		"--title T":                           "--title: there is nothing to draw on",
		"--no-theory":                         "--no-theory: there is nothing to draw on",
		"--plot p.svg --ylim 1e-6,1":          "--ylim loss=LOW,HIGH",
		"--plot p.svg --ylim loss=0,1":        "logarithmic",
		"--plot p.svg --ylim los=0.1,1":       `"los" is not one of the panels`,
		"--plot p.svg --xlim 2,1":             "--xlim: the low end",
		"--plot p.svg --xlim 0,1 --xlim 0,2":  "given twice",
		"--plot p.svg --size 3.5x2.5":         "--size: 3.5 needs one of the units",
		"--plot p.svg --chart loss --ylim 0,": "logarithmic",
	} {
		o := try("simulate --slots 20 --frames 1 -o run.json " + flags)
		if _, err := os.Stat("run.json"); o.code != exitBadInput || !strings.Contains(o.stderr, want) || o.stdout != "" || err == nil {
			t.Errorf("%s: want %q, got %+v", flags, want, o)
		}
	}
}
