package cli

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/irsapc/irsapc/bench"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/devices"
	"github.com/irsapc/irsapc/internal/notation"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

type benchCmd struct {
	Backend string `placeholder:"NAME" help:"Time only this back end."`
	Threads string `placeholder:"1" help:"Threads to use; 0 is all cores."`
	MaxTime string `placeholder:"10s" help:"About how long to take."`
	Large   bool   `help:"Add frames of 100,000 and a million slots."`
	formatFlags
}

func (benchCmd) Help() string { return "Example:\n\n\tirsapc bench --max-time 2s" }

// timings is the result of bench.
type timings struct {
	hardware
	// Agree tells that every back end gave the results of the reference.
	Agree   bool           `json:"agree"`
	Timings []bench.Timing `json:"timings"`
}

func (c benchCmd) Run(s *session) error {
	threads, allowed := 1, 10*time.Second
	if s.Has("threads") {
		threads = cmp.Or(s.threads(), runtime.GOMAXPROCS(0))
	}
	settings.Read(s.Settings, "max-time", notation.Duration, &allowed)
	out, err := s.output()
	if err = cmp.Or(s.Err(), err); err != nil {
		return err
	}
	r := timings{hardware: s.survey(), Agree: true}
	if s.Has("backend") && s.Word("backend") != "auto" {
		r.Backends = []string{s.Word("backend")}
	}
	var backends []kernels.Backend
	for _, name := range r.Backends {
		backend, err := devices.Open(name, threads, s.notify)
		if err != nil {
			return err
		}
		backends = append(backends, backend)
	}
	r.Threads = threads
	runtime.GOMAXPROCS(threads)
	works := slices.DeleteFunc(bench.All(), func(w bench.Work) bool { return w.Large && !c.Large })
	progress, cells := s.console.progress("timing"), len(works)*len(backends)
	for _, work := range works {
		for _, backend := range backends {
			timing, err := work.Time(s.ctx, backend, allowed/time.Duration(cells))
			if _, uncovered := errors.AsType[*model.InputError](err); uncovered {
				continue
			} else if err != nil {
				return out.emitAfter(r, len(r.Timings) == 0, err)
			}
			if r.Timings, r.Agree = append(r.Timings, timing), r.Agree && timing.Agrees; progress != nil {
				progress(float64(len(r.Timings)) / float64(cells))
			}
		}
	}
	if err := out.emit(r); err != nil || r.Agree {
		return err
	}
	return errors.New("the back ends disagree; do not use those marked, and please report this")
}

func (r timings) Rows() [][]string {
	rows := [][]string{{"workload", "backend", "unit", "per_second", "ns_per_replica", "allocations", "agrees"}}
	for _, t := range r.Timings {
		rows = append(rows, []string{t.Workload, t.Backend, t.Unit, fmt.Sprint(t.PerSecond), fmt.Sprint(t.NsPerReplica), fmt.Sprint(t.Allocations), fmt.Sprint(t.Agrees)})
	}
	return rows
}

func (r timings) Table() string {
	lines := []string{"workload\tback end\tspeed\tns/replica\tallocations each\t"}
	for _, t := range r.Timings {
		cells := []string{t.Workload, t.Backend, notation.Decimal(notation.Round(t.PerSecond, 3)) + " " + t.Unit + "/s", "", fmt.Sprintf("%.1f", t.Allocations), ""}
		if t.NsPerReplica > 0 {
			cells[3] = fmt.Sprintf("%.2f", t.NsPerReplica)
		}
		if !t.Agrees {
			cells[5] = "DISAGREES"
		}
		lines = append(lines, strings.Join(cells, "\t"))
	}
	verdict := map[bool]string{true: "All back ends agree with the reference.", false: "Not all back ends agree with the reference."}[r.Agree]
	return fmt.Sprintf("%s, threads: %d\n\n%s\n%s\n", r.Processor, r.Threads, report.Columns(lines...), verdict)
}
