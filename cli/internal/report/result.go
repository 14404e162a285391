// Package report has the results of the commands, as they are saved in JSON, and
// shows them as tables, CSV and figures.
package report

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/cli/internal/files"
)

// Format is the version of the JSON results. It rises only if a file written
// before can no longer be read as it is.
const Format = 1

// Version is the program's version. A release build sets it with -ldflags.
var Version = "0.2.0"

// Header starts every JSON result.
type Header struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	Command string `json:"command"`
}

// NewHeader returns the header of a command's result.
func NewHeader(command string) Header { return Header{Format, Version, command} }

// Result is what a command prints. Its fields are its JSON.
type Result interface {
	// Table is the result for people to read.
	Table() string
	// Rows is the result for spreadsheets, with the names of the columns first.
	Rows() [][]string
}

// Plottable is a result that can be drawn.
type Plottable interface {
	Result
	// Draw adds the result to a panel of the given chart, and returns the next free hue.
	Draw(panel *figure.Panel, chart Chart, label string, hue int) (int, error)
	// Charts returns those that suit the result best.
	Charts() []Chart
}

// Encode returns a result as "table", "json" or "csv".
func Encode(r Result, format string) ([]byte, error) {
	switch format {
	case "json":
		return JSON(r)
	case "csv":
		return files.CSV(r.Rows())
	}
	return []byte(r.Table()), nil
}

// Columns aligns lines whose cells are separated by tabs.
func Columns(lines ...string) string {
	var aligned, out strings.Builder
	w := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
	for _, line := range lines {
		_, _ = fmt.Fprintln(w, line) // a Builder cannot fail
	}
	_ = w.Flush()
	for line := range strings.Lines(aligned.String()) {
		out.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return out.String()
}
