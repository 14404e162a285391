package testkit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/irsapc/irsapc/model"
)

// Row has the fields of every table in testdata/reference.json.
type Row struct {
	Degrees       model.Degrees
	Access, Codes map[string]float64
	Powers, Delta []float64
	Capture       model.Capture
	Noise, Alpha  float64
	Radius        float64
	Fading        int
	Iterations    int
	Slots, Users  int
	Levels        int
	MaxDegree     int     `json:"max_degree"`
	MaxAvgPower   float64 `json:"max_avg_power"`

	Threshold, Capacity, Load float64
	UB1, UB2, UB3             float64
	RateIndependent           float64 `json:"rate_independent"`
	OneLevel                  float64 `json:"threshold_one_level"`
	TwoLevels                 float64 `json:"threshold_two_levels"`
	Loss                      json.RawMessage
	StandardError             float64 `json:"loss_standard_error"`
}

// Root returns the path of a file from the root of the repository.
func Root(t testing.TB, name string) string {
	t.Helper()
	for dir := "."; len(dir) < 20; dir = filepath.Join(dir, "..") {
		if _, err := os.Stat(filepath.Join(dir, "testdata", "reference.json")); err == nil {
			return filepath.Join(dir, name)
		}
	}
	t.Fatal("the repository's root is not above this folder")
	return ""
}

// Reference returns the rows of one table of independent values.
func Reference(t testing.TB, table string) (rows []Row) {
	t.Helper()
	var tables map[string]json.RawMessage
	data, err := os.ReadFile(Root(t, "testdata/reference.json"))
	if err == nil {
		err = json.Unmarshal(data, &tables)
	}
	if err == nil {
		err = json.Unmarshal(tables[table], &rows)
	}
	if err != nil || len(rows) == 0 {
		t.Fatalf("table %s: %d rows, %v", table, len(rows), err)
	}
	return rows
}

// Scenario returns what the row describes, with shares that sum to 1.
func (r Row) Scenario(t testing.TB) model.Scenario {
	t.Helper()
	s := Scheme("irsa-dpc")
	if r.Degrees != nil {
		s.Degrees = r.Degrees
	}
	for _, mix := range []map[string]float64{r.Access, r.Codes} {
		if mix != nil {
			s.Degrees, s.Codes = model.Degrees{}, model.Codes{}
		}
		for name, share := range mix {
			var a, b, c int
			if degree, err := strconv.Atoi(name); err == nil {
				s.Degrees[degree] = share
			} else if _, err := fmt.Sscanf(name, "%d.%d.%d", &a, &b, &c); err == nil {
				s.Codes[model.TwoSegment(a, b, c)] = share
			}
		}
	}
	if r.Powers != nil {
		s.Powers = r.Powers
	}
	if r.Delta != nil {
		s.Delta = r.Delta
	}
	s.Capture, s.Slots = cmp.Or(r.Capture, s.Capture), cmp.Or(r.Slots, s.Slots)
	s.Noise, s.MaxIterations = r.Noise, r.Iterations
	if r.Fading == 1 {
		s.Fading = model.Rayleigh
	}
	if r.Alpha > 0 {
		s.PathLoss, s.MinGain = r.Alpha, math.Pow(r.Radius, -r.Alpha)
	}
	if _, err := s.Normalize(); err != nil {
		t.Fatal(err)
	}
	return s
}

// Near fails the test unless got is within tolerance of want.
func Near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g ± %.2g", what, got, want, tolerance)
	}
}

// Must returns a function that fails the test on an error, and passes the value on.
func Must[T any](value T, err error) func(rapid.TB) T {
	return func(t rapid.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}
