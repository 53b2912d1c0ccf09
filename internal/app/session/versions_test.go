package session

import (
	"errors"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/testing/flaky"
	"kartotek/schema"
)

// desk is a session on one card.
type desk struct {
	*Session
	t     *testing.T
	cards *flaky.Catalogue
	card  *schema.Type
	id    string
}

func newDesk(t *testing.T) desk {
	t.Parallel()
	cards := flaky.Open(t)
	s := &Session{Profile: config.Profile{Name: "cards", URL: "https://one.example"}, Repository: cards, Store: store.In(t.TempDir())}
	t.Cleanup(func() { _ = s.Store.Close() })
	types, err := cards.Types(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return desk{s, t, cards, types.Of("Card"), cards.Add(`{"title":"first"}`).ID}
}

func (d desk) plan(content string) save.Plan {
	return save.Prepare(d.card, new(d.cards.Stored(d.id)), record.MustParse(content))
}

func (d desk) save(content string) {
	d.t.Helper()
	if _, err := d.Saver().Commit(d.t.Context(), d.plan(content), save.Options{}); err != nil {
		d.t.Fatal(err)
	}
}

func (d desk) wantFileBase(title string) {
	d.t.Helper()
	base, isKnown := d.VersionOf(d.t.Context(), d.card, d.cards.Stored(d.id), record.MustParse(`{"title":"edited"}`))
	if got := base.Content.Member("title").Text(); got != title || !isKnown {
		d.t.Errorf("the file is taken to be made from %q (known: %v), want %q", got, isKnown, title)
	}
}

func TestAFileIsMadeFromTheLastGetAndOwnChangesSince(t *testing.T) {
	d := newDesk(t)
	d.cards.Put(d.id, `{"title":"theirs"}`)
	d.wantFileBase("theirs")

	d.NoteHandedOut(t.Context(), d.cards.Stored(d.id))
	d.save(`{"title":"own"}`)
	d.wantFileBase("own")

	d.cards.Put(d.id, `{"title":"theirs again"}`)
	d.save(`{"title":"own, on top of theirs"}`)
	d.wantFileBase("own")
}

func TestOutOfReachARecordIsAsThisMachineLeftIt(t *testing.T) {
	d := newDesk(t)
	if _, _, err := d.LastLeft(t.Context(), d.id, client.ErrUnreachable); !errors.Is(err, client.ErrUnreachable) {
		t.Errorf("one that was never printed gives %v", err)
	}
	d.NoteHandedOut(t.Context(), d.cards.Stored(d.id))
	wantLeft := func(title string) {
		t.Helper()
		left, _, err := d.LastLeft(t.Context(), d.id, client.ErrUnreachable)
		if got := left.Content.Member("title").Text(); err != nil || got != title {
			t.Errorf("got %q, %v; want %q", got, err, title)
		}
	}
	d.save(`{"title":"saved"}`)
	wantLeft("saved")
	if _, err := d.Saver().Queue(t.Context(), d.plan(`{"title":"queued"}`), save.Options{}); err != nil {
		t.Fatal(err)
	}
	wantLeft("queued")
}

func TestWorkBelongsToTheServerAndNotToTheProfilesName(t *testing.T) {
	d := newDesk(t)
	d.save(`{"title":"saved"}`)
	if _, err := d.Saver().Queue(t.Context(), d.plan(`{"title":"queued"}`), save.Options{}); err != nil {
		t.Fatal(err)
	}
	d.Profile.URL = "https://two.example"
	pushed, err := d.Saver().Push(t.Context(), false)
	if _, noChange := d.Saver().LastChange(t.Context()); err != nil || len(pushed) > 0 || !errors.Is(noChange, client.ErrNotFound) {
		t.Errorf("the other server is sent %d (%v), and its last change gives %v", len(pushed), err, noChange)
	}
	d.Profile.URL = "https://one.example"
	if _, err := d.Saver().Push(t.Context(), false); err != nil {
		t.Fatal(err)
	}
	d.cards.Want(d.id, `{"title":"queued"}`)
}
