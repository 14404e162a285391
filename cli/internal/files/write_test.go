//go:build unix

package files

import (
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/irsapc/irsapc/internal/testkit"
)

func prepare(t *testing.T, steps ...error) {
	t.Helper()
	if err := errors.Join(steps...); err != nil {
		t.Fatal(err)
	}
}

func holds(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, want %q (%v)", path, got, want, err)
	}
}

func TestDanglingLinksAreWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	// Seen from "near", ".." is "far" and not the current folder.
	prepare(t, os.MkdirAll("far/deep", 0o700), os.Symlink("far/deep", "near"), os.Symlink("../target", "near/second"), os.Symlink("near/second", "first"))
	if !Same("first", "far/target") || Same("first", "target") {
		t.Error("the link is not known by its target")
	}
	prepare(t, Check("first"), Write("first", []byte("new")))
	holds(t, "far/target", "new")
	if testkit.Must(os.Readlink("first"))(t) != "near/second" || testkit.Must(os.Readlink("near/second"))(t) != "../target" {
		t.Error("a link was changed")
	}
}

func TestTheParentOfALinkedFolderIsItsRealParent(t *testing.T) {
	root := t.TempDir()
	prepare(t, os.MkdirAll(root+"/far/deep", 0o700), os.Symlink("far/deep", root+"/near"))
	t.Chdir(root + "/near")
	prepare(t, Write("../result", []byte("new")))
	holds(t, root+"/far/result", "new")
	if !Same("../absent", root+"/far/absent") {
		t.Error("one file is taken for two")
	}
}

func TestPathsThatLeadNowhereAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	prepare(t, os.Symlink("loop", "loop"), os.Symlink("no/folder", "lost"))
	for _, path := range []string{"loop", "lost", "no/../x", "new/", "/dev/fd/999"} {
		if Check(path) == nil || Write(path, nil) == nil {
			t.Errorf("%s is accepted", path)
		}
	}
	if left := testkit.Must(os.ReadDir("."))(t); len(left) != 2 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestHardLinksStayOneFile(t *testing.T) {
	t.Chdir(t.TempDir())
	prepare(t, os.WriteFile("one", []byte("old"), 0o600), os.Link("one", "other"))
	for _, text := range []string{"much longer", "short"} {
		prepare(t, Write("one", []byte(text)))
		holds(t, "other", text)
	}
	if !Same("one", "other") {
		t.Error("the names are taken for two files")
	}
}

func TestOpenFilesAreContinued(t *testing.T) {
	for _, mode := range []int{os.O_APPEND, 0} {
		t.Chdir(t.TempDir())
		log := testkit.Must(os.OpenFile("log", os.O_WRONLY|os.O_CREATE|mode, 0o600))(t)
		path := fmt.Sprintf("/dev/fd/%d", log.Fd())
		testkit.Must(log.WriteString("before "))(t)
		prepare(t, os.Symlink(path, "link"), Check("link"), Write("link", []byte("result")))
		testkit.Must(log.WriteString(" after"))(t)
		holds(t, "log", "before result after")
		if !Names("log", log) || Names(".", log) || CheckReplace(path) == nil {
			t.Error("the open file is not recognised")
		}
		prepare(t, log.Close())
	}
}
