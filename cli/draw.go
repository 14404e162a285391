package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/irsapc/irsapc/cli/internal/figure"
	"github.com/irsapc/irsapc/cli/internal/files"
	"github.com/irsapc/irsapc/cli/internal/report"
	"github.com/irsapc/irsapc/model"
)

// drawing is the plots that a command is asked for.
type drawing struct {
	plots  []string
	charts []report.Chart
}

// drawing reads the flags for plots. Charts are those that the command can draw.
func (s *session) drawing(charts []report.Chart) (d drawing, err error) {
	if s.Has("plot") {
		if d.plots = []string{s.Text("plot")}; !slices.Contains(figure.Formats, extension(d.plots[0])) {
			return d, model.InputErrorf("plot", "%s does not end in .png, .svg or .pdf", d.plots[0])
		}
	}
	switch path := s.Text("output"); {
	case !s.Has("output"):
	case charts != nil && slices.Contains(figure.Formats, extension(path)):
		d.plots = append(d.plots, path)
	case s.command == "plot" && extension(path) != "csv":
		return d, model.InputErrorf("output", "%s does not end in .png, .svg or .pdf, or in .csv for the plot's data", path)
	}
	for _, word := range strings.FieldsFunc(s.Word("chart"), func(r rune) bool { return r == ',' || r == ' ' }) {
		if !slices.Contains(charts, report.Chart(word)) {
			return d, model.InputErrorf("chart", "%.40q is not one of %v, which %s can draw", word, charts, s.command)
		}
		if !slices.Contains(d.charts, report.Chart(word)) {
			d.charts = append(d.charts, report.Chart(word))
		}
	}
	if s.Has("chart") && d.plots == nil && s.command != "plot" {
		return d, model.InputErrorf("chart", "there is nothing to draw on; give --plot FILE")
	}
	return d, nil
}

func (d drawing) draw(results []report.Plottable, labels []string) error {
	for _, path := range d.plots {
		f, err := report.Plot(results, labels, d.charts)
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
