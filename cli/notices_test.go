package cli

import (
	"strings"
	"testing"
)

func TestLikelyMistakesDrawANotice(t *testing.T) {
	for line, want := range map[string]string{
		"simulate --slots 50 --load 0.31 --frames 1":                            "--load: 0.31 rounds to 16 users in a frame of 50 slots, which is load 0.32",
		"simulate --slots 10 --load 0.25,0.5,0.75 --frames 1":                   "2 of the 3 loads are rounded",
		"optimize --max-peak-power 10dB --noise -6dB":                           "--levels searches powers",
		"optimize --max-avg-power 6":                                            "--levels searches powers",
		"analyze --noise 6dB":                                                   "--noise: the level of power 1 can never decode",
		"simulate --scheme irsa-3pc --noise 6 --load 1 --frames 1":              "the levels of power 10,1 can never decode",
		"simulate --noise 0.5 --margin 1dB --load 1 --frames 1":                 "can never decode",
		"simulate --noise 1 --error-curve -3:1,1:1,2:0.1 --load 1 --frames 1":   "needs 1.25893",
		"simulate --noise 2 --spread uniform:3dB --load 1 --frames 1":           "can never decode",
		"optimize --powers 10,1 --noise 1 --degrees x^3 --slots inf --frames 9": "--frames: it has no effect",
	} {
		contains(t, succeed(t, line).stderr, want)
	}
}

func TestSoundSettingsDrawNone(t *testing.T) {
	for _, line := range []string{
		"simulate --slots 100 --load 0.07,0.29,0.57", "simulate --slots 50 --load 0.31 --arrivals poisson", "simulate --noise 0.5 --load 1",
		"simulate --noise 6dB --fading rayleigh --load 1", "simulate --noise 2 --spread uniform:7dB --load 1", "simulate --noise 1 --error-curve -1:0.5,2:0.1 --load 1",
	} {
		if said := succeed(t, line+" --frames 1").stderr; strings.Contains(said, "round") || strings.Contains(said, "never") {
			t.Errorf("%s: %s", line, said)
		}
	}
}

func TestPlotNamesItsOwnFormats(t *testing.T) {
	contains(t, try("plot any.json -o fig.eps").stderr, ".png, .svg or .pdf")
}

func TestARefusalIsNotCalledAPartialResult(t *testing.T) {
	if o := try("tradeoff --max-time 1e-9"); o.code != exitBadInput || o.stdout != "" || strings.Contains(o.stderr, "partial") {
		t.Errorf("%+v", o)
	}
}
