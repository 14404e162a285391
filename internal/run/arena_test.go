package run

import (
	"errors"
	"strings"
	"testing"

	"github.com/irsapc/irsapc/model"
)

func TestArenasFitTheRoom(t *testing.T) {
	largeArenas.room = func() int64 { return 10e6 }
	defer func() { largeArenas.room = Room }()
	var r Reserver
	var notices []string
	r.OnNotice(func(notice string) { notices = append(notices, notice) })
	for _, c := range []struct{ size, heap, want int }{{2e6, 0, 4}, {3e6, 0, 3}, {3e6, 0, 3}, {4e6, 3e6, 1}, {100, 0, 4}} {
		arenas, err := r.Reserve(4, c.size, c.heap)
		if err != nil || len(arenas) != c.want {
			t.Fatalf("%+v: %d arenas, %v", c, len(arenas), err)
		}
		for _, a := range arenas {
			clear(Cut[uint32](a, c.size/cacheLine*cacheLine/4))
		}
		Release(arenas)
	}
	if len(notices) != 2 || !strings.Contains(notices[0], "3 of 4 threads") {
		t.Errorf("notices %q", notices)
	}
	_, err := r.Reserve(4, 11e6, 0)
	if bad, refused := errors.AsType[*model.InputError](err); !refused || !strings.Contains(bad.Reason, "needs 11 MB") {
		t.Errorf("an arena beyond the room: %v", err)
	}
	if Afford(9e6) != nil || Afford(11e6) == nil {
		t.Error("the heap is not held to the room")
	}
}

func TestAnEmptyArenaMeasures(t *testing.T) {
	var a Arena
	if first, second := Cut[uint32](&a, 17), Cut[byte](&a, 1); first != nil || second != nil || a.Used() != 3*cacheLine {
		t.Errorf("cut %v and %v, which use %d bytes", first, second, a.Used())
	}
}
