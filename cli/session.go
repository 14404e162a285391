package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"

	"github.com/irsapc/irsapc/cli/internal/checkpoint"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/cli/internal/settings"
	"github.com/irsapc/irsapc/devices"
	"github.com/irsapc/irsapc/internal/run"
	"github.com/irsapc/irsapc/kernels"
	"github.com/irsapc/irsapc/model"
)

// session is one run of a command.
type session struct {
	*settings.Settings
	ctx     context.Context
	command string
	stdout  io.Writer
	console *console
}

func (s *session) notify(text string) { s.console.say("irsapc: " + text) }

const maxThreads = 4096

// threads reads --threads, and returns 0 for all cores.
func (s *session) threads() (threads int) {
	if settings.Read(s.Settings, "threads", settings.Int, &threads); threads > maxThreads {
		s.Fail("threads", "%d is above the limit of %d", threads, maxThreads)
	}
	return threads
}

// backend opens the back end. It is the last step of reading the flags, and returns
// the error of any that could not be read.
func (s *session) backend() (kernels.Backend, error) {
	threads := s.threads()
	if err := s.Err(); err != nil {
		return nil, err
	}
	if threads > 0 {
		runtime.GOMAXPROCS(threads) // the searches and the plots follow it too
	}
	return devices.Open(cmp.Or(s.Word("backend"), "auto"), threads, s.notify)
}

// resume makes s.ctx carry the checkpoint, if one is asked for. The run is told
// apart by its scenario and by the options. Done must be called at its end.
func (s *session) resume(scenario model.Scenario, options map[string]any) (done func(), err error) {
	if !s.Has("checkpoint") {
		return func() {}, nil
	}
	identity := checkpoint.Identity{"command": s.command}
	for _, setting := range report.Settings(scenario) {
		identity["--"+setting.Name] = setting.Value
	}
	for name, value := range options {
		identity["--"+name] = fmt.Sprint(value)
	}
	path := s.Text("checkpoint")
	file, err := checkpoint.Open(path, identity, func(err error) {
		s.Notice("checkpoint", fmt.Sprintf("cannot write %s: %v; the run goes on", path, err))
	})
	if err != nil {
		return nil, model.InputErrorf("checkpoint", "%s: %v", path, err)
	}
	if file.Resumed {
		s.notify("going on from the checkpoint " + path)
	}
	s.ctx = run.WithJournal(s.ctx, file.Journal)
	return file.Close, nil
}
