package files

import (
	"errors"
	"os"
	"testing"
)

func TestWriteKeepsLinksAndPermissions(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("real", []byte("old"), 0o640), os.Symlink("real", "link")); err != nil {
		t.Skip(err)
	}
	if err := errors.Join(Check("link"), Write("link", []byte("new"))); err != nil {
		t.Fatal(err)
	}
	text, err := ReadText("real")
	info, statErr := os.Stat("real")
	entries, listErr := os.ReadDir(".")
	if errors.Join(err, statErr, listErr) != nil || string(text) != "new" || info.Mode().Perm() != 0o640 || len(entries) != 2 || !Same("link", "./real") {
		t.Errorf("%q, %v, %v", text, info, entries)
	}
}

func TestHugeFilesAreRefusedUnread(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("huge", nil, 0o600), os.Truncate("huge", MaxSize+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadText("huge"); !errors.Is(err, errTooLarge) {
		t.Error(err)
	}
}

func TestFormulasStayTextAndNumbersStayNumbers(t *testing.T) {
	got, err := CSV([][]string{{"=A1", " @x", "-cmd", "-1.5", "a,b", ""}})
	if want := "'=A1,' @x,'-cmd,-1.5,\"a,b\",\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}
