// Command irsapc designs and benchmarks random access with power control.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/irsapc/irsapc/cli"
)

func main() {
	signal.Ignore(syscall.SIGPIPE) // a reader that leaves must not end the run before its files are saved
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
