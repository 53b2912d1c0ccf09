package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

// outboxScreen lists the saves that are not confirmed.
type outboxScreen struct {
	ledger
	// sendsOnceOnline is set while the connection is being made for a push.
	sendsOnceOnline bool
}

// countUnsent keeps the first line's count up to date.
func (a *app) countUnsent() { a.readUnsent(func([]store.Entry) {}) }

// mentionUnsent tells of earlier saves that the screen does not show, lest they be typed again.
func (a *app) mentionUnsent(bears func(store.Entry) bool) {
	a.readUnsent(func(entries []store.Entry) {
		if at := slices.IndexFunc(entries, bears); at >= 0 && a.notice.text == "" {
			e := entries[at]
			a.say(fmt.Sprintf("An earlier save of %s (%s) is in the outbox: %s", e.Name(), text.Shorten(e.Title, 40), e.Status()))
		}
	})
}

func (a *app) readUnsent(then func([]store.Entry)) {
	session := a.session
	perform(a, &a.counting, "", func(ctx context.Context) ([]store.Entry, error) {
		return session.Store.Outbox(ctx, session.Scope())
	}, func(entries []store.Entry, _ error) { // the outbox's own screen tells of a failure
		a.unsent = len(entries)
		then(entries)
	})
}

func (a *app) showOutbox() {
	s := &outboxScreen{ledger: ledger{heading: "Outbox", ifEmpty: "Nothing is waiting to be sent"}}
	s.reload(a, func() { a.push(s) })
}

func (s *outboxScreen) reload(a *app, then func()) {
	session := a.session
	load(a, "Reading the outbox", func(ctx context.Context) ([]store.Entry, error) {
		return session.Store.Outbox(ctx, session.Scope())
	}, func(entries []store.Entry) {
		rows := make([]ledgerRow, len(entries))
		for i, e := range entries {
			rows[i] = ledgerRow{Edit: e.Edit, facts: fmt.Sprintf("%s · %s · %s", e.Action(), e.Status(), text.Age(time.Since(e.Queued))), note: e.Note}
		}
		s.show(rows)
		a.unsent = len(rows)
		then()
	})
}

func (s *outboxScreen) push(a *app) {
	if s.sendsOnceOnline = false; a.session.IsOffline() {
		a.push(&question{
			heading: "Go back online, and send?", text: "You are offline, and sending needs the server.", verb: "go online and send",
			then: func() { s.sendsOnceOnline = true; a.goOnline() },
		})
		return
	}
	saver := a.session.Saver()
	load(a, "Sending the outbox", func(ctx context.Context) ([]save.Pushed, error) { return saver.Push(ctx, false) }, func(pushed []save.Pushed) {
		sent := 0
		for _, p := range pushed {
			if p.Err == nil {
				sent++
				a.reflect(p.Entry.Edit, p.Result.Record)
			}
		}
		s.reload(a, func() {
			failed := slices.IndexFunc(pushed, func(p save.Pushed) bool { return p.Err != nil })
			switch {
			case failed < 0:
				a.confirm("Sent " + text.Count(sent, "save"))
			case errors.Is(pushed[failed].Err, client.ErrSignIn):
				a.failed(pushed[failed].Err, func() { s.push(a) })
			default:
				a.say(fmt.Sprintf("Sent %s, and %d left. ", text.Count(sent, "save"), len(s.rows)) + a.keyed("{outbox.edit} opens one in the editor"))
			}
		})
	})
}

// reflect shows a write that no editor made. A record without content has been deleted.
func (a *app) reflect(edit store.Edit, r client.Record) {
	if edit.Part == store.Types {
		a.discover()
	}
	if edit.Part != store.Content {
		return
	}
	id := cmp.Or(r.ID, edit.ID)
	if r.Content == nil {
		a.forget(id)
		return
	}
	a.adopt(r)
	for _, b := range screensOf[*browser](a) {
		if b.indexOf(id) < 0 {
			b.search(a, 0, id)
		}
	}
}

func (s *outboxScreen) edit(a *app) { a.takeOut(s.rows[s.selected].Number, s, false) }

// takeOut opens an entry in the editor, in place of the outbox's screen if there is one.
func (a *app) takeOut(number int64, from *outboxScreen, anyway bool) {
	saver := a.session.Saver()
	block(a, "Opening the entry", func(ctx context.Context) (int64, error) { return saver.TakeOut(ctx, number, anyway) }, func(draft int64, err error) {
		switch a.countUnsent(); {
		case err == nil:
			a.openDraft(draft, from, func(e *editor, r session.Resumed) string {
				if !anyway && !r.HasSecrets { // else putting it back would double it, or lack the password
					e.takenOut = e.form.Content()
				}
				return "Taken out of the outbox, and NOT sent: it is your draft until you save it" + because(e.takenOut != nil, a.keyed(". {edit.back} offers to put it back"))
			})
		case errors.Is(err, save.ErrInDoubt):
			a.push(&question{
				heading: "Edit it although it may have arrived?", verb: "edit", then: func() { a.takeOut(number, from, true) },
				text: "Its outcome is unknown: " + err.Error() + ". If it has arrived, saving it again doubles it.",
			})
		case errors.Is(err, save.ErrArrived) && from != nil:
			from.reload(a, func() { a.confirm(a.sentence(err)) })
		default:
			a.failed(err, func() { a.takeOut(number, from, anyway) })
		}
	})
}

// offerToPutBack is for someone who may only have looked at an entry.
func (e *editor) offerToPutBack(a *app) {
	a.push(newMenu("This save is no longer in the outbox", []choice{
		{Label: "Put it back in the outbox", Value: func() {
			if r := newReview(a, e, e.plan()); r.cannotQueue(a) == "" {
				r.queue(a)
			} else {
				a.push(r)
			}
		}},
		{Label: "Keep editing"},
		{Label: "Close it, and keep the draft", Detail: "it is not sent", Value: func() { e.closeAndKeep(a) }},
		{Label: "Discard the changes", Value: func() { a.discard(e) }},
	}))
}

func (s *outboxScreen) discard(a *app) {
	row, saver := s.rows[s.selected], a.session.Saver()
	a.push(&question{
		heading: fmt.Sprintf("Discard entry %d?", row.Number), verb: "discard",
		text: "The save of " + row.Name() + " will not be sent. This cannot be undone.",
		then: func() {
			load(a, "Discarding", func(ctx context.Context) (int64, error) { return row.Number, saver.Discard(ctx, row.Number) },
				func(int64) { s.reload(a, func() {}) })
		},
	})
}
