package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/cli/internal/files"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/model"
)

// output is where a result goes. It is checked before the work starts.
type output struct {
	*session
	format           string
	file, fileFormat string
	plots            []string
	charts           []report.Chart
}

func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// output reads the flags for output. Charts are those that the command can draw.
func (s *session) output(charts ...report.Chart) (*output, error) {
	o := &output{session: s, format: s.Word("format")}
	if !slices.Contains([]string{"", "table", "json", "csv"}, o.format) {
		return nil, model.InputErrorf("format", "%.40q is not one of table, json, csv", o.format)
	}
	if s.Has("plot") {
		if o.plots = []string{s.Text("plot")}; !slices.Contains(figure.Formats, extension(o.plots[0])) {
			return nil, model.InputErrorf("plot", "%s does not end in .png, .svg or .pdf", o.plots[0])
		}
	}
	switch path := s.Text("output"); {
	case !s.Has("output"):
	case path == "-":
	case slices.Contains(figure.Formats, extension(path)) && charts != nil:
		o.plots = append(o.plots, path)
	default:
		o.file, o.fileFormat = path, cmp.Or(map[string]string{"json": "json", "csv": "csv", "txt": "table"}[extension(path)], o.format)
		if o.fileFormat == "" && extension(path) != "" {
			return nil, model.InputErrorf("output", "%s does not end in .json, .csv or .txt; for another ending, give --format", path)
		}
	}
	for _, word := range strings.FieldsFunc(s.Word("chart"), func(r rune) bool { return r == ',' || r == ' ' }) {
		if !slices.Contains(charts, report.Chart(word)) {
			return nil, model.InputErrorf("chart", "%.40q is not one of %v, which %s can draw", word, charts, s.command)
		}
		if !slices.Contains(o.charts, report.Chart(word)) {
			o.charts = append(o.charts, report.Chart(word))
		}
	}
	if s.Has("chart") && o.plots == nil && s.command != "plot" {
		return nil, model.InputErrorf("chart", "there is nothing to draw on; give --plot FILE")
	}
	return o, s.checkPaths()
}

// checkPaths makes sure that every file can be written, and none over another.
func (s *session) checkPaths() error {
	names := []string{"output", "plot", "checkpoint"}
	for i, name := range names {
		path := s.Text(name)
		if !s.Has(name) || name == "output" && path == "-" {
			continue
		}
		if path == "" {
			return model.InputErrorf(name, "the name of the file is empty")
		}
		if err := files.Check(path); err != nil {
			return model.InputErrorf(name, "%s: %v", path, err)
		}
		for _, other := range names[:i] {
			if s.Has(other) && files.Same(path, s.Text(other)) {
				return model.InputErrorf(name, "%s is named for two purposes", path)
			}
		}
	}
	return nil
}

// emit saves, prints and draws a result. A file that cannot be written does not
// keep the result from stdout, which then gets what the file would have held.
func (o *output) emit(result report.Result) error {
	o.console.clear()
	var failures []error
	if o.file != "" {
		format := cmp.Or(o.fileFormat, "json")
		data, err := report.Encode(result, format)
		if err == nil {
			err = files.Write(o.file, data)
		}
		if err != nil {
			o.format = cmp.Or(o.format, format)
			failures = append(failures, fmt.Errorf("cannot write %s: %w; the result is on stdout", o.file, err))
		}
	}
	data, err := report.Encode(result, o.format)
	if err == nil {
		_, err = o.stdout.Write(data)
	}
	if plottable, can := result.(report.Plottable); can {
		failures = append(failures, o.draw([]report.Plottable{plottable}, []string{""}))
	}
	return errors.Join(append(failures, err)...)
}

func (o *output) draw(results []report.Plottable, labels []string) error {
	for _, path := range o.plots {
		f, err := report.Plot(results, labels, o.charts)
		if err != nil {
			return err
		}
		data, err := f.Render(extension(path))
		if err == nil {
			err = files.Write(path, data)
		}
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
	}
	return nil
}

// emitAfter emits the result of work that may have been cut short by runErr. If
// nothing was finished, an earlier file is worth more and stays.
func (o *output) emitAfter(result report.Result, empty bool, runErr error) error {
	if _, bad := errors.AsType[*model.InputError](runErr); bad {
		return runErr
	}
	if empty && runErr != nil {
		o.file, o.plots = "", nil
	}
	err := o.emit(result)
	if err != nil && runErr != nil {
		o.notify(err.Error())
	}
	return cmp.Or(runErr, err)
}
