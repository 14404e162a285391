// Package checkpoint keeps a run's journal in a file.
package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/irsapc/irsapc/cli/internal/files"
	"github.com/irsapc/irsapc/internal/run"
)

const format = 1

// pause returns how long to wait before the next write. With the length of a call to
// the back end, it bounds what a kill can lose. It grows with the age of the run and
// with the time that the last write took, to spare a file system that many jobs share.
func pause(age, lastWrite time.Duration) time.Duration {
	return max(min(age/50, time.Minute), 500*time.Millisecond, 10*lastWrite)
}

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
	if err := files.CheckReplace(path); err != nil {
		return nil, err
	}
	saved, err := read(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%w; it is left as it is, so name another file", err)
	}
	resumed := err == nil
	if err := identity.Matches(saved.Identity); resumed && err != nil {
		return nil, fmt.Errorf("%w; it is left as it is, so repeat the earlier command to go on from it, or name another file", err)
	}
	f := &File{
		Journal: run.NewJournal(saved.States), Resumed: resumed, path: path, identity: identity, warn: warn,
		stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	f.write(!f.Resumed)
	go f.keep()
	return f, nil
}

// ReadIdentity returns the identity of the run whose checkpoint is at path.
func ReadIdentity(path string) (Identity, error) {
	saved, err := read(path)
	return saved.Identity, err
}

func read(path string) (content, error) {
	text, err := files.ReadText(path)
	if err != nil {
		return content{}, err
	}
	var c content
	decoder := json.NewDecoder(bytes.NewReader(text))
	if decoder.Decode(&c) != nil || decoder.More() || c.Format < 1 {
		return content{}, errors.New("it is damaged, or not a checkpoint")
	}
	if c.Format > format {
		return content{}, fmt.Errorf("it has format %d, from a later release", c.Format)
	}
	if _, sum, err := c.seal(); err != nil || sum != c.Sum {
		return content{}, errors.New("it is damaged: its checksum is wrong")
	}
	return c, nil
}

func (f *File) keep() {
	defer close(f.stopped)
	opened := time.Now()
	var lastWrite time.Duration
	for {
		select {
		case <-time.After(pause(time.Since(opened), lastWrite)):
			start := time.Now()
			f.write(false)
			lastWrite = time.Since(start)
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
	if len(data) > files.MaxSize { // an earlier state is worth more than one that cannot be read
		err = fmt.Errorf("the state has outgrown the limit of %d MB", files.MaxSize>>20)
	}
	if err == nil {
		err = files.Replace(f.path, data)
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
