package run

import (
	"context"
	"errors"
	"maps"
	"slices"
	"testing"
)

func TestSavingAStepReplacesOnlyTheStepsInside(t *testing.T) {
	journal := NewJournal(nil)
	root := WithJournal(t.Context(), journal)
	first, tenth := Step(root, "design", 1), Step(root, "design", 10)
	if err := errors.Join(Save(Step(first, "inner"), 1), Save(tenth, 2), Save(first, 3)); err != nil {
		t.Fatal(err)
	}
	states, changed := journal.Snapshot()
	if paths := slices.Sorted(maps.Keys(states)); !changed || !slices.Equal(paths, []string{"/design1/", "/design10/"}) {
		t.Errorf("the steps are %v, changed %v", paths, changed)
	}
	if _, changed := journal.Snapshot(); changed {
		t.Error("nothing was saved since the last snapshot")
	}
}

func TestOnceGoesOnFromAFailureAndKeepsASuccess(t *testing.T) {
	calls, journal := 0, NewJournal(nil)
	countToTwo := func(ctx context.Context) (count int, err error) {
		calls++
		if _, err := Load(ctx, &count); err != nil || count == 1 {
			return count + 1, err
		}
		return 0, errors.Join(Save(ctx, 1), context.Canceled)
	}
	for _, want := range []int{0, 2, 2} {
		got, err := Once(WithJournal(t.Context(), journal), countToTwo)
		if got != want || (err != nil) != (want == 0) {
			t.Errorf("got %d, %v; want %d", got, err, want)
		}
		states, _ := journal.Snapshot()
		journal = NewJournal(states)
	}
	if calls != 2 {
		t.Errorf("it was computed %d times", calls)
	}
}

func TestAStateOfAnotherShapeIsAnError(t *testing.T) {
	ctx, count := WithJournal(t.Context(), NewJournal(nil)), 7
	if err := Save(ctx, "text"); err != nil {
		t.Fatal(err)
	}
	if found, err := Load(ctx, &count); found || err == nil || count != 7 {
		t.Errorf("found %v, %v, count %d", found, err, count)
	}
}
