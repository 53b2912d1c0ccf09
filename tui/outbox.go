package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

// outboxScreen lists the saves that are not confirmed.
type outboxScreen struct {
	ledger
}

func showOutbox(ui Context) {
	s := &outboxScreen{ledger: ledger{heading: "Outbox", ifEmpty: "Nothing is waiting to be sent"}}
	s.reload(ui, func() { ui.push(s) })
}

func (s *outboxScreen) reload(ui Context, then func()) {
	session := ui.session()
	load(ui, "Reading the outbox", func(ctx context.Context) ([]store.Entry, error) {
		return session.Store.Outbox(ctx, session.Scope())
	}, func(entries []store.Entry) {
		rows := make([]ledgerRow, len(entries))
		for i, e := range entries {
			rows[i] = ledgerRow{Edit: e.Edit, facts: fmt.Sprintf("%s · %s · %s", e.Action(), e.Status(), text.Age(time.Since(e.Queued))), note: e.Note}
		}
		s.show(rows)
		setUnsentCount(ui, len(rows))
		then()
	})
}

func (s *outboxScreen) push(ui Context) {
	if ui.session().IsOffline() {
		ui.push(&question{
			heading: "Go back online, and send?", text: "You are offline, and sending needs the server.", verb: "go online and send",
			then: func() { ui.routes().goOnline(ui, func() { s.pushIfShown(ui) }) },
		})
		return
	}
	saver := ui.session().Saver()
	load(ui, "Sending the outbox", func(ctx context.Context) ([]save.Pushed, error) { return saver.Push(ctx, false) }, func(pushed []save.Pushed) {
		sent := 0
		for _, p := range pushed {
			if p.Err == nil {
				sent++
				showWrite(ui, p.Entry.Edit, p.Result.Record)
			}
		}
		s.reload(ui, func() {
			failed := slices.IndexFunc(pushed, func(p save.Pushed) bool { return p.Err != nil })
			switch {
			case failed < 0:
				ui.confirm("Sent " + text.Count(sent, "save"))
			case errors.Is(pushed[failed].Err, client.ErrSignIn):
				ui.failed(pushed[failed].Err, func() { s.push(ui) })
			default:
				ui.say(fmt.Sprintf("Sent %s, and %d left. ", text.Count(sent, "save"), len(s.rows)) + ui.keyed("{outbox.edit} opens one in the editor"))
			}
		})
	})
}

// pushIfShown is for after a connection that took a sign-in, and so may have come much later.
func (s *outboxScreen) pushIfShown(ui Context) {
	if ui.top() == s {
		s.push(ui)
	}
}

func (s *outboxScreen) edit(ui Context) { takeOut(ui, s.rows[s.selected].Number, s, false) }

// takeOut opens an entry in the editor, in place of the outbox's screen if there is one.
func takeOut(ui Context, number int64, from *outboxScreen, anyway bool) {
	saver := ui.session().Saver()
	block(ui, "Opening the entry", func(ctx context.Context) (int64, error) { return saver.TakeOut(ctx, number, anyway) }, func(draft int64, err error) {
		countUnsent(ui)
		switch {
		case err == nil:
			ui.routes().resumeEntry(ui, draft, from, !anyway)
		case errors.Is(err, save.ErrInDoubt):
			ui.push(&question{
				heading: "Edit it although it may have arrived?", verb: "edit", then: func() { takeOut(ui, number, from, true) },
				text: "Its outcome is unknown: " + err.Error() + ". If it has arrived, saving it again doubles it.",
			})
		case errors.Is(err, save.ErrArrived) && from != nil:
			from.reload(ui, func() { ui.confirm(ui.sentence(err)) })
		default:
			ui.failed(err, func() { takeOut(ui, number, from, anyway) })
		}
	})
}

func (s *outboxScreen) discard(ui Context) {
	row, saver := s.rows[s.selected], ui.session().Saver()
	ui.push(&question{
		heading: fmt.Sprintf("Discard entry %d?", row.Number), verb: "discard",
		text: "The save of " + row.Name() + " will not be sent. This cannot be undone.",
		then: func() {
			load(ui, "Discarding", func(ctx context.Context) (int64, error) { return row.Number, saver.Discard(ctx, row.Number) },
				func(int64) { s.reload(ui, func() {}) })
		},
	})
}
