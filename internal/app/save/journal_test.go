package save

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/testing/flaky"
)

// desk is a save path with a store, to a catalogue that can fail.
type desk struct {
	Saver
	t     *testing.T
	cards *flaky.Catalogue
}

func newDesk(t *testing.T) desk {
	t.Parallel()
	cards, journal := flaky.Open(t), &Journal{Store: store.In(t.TempDir()), Scope: "cards", User: flaky.User}
	t.Cleanup(func() { _ = journal.Store.Close() })
	return desk{Saver{Repository: cards, Journal: journal}, t, cards}
}

func (d desk) must(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

// plan is for a new card where base is nil.
func (d desk) plan(base *client.Record, content string) Plan {
	recordType, err := d.typeNamed(d.t.Context(), "Card")
	d.must(err)
	return Prepare(recordType, base, record.MustParse(content))
}

func (d desk) save(base *client.Record, content string) (Result, error) {
	return d.Commit(d.t.Context(), d.plan(base, content), Options{Merge: true})
}

func (d desk) queue(base *client.Record, content string) store.Entry {
	entry, err := d.Queue(d.t.Context(), d.plan(base, content), Options{})
	d.must(err)
	return entry
}

func (d desk) delete(id string, options Options) error {
	deletion, err := d.PlanDeletion(d.t.Context(), id)
	d.must(err)
	_, err = d.Delete(d.t.Context(), deletion, options)
	return err
}

// wantJournal takes the history from its latest change on, each as "action id".
func (d desk) wantJournal(unsent int, history ...string) {
	d.t.Helper()
	changes, err := d.Journal.Store.History(d.t.Context(), d.Journal.Scope, "", -1)
	d.must(err)
	entries, err := d.Journal.Store.Outbox(d.t.Context(), d.Journal.Scope)
	d.must(err)
	var logged []string
	for _, change := range changes {
		logged = append(logged, fmt.Sprint(change.Did, " ", change.ID))
	}
	if !slices.Equal(logged, history) || len(entries) != unsent {
		d.t.Errorf("the history is %q and %d are unsent, want %q and %d", logged, len(entries), history, unsent)
	}
}

func (d desk) wantWrites(want int) {
	d.t.Helper()
	if _, writes := d.cards.Counts(); writes != want {
		d.t.Errorf("%d writes were stored, want %d", writes, want)
	}
}

func TestAWriteWhoseReplyIsLostIsFoundAndLoggedOnce(t *testing.T) {
	d := newDesk(t)
	d.cards.Fail(flaky.LostReply, flaky.LostReply, flaky.LostReply)
	created, err := d.save(nil, `{"title":"A"}`)
	d.must(err)
	_, err = d.save(&created.Record, `{"title":"B"}`)
	d.must(err)
	id := created.Record.ID
	d.must(d.delete(id, Options{}))
	d.wantWrites(3)
	d.wantJournal(0, "delete "+id, "update "+id, "create "+id)
}

func TestALostCreateIsNotTakenForATwinThatWasThereBefore(t *testing.T) {
	d := newDesk(t)
	d.cards.Add(`{"title":"Twin"}`)
	d.cards.Fail(flaky.LostRequest)
	_, err := d.save(nil, `{"title":"Twin"}`)
	if _, is := errors.AsType[*NotStoredError](err); !is {
		t.Errorf("got %v", err)
	}
	d.wantJournal(0)
}

func TestADeleteCountsOnlyWhenTheRecordIsGone(t *testing.T) {
	d := newDesk(t)
	id := d.cards.Add(`{"title":"A"}`).ID
	d.cards.Fail(flaky.FalseReply)
	if _, is := errors.AsType[*NotStoredError](d.delete(id, Options{})); !is {
		t.Error("the reply was believed")
	}
	d.wantJournal(0)
}

func TestWithoutAStoreASaveGoesAndADeleteDoesNot(t *testing.T) {
	d := newDesk(t)
	file := filepath.Join(t.TempDir(), "file")
	d.must(os.WriteFile(file, nil, 0o600))
	d.Journal.Store = store.In(filepath.Join(file, "state"))
	result, err := d.save(nil, `{"title":"A"}`)
	if d.must(err); result.Unlogged == nil {
		t.Error("nothing says that the save is not in the history")
	}
	if _, is := errors.AsType[*NoCopyError](d.delete(result.Record.ID, Options{})); !is {
		t.Error("the delete was not refused")
	}
	d.wantWrites(1)
	d.must(d.delete(result.Record.ID, Options{WithoutCopy: true}))
	d.wantWrites(2)
}

func TestAnEntryThatClashesHoldsBackOnlyItsOwnRecord(t *testing.T) {
	d := newDesk(t)
	clashing, other := d.cards.Add(`{"title":"A"}`), d.cards.Add(`{"title":"B"}`)
	d.queue(&clashing, `{"title":"Mine"}`)
	d.queue(&clashing, `{"title":"A","note":"later"}`)
	d.queue(&other, `{"title":"C"}`)
	d.cards.Put(clashing.ID, `{"title":"Theirs"}`)
	_, err := d.Push(t.Context(), false)
	d.must(err)
	d.cards.Want(clashing.ID, `{"title":"Theirs"}`)
	d.wantJournal(2, "update "+other.ID)
}

func TestAQueuedLinkGetsTheRealIDThoughAReplyIsLost(t *testing.T) {
	d := newDesk(t)
	target := d.queue(nil, `{"title":"Target"}`)
	d.queue(nil, `{"title":"Source","see":"`+target.StandIn+`"}`)
	d.cards.Fail(flaky.LostReply)
	pushed, err := d.Push(t.Context(), false)
	d.must(err)
	d.cards.Want(pushed[1].Result.Record.ID, `{"title":"Source","see":"`+pushed[0].Result.Record.ID+`"}`)
	d.wantWrites(2)
}

func TestAnUndoKeepsLaterEditsAndTheRecordsThatHaveThem(t *testing.T) {
	d := newDesk(t)
	created, err := d.save(nil, `{"title":"A"}`)
	d.must(err)
	creation, err := d.LastChange(t.Context())
	d.must(err)
	_, err = d.save(&created.Record, `{"title":"B"}`)
	d.must(err)
	edit, err := d.LastChange(t.Context())
	d.must(err)
	d.cards.Put(edit.ID, `{"title":"B","note":"theirs"}`)

	_, err = d.Undo(t.Context(), edit, Options{})
	d.must(err)
	_, err = d.Undo(t.Context(), creation, Options{})
	if _, is := errors.AsType[*client.ConflictError](err); !is {
		t.Errorf("undoing the create gave %v", err)
	}
	d.cards.Want(edit.ID, `{"title":"A","note":"theirs"}`)
}
