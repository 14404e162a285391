package run

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"strings"
	"sync"
)

// Journal lets a deterministic computation go on after it was killed.
//
// The computation names its steps, which nest like folders. A step saves its
// state as it goes, and that replaces whatever the steps inside it had saved.
// Run again with the same journal, each step finds its state and goes on from
// there. The journal travels in the context; without one, nothing is saved.
type Journal struct {
	lock    sync.Mutex
	states  map[string]json.RawMessage
	changed bool
}

// NewJournal returns a journal with the states of an earlier Snapshot, or with none.
func NewJournal(states map[string]json.RawMessage) *Journal {
	j := &Journal{states: map[string]json.RawMessage{}}
	maps.Copy(j.states, states)
	return j
}

// Snapshot returns the states, and whether they changed since the last call.
func (j *Journal) Snapshot() (states map[string]json.RawMessage, changed bool) {
	j.lock.Lock()
	defer j.lock.Unlock()
	changed, j.changed = j.changed, false
	return maps.Clone(j.states), changed
}

type key struct{}

type step struct {
	journal *Journal
	path    string
}

// WithJournal returns a context whose steps are saved in j.
func WithJournal(ctx context.Context, j *Journal) context.Context {
	return context.WithValue(ctx, key{}, step{j, "/"})
}

// Step returns the context of a step within that of ctx.
func Step(ctx context.Context, name ...any) context.Context {
	s, found := ctx.Value(key{}).(step)
	if !found {
		return ctx
	}
	return context.WithValue(ctx, key{}, step{s.journal, s.path + fmt.Sprint(name...) + "/"})
}

// Load reads the state that the step has saved, and reports whether there was one.
func Load[T any](ctx context.Context, state *T) (bool, error) {
	s, found := ctx.Value(key{}).(step)
	if !found {
		return false, nil
	}
	s.journal.lock.Lock()
	saved, found := s.journal.states[s.path]
	s.journal.lock.Unlock()
	if !found {
		return false, nil
	}
	var loaded T
	if err := json.Unmarshal(saved, &loaded); err != nil {
		return false, fmt.Errorf("checkpoint step %s: %w", s.path, err)
	}
	*state = loaded
	return true, nil
}

// Save stores the step's state.
func Save[T any](ctx context.Context, state T) error {
	s, found := ctx.Value(key{}).(step)
	if !found {
		return nil
	}
	saved, err := json.Marshal(state)
	if err != nil {
		return fmt.Errorf("checkpoint step %s: %w", s.path, err)
	}
	s.journal.lock.Lock()
	defer s.journal.lock.Unlock()
	maps.DeleteFunc(s.journal.states, func(path string, _ json.RawMessage) bool { return strings.HasPrefix(path, s.path) })
	s.journal.states[s.path], s.journal.changed = saved, true
	return nil
}

// Once returns the saved result of a step, or else computes and saves it.
func Once[T any](ctx context.Context, compute func(context.Context) (T, error)) (T, error) {
	var result T
	found, err := Load(ctx, &result)
	if found || err != nil {
		return result, err
	}
	if result, err = compute(Step(ctx, "work")); err != nil {
		return result, err
	}
	return result, Save(ctx, result)
}
