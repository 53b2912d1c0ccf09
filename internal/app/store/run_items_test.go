package store

import (
	"strings"
	"testing"

	"kartotek/internal/record"
)

func TestAPageOfLargeRecordsIsShortAlsoInTheirUndo(t *testing.T) {
	s, ctx := opened(t, t.TempDir()), t.Context()
	large := record.NewString(strings.Repeat("x", batchBytes/2))
	started := func(items []Item) *Running {
		run, err := s.NewRun(ctx, Run{Scope: "p"})
		must(t, err)
		t.Cleanup(func() { run.Close() })
		for _, item := range items {
			must(t, run.Add(ctx, item))
		}
		must(t, run.Flush(ctx))
		must(t, run.Start(ctx))
		page, err := run.PendingAfter(ctx, 0)
		must(t, err)
		if len(page) == 0 || len(page) > 2 {
			t.Errorf("a page has %d of the %d items", len(page), len(items))
		}
		return run
	}
	edit := Edit{Scope: "p", ID: "book/1", Type: "Book", After: large}
	run := started([]Item{{Edit: edit, State: Pending}, {Edit: edit, State: Pending}, {Edit: edit, State: Pending}, {Edit: edit, State: Pending}})
	group := run.NewGroup()
	must(t, run.EachPending(ctx, func(item Item) error {
		item.State = Changed
		group.Add(item, &Change{Edit: item.Edit, Did: Created, Run: run.Number})
		return nil
	}))
	must(t, group.Log(ctx))

	var reversals []Item
	must(t, s.EachChangeOf(ctx, run.Number, func(change Change) error {
		reversals = append(reversals, change.Reversal())
		return nil
	}))
	if len(reversals) != 4 {
		t.Fatalf("the history has %d changes", len(reversals))
	}
	started(reversals)
}
