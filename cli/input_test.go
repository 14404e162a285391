package cli

import (
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	. "github.com/irsapc/irsapc/internal/testkit"
)

func allocatedBy(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// The refusal must come before any frame's buffers are made.
func TestBadInputNamesTheFlagAndTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	toStart := allocatedBy(func() { try("--version") }) // ten times as much under the race detector
	for line, want := range map[string]string{
		"simulate --slots 1e9":                                "--slots: 1000000000 is outside 1 to 4000000",
		"simulate --slots 1e18":                               "--slots: ",
		"simulate --slots 0":                                  "--slots: 0 is outside",
		"simulate --slots 7":                                  "--slots: 7 slots are too few for 8 replicas",
		"simulate --slots 4e6 --load 900":                     "--load: 900 on 4000000 slots is 3600000000 users",
		"simulate --slots 4e6 --load 2 --degrees x^64":        "replicas a frame",
		"simulate --load 0:1e-9:1":                            "--load: the range",
		"simulate --load -1":                                  "--load: -1 is outside",
		"simulate --load NaN":                                 `--load: "nan" is not a finite number`,
		"simulate --frames 0":                                 "--frames: 0 is not above 0",
		"simulate --frames 1e18":                              "--frames: ",
		"simulate --precision 2":                              "--precision: 2 is not a share",
		"simulate --max-time soon":                            "--max-time: ",
		"simulate --threads 1e6":                              "--threads: ",
		"simulate --backend sse":                              "--backend: ",
		"simulate --shard 4/4":                                "--shard: 4 is outside 0 to 3",
		"simulate --shard 0/2 --precision 0.1":                "--precision: a shard",
		"simulate --fading rice":                              "--fading: ",
		"simulate --fading rayleigh --capture ideal":          "--capture: ",
		"simulate --approximate":                              "--approximate: ",
		"simulate --frams 3":                                  `"--frames"`,
		"simulate --frames 1e12 -o no/such/x.json":            "-o: no/such/x.json: cannot write",
		"simulate --frames 1e12 --plot no/such/x.png":         "--plot: no/such/x.png",
		"simulate --frames 1e12 --checkpoint no/such":         "--checkpoint: no/such",
		"simulate --frames 1e12 -o .":                         "a folder",
		"simulate -o x.json --checkpoint x.json":              "two purposes",
		"simulate -o x.xls":                                   "-o: x.xls does not end in",
		"simulate --plot x.gif":                               "--plot: ",
		"simulate --plot x.png --chart exit":                  "--chart: ",
		"analyze --scheme tdma":                               "--scheme: ",
		"analyze --beta 0":                                    "--beta: 0 is not above 0",
		"analyze --beta 2,5":                                  "decimal comma",
		"analyze --noise inf":                                 "--noise: ",
		"analyze --noise -1":                                  "for decibels, write -1dB",
		"analyze --degrees x^65":                              "--degrees: degree 65",
		"analyze --degrees 0.5x^2+0.49x^3":                    "--degrees: the shares sum to 0.99",
		"analyze --degrees 0,5x^2+0,5x^3":                     `--degrees: "0,5" looks like a decimal comma`,
		"analyze --degrees x^2 --codes 11":                    "not both",
		"analyze --codes 11/11":                               "--codes: \"11/11\" has rank 1",
		"analyze --codes 10/01,111":                           "cut a packet alike",
		"analyze --powers 1:9":                                "--powers: 9 levels",
		"analyze --powers 10,0":                               "--powers: 0 is not above 0",
		"analyze --powers 10,1 --delta 1":                     "--delta: it takes one share for each",
		"analyze --powers 10,1 --delta -0.4,1.4":              "--delta: the share -0.4 is negative",
		"analyze --max-iterations 9":                          "--max-iterations: there is no theory",
		"analyze --from absent.toml":                          "--from: absent.toml: ",
		"optimize --max-iterations 5":                         "--target-loss",
		"optimize --levels 3 --powers 10,1":                   "--levels: ",
		"optimize --max-degree 65":                            "--max-degree: ",
		"optimize --margin -1dB":                              "--margin: ",
		"optimize --target-loss 1":                            "--target-loss: ",
		"optimize --target-loss 0.01 --degrees x^9 --slots 8": "--slots: ",
		"tradeoff --max-avg-power 1,6":                        "--max-avg-power: 1 is below every design",
		"tradeoff --max-time 1e-9":                            "was too short to find a design",
		"simulate --noise -100dBm":                            "in dB relative",
		"tradeoff --levels 2.5":                               "--levels: ",
		"merge absent.json":                                   "absent.json: ",
		"reproduce --frames -1":                               "--frames: ",
	} {
		var o outcome
		bytes := allocatedBy(func() { o = try(line) })
		if o.code != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) || bytes > toStart+16<<20 {
			t.Errorf("%s: exit %d, %d bytes allocated, %s", line, o.code, bytes, o.stderr)
		}
	}
	if left := Must(filepath.Glob("*"))(t); left != nil {
		t.Errorf("bad input left %v behind", left)
	}
}

func TestFlagsAsPeopleTypeThem(t *testing.T) {
	want := succeed(t, "analyze --format json --degrees 0.5x^2+0.5x^3 --powers 1,0.1 --delta 0.4,0.6 --noise 0.01 --load 1,1.1,1.2").stdout
	for _, args := range [][]string{
		{"--degrees", `$\Lambda(x) = \frac{1}{2}x^{3} + 0.5 X²$`, "--powers", "0dB, -10dB", "--delta", "[40% 60%]", "--noise", "-20dB", "--load", "1:0.1:1.2"},
		strings.Fields("--degrees 0.5x^2 + 0.5x^3 --powers 0 dB, -10 dB --delta=2/5 3/5 –noise -20 dB --capture EXACT --load [1 1.1 1.2]"),
		strings.Fields("--scheme IRSA_DPC --degrees 3:1/2,2:1/2 --powers 1,1e-1 --noise 10^-2 --load 1,1.1,1.2"),
	} {
		equal(t, strings.Join(args, " "), succeed(t, "analyze --format json", args...).stdout, want)
	}
	equal(t, "a scheme's shares follow their levels", field(t, "scenario.delta", "analyze --scheme irsa-dpc --powers 1,6"), "[0.6,0.4]")
}

func TestScenarioFilesHoweverTheyAreSaved(t *testing.T) {
	t.Chdir(t.TempDir())
	const clean = "# Λ and Δ\ndegrees = \"0.5x^2+0.5x^3\"\npowers = [10, 1]\ndelta = [0.4, 0.6]\nmax_iterations = 9\nslots = 50\nload = \"1:0.5:2\"\nframes = 30\n"
	want := succeed(t, "simulate --format json --degrees 0.5x^2+0.5x^3 --powers 10,1 --delta 0.4,0.6 --max-iterations 9 --slots 50 --load 1,1.5,2 --frames 30").stdout
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
		return Must(unicode.UTF16(order, mark).NewEncoder().String(text))(t)
	}
	for name, text := range map[string]string{
		"clean": clean, "BOM": "\ufeff" + clean, "CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16LE": utf16(unicode.LittleEndian, unicode.UseBOM, clean), "UTF-16BE, no mark": utf16(unicode.BigEndian, unicode.IgnoreBOM, clean),
		"Windows-1252": strings.NewReplacer("Λ and Δ", "caf\xe9", "^2", "\xb2").Replace(clean),
		"key case":     strings.NewReplacer("degrees", "DEGREES", "max_iterations", "Max-Iterations").Replace(clean),
		"Markdown":     "```toml\n" + clean + "```\n",
		"curly quotes": strings.Replace(clean, `"1:0.5:2"`, "“1:0.5:2”", 1),
		"tables":       "[Scenario]\n" + strings.Replace(clean, `"0.5x^2+0.5x^3"`, "{ 2 = 0.5, 3 = '1/2' }", 1),
		"bare JSON":    `{"Degrees": {"2": 0.5, "3": 0.5}, "powers": "10dB,0dB", "delta": [0.4, 0.6], "maxIterations": 9, "slots": 50, "load": [1, 1.5, 2], "frames": 30}`,
		"result":       want, "result in UTF-16": utf16(unicode.LittleEndian, unicode.UseBOM, want), "result in capitals": strings.Replace(want, `"scenario"`, `"SCENARIO"`, 1),
	} {
		write(t, "scenario", text)
		equal(t, name, succeed(t, "simulate --format json --from scenario").stdout, want)
	}
}

func TestBadFilesNameTheLine(t *testing.T) {
	t.Chdir(t.TempDir())
	for text, want := range map[string]string{
		"slots = 9\npowres = [1]":              `line 2: unknown key "powres"; the nearest is "powers"`,
		"iterations = 9":                       `the nearest is "max_iterations"`,
		"\n\nbeta = -0.5":                      "s.toml: line 3: beta: -0.5 is negative",
		"beta = nan":                           "line 1: beta: ",
		"slots = 9\nbeta = 2,5":                "decimal comma",
		"delta = [0,4, 0,6]\npowers=[2,1]":     "decimal comma",
		"powers = [10dB, 0dB]":                 "line 1: ",
		`degrees = "\Lambda(x) = x"`:           "single quotes",
		"beta = 2\nBeta = 3":                   "given twice",
		"":                                     "sets nothing",
		"\x89PNG\x00\x01":                      "not text",
		"{\n\"format\": 1,,}":                  "line 2: ",
		`{"format": 2, "command": "simulate"}`: "later release",
		strings.Repeat("#", 2<<20):             "limit of 1 MB",
	} {
		write(t, "s.toml", text)
		if o := try("simulate --from s.toml"); o.code != exitBadInput || !strings.Contains(o.stderr, want) {
			t.Errorf("%.40q: exit %d, %s", text, o.code, o.stderr)
		}
	}
}

func TestAResultRunsAgainFromItself(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, line := range []string{
		"analyze --scheme csa-r2-dpc --noise 0.1 --load 1,2 --exit-load 0.7",
		"simulate --scheme irsa-3pc --slots 30 --load 1,2 --precision 30% --seed 0 --by-degree --arrivals poisson",
		"simulate --path-loss 3 --placement disc --slots 30 --frames 9 --seed 18446744073709551615",
		"optimize --levels 2 --max-avg-power 5 --max-degree 4 --margin 0.2 --seed 4",
		"optimize --powers 1,5 --delta 0.7,0.3",
		"optimize --codes 101/011,1101/0011,110011/001111 --powers 3,1",
		"optimize --scheme sa-dpc --slots 10 --target-loss 0.3 --frames 200",
		"tradeoff --levels 1,2 --max-avg-power 3,5 --degrees x^3",
		"tradeoff --powers 3,1 --max-avg-power 3,5",
	} {
		succeed(t, line+" -o saved.json")
		equal(t, line, succeed(t, strings.Fields(line)[0]+" --from saved.json --format json").stdout, read(t, "saved.json"))
	}
	contains(t, try("analyze --from saved.json").stderr, "--budget")
	equal(t, "a design of a frontier", field(t, "threshold", "analyze --from saved.json --budget 3"), fieldOf(t, "designs.threshold", read(t, "saved.json")))

	succeed(t, "optimize --powers 10,1 --margin 0.5dB -o best.json")
	equal(t, "optimize, then simulate", field(t, "scenario", "simulate --from best.json --frames 2"), fieldOf(t, "scenario", read(t, "best.json")))
	equal(t, "--beta states the receiver outright", field(t, "scenario.margin", "analyze --from best.json --beta 2.2"), "0")
}

func TestExamples(t *testing.T) {
	for _, scheme := range []string{"sa", "sa-dpc", "irsa", "irsa-dpc", "irsa-3pc"} {
		equal(t, scheme, field(t, "scenario", "analyze", "--from", Root(t, "examples/"+scheme+".toml")), field(t, "scenario", "analyze --scheme "+scheme))
	}
	for _, path := range Must(filepath.Glob(Root(t, "examples/*.toml")))(t) {
		if o := succeed(t, "simulate --frames 3 --from", path); o.stderr != "" {
			t.Errorf("%s: %s", path, o.stderr)
		}
	}
}
