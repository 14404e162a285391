// Package checkpoint keeps a run's journal in a file.
package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/irsapc/irsapc/cli/internal/files"
	"github.com/irsapc/irsapc/internal/run"
)

const (
	format = 1
	// period is how often the file is written. With the length of a call to the
	// back end, it bounds what a kill can lose.
	period = 500 * time.Millisecond
)

// Identity is all that decides a run's result, as the text of each flag.
type Identity map[string]string

type content struct {
	Format   int                        `json:"checkpoint_format"`
	Identity Identity                   `json:"run"`
	States   map[string]json.RawMessage `json:"states"`
	Sum      string                     `json:"sha256"`
}

// seal returns the encoding of c with its checksum, and that checksum.
func (c content) seal() (data []byte, sum string, err error) {
	c.Sum = ""
	if data, err = json.Marshal(c); err != nil {
		return nil, "", err
	}
	digest := sha256.Sum256(data)
	c.Sum = hex.EncodeToString(digest[:])
	data, err = json.Marshal(c)
	return append(data, '\n'), c.Sum, err
}

// File is an open checkpoint.
type File struct {
	Journal *run.Journal
	// Resumed tells that the file was there before.
	Resumed bool

	path     string
	identity Identity
	warn     func(error)
	failing  bool
	stop     chan struct{}
	stopped  chan struct{}
}

// Open reads the checkpoint at path, if there is one, and then keeps it up to date
// until Close. It refuses a damaged file, or that of another run, and leaves it as
// it is. A failed write goes to warn and does not stop the run.
func Open(path string, identity Identity, warn func(error)) (*File, error) {
	if err := files.Check(path); err != nil {
		return nil, err
	}
	states, err := read(path, identity)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%w; it is left as it is, so remove it or name another file", err)
	}
	f := &File{
		Journal: run.NewJournal(states), Resumed: err == nil, path: path, identity: identity, warn: warn,
		stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	f.write(!f.Resumed)
	go f.keep()
	return f, nil
}

func read(path string, identity Identity) (map[string]json.RawMessage, error) {
	text, err := files.ReadText(path)
	if err != nil {
		return nil, err
	}
	var c content
	decoder := json.NewDecoder(bytes.NewReader(text))
	if decoder.Decode(&c) != nil || decoder.More() || c.Format < 1 {
		return nil, errors.New("it is damaged, or not a checkpoint")
	}
	if c.Format > format {
		return nil, fmt.Errorf("it has format %d, from a later release", c.Format)
	}
	if _, sum, err := c.seal(); err != nil || sum != c.Sum {
		return nil, errors.New("it is damaged: its checksum is wrong")
	}
	if c.Identity["command"] != identity["command"] {
		return nil, fmt.Errorf("it is from another command, %q", c.Identity["command"])
	}
	for _, name := range slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(identity)), maps.Keys(c.Identity)))) {
		if c.Identity[name] != identity[name] {
			return nil, fmt.Errorf("it is from another scenario or run: %s was %.60q and is now %.60q", name, c.Identity[name], identity[name])
		}
	}
	return c.States, nil
}

func (f *File) keep() {
	defer close(f.stopped)
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			f.write(false)
		case <-f.stop:
			f.write(false)
			return
		}
	}
}

func (f *File) write(always bool) {
	states, changed := f.Journal.Snapshot()
	if !changed && !always && !f.failing {
		return
	}
	data, _, err := content{Format: format, Identity: f.identity, States: states}.seal()
	if err == nil {
		err = files.Write(f.path, data)
	}
	if err != nil && !f.failing {
		f.warn(err)
	}
	f.failing = err != nil
}

// Close writes the last state. The file stays, so that running the same command
// again, as a requeued job does, gives the result at once.
func (f *File) Close() {
	close(f.stop)
	<-f.stopped
}
