package run

import (
	"fmt"
	"slices"
	"sync"
	"time"
	"unsafe"

	"github.com/irsapc/irsapc/model"
)

const (
	cacheLine = 64
	// smallArena is the size up to which an arena is on Go's heap, and taken to fit.
	smallArena = 1 << 20
	// keepIdle is how long large arenas wait for another call before they are unmapped.
	keepIdle = 2 * time.Second
)

// Arena is the memory from which one thread cuts its buffers. The zero Arena has
// none, and only measures what is cut from it.
//
// Large arenas lie outside Go's heap. Asking for one can therefore fail with an error
// rather than end the process, and the collector leaves no room to match its size.
type Arena struct {
	memory []byte
	used   int
}

// Cut returns the next n elements of an arena, with undefined contents and aligned to
// a cache line. T must hold no pointer.
func Cut[T any](a *Arena, n int) []T {
	var element T
	start, size := a.used, n*int(unsafe.Sizeof(element))
	a.used += (size + cacheLine - 1) &^ (cacheLine - 1)
	if a.memory == nil {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(a.memory[start:a.used]))), n)
}

// Used returns the number of bytes that have been cut.
func (a *Arena) Used() int { return a.used }

// Reset lets all of the arena be cut again.
func (a *Arena) Reset() { a.used = 0 }

var (
	smallArenas = sync.Pool{New: func() any { return new(Arena) }}
	largeArenas = arenaPool{room: Room}
)

// arenaPool keeps account of the large arenas of the process.
type arenaPool struct {
	room func() int64

	lock sync.Mutex
	// allowed is the room that there was when nothing was mapped. Measuring it again
	// would miss the pages of arenas that are mapped but not yet touched.
	allowed, mapped int64
	idle            []*Arena
	reaper          *time.Timer
}

// Reserver hands out arenas to one back end.
type Reserver struct {
	lock   sync.Mutex
	notify func(string)
	fewest int // threads that a notice has named
}

// OnNotice sets the function that is told when a job runs on fewer threads.
func (r *Reserver) OnNotice(notify func(string)) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.notify = notify
}

// Reserve returns an arena of size bytes for each thread, or for as many as fit beside
// so many more bytes of Go's heap. If none fits, it returns a [*model.InputError].
// The caller hands the arenas to [Release].
func (r *Reserver) Reserve(threads, size, heap int) ([]*Arena, error) {
	if size <= smallArena {
		arenas := make([]*Arena, threads)
		for i := range arenas {
			arenas[i] = smallArenas.Get().(*Arena)
			if len(arenas[i].memory) < size {
				arenas[i].memory = make([]byte, min(size+size/8, smallArena))
			}
		}
		return arenas, nil
	}
	arenas, room := largeArenas.take(threads, size, heap)
	if len(arenas) == 0 && threads > 0 {
		return nil, tooLarge(int64(size+heap), room)
	}
	r.lock.Lock()
	defer r.lock.Unlock()
	if n := len(arenas); n < threads && r.notify != nil && (r.fewest == 0 || n < r.fewest) {
		r.fewest = n
		r.notify(fmt.Sprintf("a frame needs %s of memory on each thread, and this process may use %s more: running on %d of %d threads",
			megabytes(int64(size)), megabytes(room), n, threads))
	}
	return arenas, nil
}

// Afford returns a [*model.InputError] unless so many more bytes of Go's heap fit.
func Afford(heap int) error {
	if heap > smallArena {
		if _, room := largeArenas.take(0, 0, heap); room < int64(heap) {
			return tooLarge(int64(heap), room)
		}
	}
	return nil
}

func tooLarge(need, room int64) error {
	return model.InputErrorf("slots", "this job needs %s of memory even on one thread, but this process may use only %s more; "+
		"raise the limit, or lower the slots or the load", megabytes(need), megabytes(max(room, 0)))
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }

// Release gives arenas back. Nothing that was cut from them may be used afterwards.
func Release(arenas []*Arena) {
	for _, a := range arenas {
		if a.Reset(); len(a.memory) <= smallArena {
			smallArenas.Put(a)
		} else {
			largeArenas.put(a)
		}
	}
}

// take returns up to n arenas, and the room that there was for them and the heap.
func (p *arenaPool) take(n, size, heap int) (arenas []*Arena, room int64) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.mapped == 0 {
		p.allowed = p.room()
	}
	room = p.allowed - p.mapped
	p.idle = slices.DeleteFunc(p.idle, func(a *Arena) bool {
		room += int64(len(a.memory))
		// A much larger arena would take the room of other threads.
		suits := len(arenas) < n && len(a.memory) >= size && len(a.memory) <= size+size/8
		if suits {
			arenas = append(arenas, a)
		}
		return suits
	})
	if len(arenas) < n {
		p.unmapIdle()
	}
	for len(arenas) < n && p.mapped+int64(size+heap) <= p.allowed {
		memory, err := mapMemory(size)
		if err != nil { // the system has a limit that Room does not know
			return arenas, int64(len(arenas) * size)
		}
		p.mapped += int64(size)
		arenas = append(arenas, &Arena{memory: memory})
	}
	return arenas, room
}

func (p *arenaPool) put(a *Arena) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.idle = append(p.idle, a)
	if p.reaper != nil {
		p.reaper.Stop()
	}
	p.reaper = time.AfterFunc(keepIdle, func() {
		p.lock.Lock()
		defer p.lock.Unlock()
		p.unmapIdle()
	})
}

func (p *arenaPool) unmapIdle() {
	for _, a := range p.idle {
		p.mapped -= int64(len(a.memory))
		unmapMemory(a.memory)
	}
	p.idle = nil
}
