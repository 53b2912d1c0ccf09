package journal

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
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// OutboxScreen lists the saves that are not confirmed.
type OutboxScreen struct {
	widget.Ledger
}

func ShowOutbox(ui shell.Context) {
	s := &OutboxScreen{Ledger: widget.Ledger{Heading: "Outbox", IfEmpty: "Nothing is waiting to be sent"}}
	s.reload(ui, func() { ui.Push(s) })
}

func (s *OutboxScreen) reload(ui shell.Context, then func()) {
	session := ui.Session()
	shell.Load(ui, "Reading the outbox", func(ctx context.Context) ([]store.Entry, error) {
		return session.Store.Outbox(ctx, session.Scope())
	}, func(entries []store.Entry) {
		rows := make([]widget.LedgerRow, len(entries))
		for i, e := range entries {
			rows[i] = widget.LedgerRow{Edit: e.Edit, Facts: fmt.Sprintf("%s · %s · %s", e.Action(), e.Status(), text.Age(time.Since(e.Queued))), Note: e.Note}
		}
		s.Show(rows)
		records.SetUnsentCount(ui, len(rows))
		then()
	})
}

func (s *OutboxScreen) push(ui shell.Context) {
	if ui.Session().IsOffline() {
		ui.Push(&shell.Question{
			Heading: "Go back online, and send?", Text: "You are offline, and sending needs the server.", Verb: "go online and send",
			Then: func() { ui.Routes().GoOnline(ui, func() { s.pushIfShown(ui) }) },
		})
		return
	}
	saver := ui.Session().Saver()
	shell.Load(ui, "Sending the outbox", func(ctx context.Context) ([]save.Pushed, error) { return saver.Push(ctx, false) }, func(pushed []save.Pushed) {
		sent := 0
		for _, p := range pushed {
			if p.Err == nil {
				sent++
				records.ShowWrite(ui, p.Entry.Edit, p.Result.Record)
			}
		}
		s.reload(ui, func() {
			failed := slices.IndexFunc(pushed, func(p save.Pushed) bool { return p.Err != nil })
			switch {
			case failed < 0:
				ui.Confirm("Sent " + text.Count(sent, "save"))
			case errors.Is(pushed[failed].Err, client.ErrSignIn):
				ui.Failed(pushed[failed].Err, func() { s.push(ui) })
			default:
				ui.Say(fmt.Sprintf("Sent %s, and %d left. ", text.Count(sent, "save"), len(s.Rows)) + ui.Keyed("{outbox.edit} opens one in the editor"))
			}
		})
	})
}

// pushIfShown is for after a connection that took a sign-in, and so may have come much later.
func (s *OutboxScreen) pushIfShown(ui shell.Context) {
	if ui.Top() == s {
		s.push(ui)
	}
}

func (s *OutboxScreen) edit(ui shell.Context) { TakeOut(ui, s.Rows[s.Selected].Number, s, false) }

// TakeOut opens an entry in the editor, in place of the outbox's screen if there is one.
func TakeOut(ui shell.Context, number int64, from *OutboxScreen, anyway bool) {
	saver := ui.Session().Saver()
	shell.Block(ui, "Opening the entry", func(ctx context.Context) (int64, error) { return saver.TakeOut(ctx, number, anyway) }, func(draft int64, err error) {
		records.CountUnsent(ui)
		switch {
		case err == nil:
			ui.Routes().ResumeEntry(ui, draft, from, !anyway)
		case errors.Is(err, save.ErrInDoubt):
			ui.Push(&shell.Question{
				Heading: "Edit it although it may have arrived?", Verb: "edit", Then: func() { TakeOut(ui, number, from, true) },
				Text: "Its outcome is unknown: " + err.Error() + ". If it has arrived, saving it again doubles it.",
			})
		case errors.Is(err, save.ErrArrived) && from != nil:
			from.reload(ui, func() { ui.Confirm(ui.Sentence(err)) })
		default:
			ui.Failed(err, func() { TakeOut(ui, number, from, anyway) })
		}
	})
}

func (s *OutboxScreen) discard(ui shell.Context) {
	row, saver := s.Rows[s.Selected], ui.Session().Saver()
	ui.Push(&shell.Question{
		Heading: fmt.Sprintf("Discard entry %d?", row.Number), Verb: "discard",
		Text: "The save of " + row.Name() + " will not be sent. This cannot be undone.",
		Then: func() {
			shell.Load(ui, "Discarding", func(ctx context.Context) (int64, error) { return row.Number, saver.Discard(ctx, row.Number) },
				func(int64) { s.reload(ui, func() {}) })
		},
	})
}
