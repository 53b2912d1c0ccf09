package bulk

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"kartotek/client"
	"kartotek/internal/app/bulk/recipe"
	"kartotek/internal/app/combine"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/testing/flaky"
)

// desk is an engine on some cards, each with the title "T".
type desk struct {
	*Engine
	t     *testing.T
	cards *flaky.Catalogue
	ids   []string
}

func newDesk(t *testing.T, count int) *desk {
	d := &desk{t: t, cards: flaky.Open(t)}
	for range count {
		d.ids = append(d.ids, d.cards.Add(`{"title":"T"}`).ID)
	}
	s := &session.Session{Profile: config.Profile{Name: "cards"}, Repository: d.cards, Store: store.In(t.TempDir()), LocalUser: flaky.User}
	t.Cleanup(func() { _ = s.Store.Close() })
	var err error
	d.Engine, err = New(t.Context(), s, DefaultParallel)
	d.must(err)
	return d
}

func (d *desk) must(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

// planPrefix plans a fix that shows if it is made twice.
func (d *desk) planPrefix(ids []string) *store.Running {
	fix, err := recipe.Recipe{Steps: []recipe.Step{{Do: recipe.Replace, Path: "title", Find: "^", IsRegex: true, With: new("MS ")}}}.Compile()
	d.must(err)
	run, err := d.Plan(d.t.Context(), store.Run{Summary: "prefix", Fingerprint: fmt.Sprint(ids)}, d.ProposeFix(Selection{IDs: ids}, fix, false))
	d.must(err)
	d.t.Cleanup(run.Close)
	return run
}

// breakOff carries a run until the server goes, after some writes.
func (d *desk) breakOff(run *store.Running, writes int) {
	d.cards.Fail(append(make([]flaky.Fault, writes), slices.Repeat([]flaky.Fault{flaky.Unreachable}, len(d.ids))...)...)
	if err := d.Carry(d.t.Context(), run); !errors.Is(err, client.ErrUnreachable) {
		d.t.Fatalf("the run ended with %v", err)
	}
	d.cards.Fail()
}

func (d *desk) wantTally(run *store.Running, want store.Tally) {
	d.t.Helper()
	if run.Tally != want {
		d.t.Errorf("the tally is %+v, want %+v", run.Tally, want)
	}
}

func (d *desk) wantTitles(titles ...string) {
	d.t.Helper()
	for i, title := range titles {
		d.cards.Want(d.ids[i], `{"title":"`+title+`"}`)
	}
}

func TestARunCountsWhatLandedWhateverTheReplies(t *testing.T) {
	d := newDesk(t, 4)
	run := d.planPrefix(d.ids)
	d.cards.Put(d.ids[3], `{"title":"Theirs"}`)
	d.cards.Fail(flaky.LostReply, flaky.LostRequest)
	d.must(d.Carry(t.Context(), run))
	d.wantTally(run, store.Tally{Changed: 3, Conflict: 1})
	d.wantTitles("MS T", "MS T", "MS T", "Theirs")
}

func TestARunThatBrokeOffGoesOnWhereItWas(t *testing.T) {
	d := newDesk(t, 4)
	run := d.planPrefix(d.ids)
	d.breakOff(run, 2)
	d.wantTally(run, store.Tally{Changed: 2, Pending: 2})
	d.must(d.Carry(t.Context(), run))
	d.wantTally(run, store.Tally{Changed: 4})
	d.wantTitles("MS T", "MS T", "MS T", "MS T")
}

func TestTheSameStepsForOtherIDsSpareWhatABrokenRunHasChanged(t *testing.T) {
	d := newDesk(t, 4)
	broken := d.planPrefix(d.ids[:3])
	d.breakOff(broken, 2)
	broken.Close()
	again := d.planPrefix(d.ids)
	d.must(d.Carry(t.Context(), again))
	d.wantTally(again, store.Tally{Changed: 2, Unchanged: 2})
	d.wantTitles("MS T", "MS T", "MS T", "MS T")
}

func TestUndoOfABrokenRunReversesItsPartAndStopsTheRest(t *testing.T) {
	d := newDesk(t, 3)
	broken := d.planPrefix(d.ids)
	d.breakOff(broken, 2)
	broken.Close()
	undoing, err := d.Plan(t.Context(), Undoing(broken.Run), d.ProposeUndo(broken.Number))
	d.must(err)
	defer undoing.Close()
	d.must(d.Carry(t.Context(), undoing))
	d.wantTally(undoing, store.Tally{Changed: 2})
	d.wantTitles("T", "T", "T")
	if left, err := d.Unfinished(t.Context(), broken.Fingerprint); err != nil || left.Number != 0 {
		t.Errorf("run %d is still to be finished: %v", left.Number, err)
	}
}

// The bubble's clock stands in the year 2000, long before the run.
func TestTheLatestDeedFollowsTheOrderThoughTheClockIsSetBack(t *testing.T) {
	d := newDesk(t, 2)
	broken := d.planPrefix(d.ids)
	d.breakOff(broken, 1)
	broken.Close()
	synctest.Test(t, func(t *testing.T) {
		base := d.cards.Stored(d.ids[1])
		_, err := d.Saver.Commit(t.Context(), save.Prepare(d.Types.Of("Card"), &base, record.MustParse(`{"title":"Single"}`)), save.Options{})
		if err != nil {
			t.Fatal(err)
		}
	})
	if latest, err := Latest(t.Context(), d.Saver); err != nil || latest.Run.Number != 0 || latest.Change.ID != d.ids[1] {
		t.Errorf("the latest is run %d, or the change to %s: %v", latest.Run.Number, latest.Change.ID, err)
	}
}

func TestInOrderKeepsTheOrderAndHoldsFewAtATime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const workers, count = 3, 200
		var given atomic.Int64
		taken := 0
		err := InOrder(t.Context(), workers, func(_ context.Context, give func(int) error) error {
			for i := range count {
				if err := give(i); err != nil {
					return err
				}
				given.Add(1)
			}
			return nil
		}, func(_ context.Context, i int) (int, error) {
			time.Sleep(time.Duration(count-i) * time.Second)
			return i, nil
		}, func(i int) error {
			if held := int(given.Load()) - taken; i != taken || held > 5*workers {
				return fmt.Errorf("got %d as number %d, with %d held", i, taken, held)
			}
			taken++
			return nil
		})
		if err != nil || taken != count {
			t.Errorf("%d were taken: %v", taken, err)
		}
	})
}

func TestAMergeThatBrokeOffGoesOnAndDeletesNothingAfterAFailure(t *testing.T) {
	d := newDesk(t, 2)
	d.cards.Put(d.ids[1], `{"title":"Other"}`)
	plan := func() *store.Running {
		choices := combine.Options{Take: map[string]combine.Side{"title": combine.Other}}
		run, err := d.Plan(t.Context(), store.Run{Summary: "merge"}, d.ProposeMerge(d.ids[0], d.ids[1], choices, false))
		d.must(err)
		t.Cleanup(run.Close)
		return run
	}
	run := plan()
	d.cards.Put(d.ids[0], `{"title":"Theirs"}`)
	d.must(d.Carry(t.Context(), run))
	d.wantTally(run, store.Tally{Conflict: 1, Failed: 1})
	d.wantTitles("Theirs", "Other")

	run = plan()
	d.breakOff(run, 1)
	d.wantTally(run, store.Tally{Changed: 1, Pending: 1})
	d.must(d.Carry(t.Context(), run))
	d.wantTally(run, store.Tally{Changed: 2, Done: store.Effects{Deleted: 1}})
	d.wantTitles("Other")
}
