package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	. "github.com/irsapc/irsapc/internal/testkit"
)

// The listing was made from the help of release 0.1.0, and must never be regenerated.
// A line has a command or an alias and then its flags, with = on those that take a value.
func TestTheCommandsAndFlagsOfEarlierReleasesRemain(t *testing.T) {
	app := Must(kong.New(newCommands(), kong.Vars{"version": "", "schemes": ""}))(t).Model
	for line := range strings.Lines(read(t, Root(t, "testdata/commands-0.1.0.txt"))) {
		promised := strings.Fields(line)
		name := promised[0]
		i := slices.IndexFunc(app.Children, func(c *kong.Command) bool { return c.Name == name || slices.Contains(c.Aliases, name) })
		if i < 0 {
			t.Errorf("the command %s is gone", name)
			continue
		}
		var flags []string
		for _, flag := range slices.Concat(app.Flags, app.Children[i].Flags) {
			mark := "="
			if flag.IsBool() {
				mark = ""
			}
			flags = append(flags, "--"+flag.Name+mark, "-"+string(flag.Short)+mark)
		}
		for _, flag := range promised[1:] {
			if !slices.Contains(flags, flag) {
				t.Errorf("%s has lost %s", name, flag)
			}
		}
	}
}

// These were saved by release 0.1.0 too. They have default loads, values in dB, and limits from a file.
func TestEveryKindOfEarlierCheckpointIsAccepted(t *testing.T) {
	old := os.DirFS(Must(filepath.Abs(Root(t, "testdata/checkpoints-0.1.0")))(t))
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", old); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(read(t, "commands.txt")) {
		contains(t, succeed(t, line).stderr, "going on from the checkpoint")
	}
}
