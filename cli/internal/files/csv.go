package files

import (
	"bytes"
	"encoding/csv"
	"strconv"
	"strings"
)

// CSV encodes rows. Text that a spreadsheet would run as a formula gets a
// leading apostrophe, so that it stays text.
func CSV(rows [][]string) ([]byte, error) {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for _, row := range rows {
		safe := make([]string, len(row))
		for i, cell := range row {
			safe[i] = cell
			trimmed := strings.TrimSpace(cell)
			if _, err := strconv.ParseFloat(cell, 64); err != nil && trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
				safe[i] = "'" + cell
			}
		}
		if err := w.Write(safe); err != nil {
			return nil, err
		}
	}
	w.Flush()
	return out.Bytes(), w.Error()
}
