package settings

import (
	"os"
	"slices"
	"testing"

	. "github.com/irsapc/irsapc/internal/testkit"
)

func TestWithReadsNoFileAgain(t *testing.T) {
	t.Chdir(t.TempDir())
	texts := map[string]string{"s.toml": "error_curve = 'curve.txt'\nnoise = 0.5", "curve.txt": "0 0.5\n1 0.01"}
	for name, text := range texts {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	quiet := func(string) {}
	s := New(map[string]string{"from": "s.toml", "slots": "50"}, quiet)
	if err := s.From("simulate"); err != nil {
		t.Fatal(err)
	}
	first := Must(s.Scenario(false))(t)
	t.Chdir(t.TempDir())

	other := Must(Must(s.With(map[string]string{"snr": "10dB"}, quiet))(t).Scenario(false))(t)
	if other.Noise != 0.1 || other.Slots != 50 || len(other.ErrorCurve) != 2 || !slices.Equal(other.ErrorCurve, first.ErrorCurve) {
		t.Errorf("with --snr, %+v becomes %+v", first, other)
	}
}
