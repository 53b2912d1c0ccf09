package store

import (
	"errors"
	"os"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
)

func twoStores(t *testing.T) (first, second *Store) {
	t.Helper()
	dir := t.TempDir()
	first, second = In(dir), In(dir)
	t.Cleanup(func() { _, _ = first.Close(), second.Close() })
	return first, second
}

func keep(t *testing.T, k *Keeper, title string) int64 {
	t.Helper()
	k.Offer(func() *Draft {
		return &Draft{Edit: Edit{Scope: "p", Title: title, After: record.NewUnfinished(title), At: time.Now()}, Focus: record.Path{"a", "0"}}
	})
	number, err := k.Flush(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return number
}

func TestOnlyOneKeeperHasADraft(t *testing.T) {
	mine, theirs := twoStores(t)
	keeper := mine.NewKeeper()
	if number := keep(t, keeper, "one"); keep(t, keeper, "two") != number {
		t.Fatal("a second edit made a second draft")
	}
	if listed, err := theirs.Drafts(t.Context(), "p"); err != nil || len(listed) != 1 || !listed[0].IsOpen {
		t.Fatalf("listed %v: %v", listed, err)
	}
	if err := theirs.DiscardDraft(t.Context(), "p", 1); !errors.Is(err, ErrInUse) {
		t.Fatalf("discarding an open draft: %v", err)
	}
	if _, err := keeper.Close(t.Context()); err != nil {
		t.Fatal(err)
	}
	keep(t, keeper, "too late")
	if _, err := theirs.Draft(t.Context(), "other", 1); !errors.Is(err, client.ErrNotFound) {
		t.Errorf("in another profile: %v", err)
	}
	draft, resumed, err := theirs.OpenDraft(t.Context(), "p", 1)
	if err != nil || draft.After.Text() != "two" || draft.After.Kind() != record.Unfinished || draft.Focus.String() != "a/0" {
		t.Fatalf("resumed %v: %v", draft, err)
	}
	if err := resumed.Discard(t.Context()); err != nil {
		t.Fatal(err)
	}
	if locks, _ := os.ReadDir(mine.dir + "/locks"); len(locks) > 0 {
		t.Errorf("%d locks are left", len(locks))
	}
}

func TestADraftIsHiddenWhileItIsBeingSavedAndGoesOnlyIfThatWorks(t *testing.T) {
	s, _ := twoStores(t)
	keeper := s.NewKeeper()
	draft := keep(t, keeper, "one")
	defer keeper.Close(t.Context()) //nolint:errcheck // it has nothing left to write
	wantDrafts := func(when string, want int, errs ...error) {
		t.Helper()
		if listed, err := s.Drafts(t.Context(), "p"); errors.Join(append(errs, err)...) != nil || len(listed) != want {
			t.Fatalf("%s there are %d drafts: %v %v", when, len(listed), err, errs)
		}
	}
	sending := s.NewSending()
	sending.Scope, sending.Draft, sending.State = "p", draft, Unknown
	wantDrafts("on its way", 0, sending.Put(t.Context()))
	wantDrafts("once refused", 1, sending.Withdraw(t.Context()))
	wantDrafts("on its way again", 0, sending.Put(t.Context()))
	_, err := sending.Confirm(t.Context(), Change{Edit: Edit{Scope: "p", ID: "book/1", StandIn: "queued:1"}, Did: Created})
	wantDrafts("once confirmed", 0, err)
	entries, _ := s.Outbox(t.Context(), "p")
	history, _ := s.History(t.Context(), "p", "book/1", -1)
	if became, _ := s.Became(t.Context(), "p", "queued:1"); len(entries) != 0 || len(history) != 1 || became != "book/1" {
		t.Errorf("%d entries, %d changes, and it became %q", len(entries), len(history), became)
	}
}

func TestADraftThatWasSavedIsNotOfferedAlthoughItsRowCouldNotGo(t *testing.T) {
	full, later := twoStores(t)
	keeper := full.NewKeeper()
	keep(t, keeper, "saved")
	// A closed database fails every write, as a full disk does.
	if err := errors.Join(full.Close(), keeper.Discard(t.Context())); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		if listed, err := later.Drafts(t.Context(), "p"); err != nil || len(listed) > 0 {
			t.Fatalf("listed %v: %v", listed, err)
		}
	}
}

func TestACreateThatLeavesTheOutboxKeepsItsChosenID(t *testing.T) {
	s, _ := twoStores(t)
	sending := s.NewSending()
	sending.Scope, sending.ID, sending.After, sending.State = "p", "test/mine", record.NewObject(), Unknown
	if err := sending.Put(t.Context()); err != nil {
		t.Fatal(err)
	}
	number, err := sending.ToDraft(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if draft, err := s.Draft(t.Context(), "p", number); err != nil || draft.ID != "" || draft.ChosenID != "test/mine" {
		t.Errorf("got %+v, %v", draft, err)
	}
}
