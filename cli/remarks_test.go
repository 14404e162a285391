package cli

import (
	"strings"
	"testing"
)

func TestAMissingExitChartIsRefusedBeforeTheWork(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, scenario := range []string{"--residual 2%", "--powers 10,1 --patterns 1.1:1", "--sweep residual=0,0.02"} {
		o := try("analyze --chart loss,exit --plot e.svg " + scenario)
		if o.code != exitBadInput || o.stdout != "" {
			t.Errorf("%s: %+v", scenario, o)
		}
		contains(t, o.stderr, "--chart", "no EXIT chart")
	}
	succeed(t, "analyze --path-loss 3 --load 1 --chart exit --plot e.svg")
}

func TestTheFieldsOfPathLossAreExplainedOnlyWhereWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	for flags, want := range map[string]bool{"": false, "-o a.txt": false, "--format csv": true, "-o a.json": true, "-o a": true} {
		said := succeed(t, "analyze --path-loss 3 --load 1 "+flags).stderr
		if strings.Contains(said, "JSON and CSV") != want {
			t.Errorf("%q: %q", flags, said)
		}
	}
}

func TestARivalThatMissesTheGoalIsNamed(t *testing.T) {
	const line = " --powers 10,1 --degrees x^8 --delta 0.4,0.6 --slots inf --target-loss 1e-2"
	contains(t, succeed(t, "optimize --erasure 0.5"+line).stderr, "irsa-dpc is left out")
	contains(t, succeed(t, "tradeoff --max-avg-power 40 --erasure 0.5"+line).stderr, "irsa is left out", "irsa-3pc is left out")
	if said := succeed(t, "optimize"+line).stderr; strings.Contains(said, "left out") {
		t.Error(said)
	}
}
