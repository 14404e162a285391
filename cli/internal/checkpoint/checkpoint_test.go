package checkpoint

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/irsapc/irsapc/internal/run"
	. "github.com/irsapc/irsapc/internal/testkit"
)

func TestAStateSurvivesClosing(t *testing.T) {
	t.Chdir(t.TempDir())
	identity := Identity{"command": "simulate", "--seed": "1"}
	for want := range 3 {
		file := Must(Open("state", identity, func(err error) { t.Error(err) }))(t)
		ctx, count := run.WithJournal(t.Context(), file.Journal), 0
		if found := Must(run.Load(ctx, &count))(t); count != want || found != (want > 0) || file.Resumed != found {
			t.Errorf("opening %d: count %d, found %v, resumed %v", want, count, found, file.Resumed)
		}
		if err := run.Save(ctx, count+1); err != nil {
			t.Fatal(err)
		}
		file.Close()
	}
	if saved := Must(ReadIdentity("state"))(t); saved["--seed"] != "1" {
		t.Errorf("the identity is %v", saved)
	}
}

func TestNoRefusalAdvisesDeleting(t *testing.T) {
	t.Chdir(t.TempDir())
	Must(Open("state", Identity{"command": "simulate", "--shard": "3/8"}, nil))(t).Close()
	before := string(Must(os.ReadFile("state"))(t))
	for want, identity := range map[string]Identity{
		`--shard was "3/8" and is now "0/3"`:     {"command": "simulate", "--shard": "0/3"},
		`--erasure was not set and is now "0.1"`: {"command": "simulate", "--shard": "3/8", "--erasure": "0.1"},
		`another command, "simulate"`:            {"command": "optimize"},
	} {
		_, err := Open("state", identity, nil)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "remove") || strings.Contains(err.Error(), "delete") {
			t.Errorf("want %s, got %v", want, err)
		}
	}
	if string(Must(os.ReadFile("state"))(t)) != before {
		t.Error("the file was changed")
	}
}

func TestValuesMatchUpToRounding(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"0.29040226544644", "0.29040226544645", true},
		{"3.1622776601684,1", "3.1622776601683,1", true},
		{"2.9040226544644e-08", "2.9040226544645e-08", true},
		{"0.2904022654", "0.2904022655", false},
		{"0.5x^2+0.5x^3", "0.5x^2+0.5x^4", false},
		{"0.5", "-0.5", false},
		{"0.5", "0.5,0.5", false},
		{"18446744073709551615", "18446744073709551614", false},
	} {
		if sameValue(c.a, c.b) != c.same {
			t.Errorf("%s and %s: same should be %v", c.a, c.b, c.same)
		}
	}
}

func TestWritesGetRarerAsARunAges(t *testing.T) {
	writes := 0
	for age := time.Duration(0); age < 4*time.Hour; age += pause(age, 0) {
		if writes++; pause(age, 0) > max(age/50, time.Second/2) {
			t.Fatalf("after %v a kill could lose %v", age, pause(age, 0))
		}
	}
	if writes > 500 || pause(0, time.Second) < 10*time.Second {
		t.Errorf("%d writes in four hours; a pause of %v after a slow one", writes, pause(0, time.Second))
	}
}
