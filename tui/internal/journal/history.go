package journal

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// historyLength is how many changes the screen lists; `kartotek history` lists all.
const historyLength = 1000

// HistoryScreen lists the writes from this machine, of one record or of all.
type HistoryScreen struct {
	widget.Ledger
	id      string
	changes []store.Change
}

func ShowHistory(ui shell.Context, id string) {
	s := &HistoryScreen{id: id, Ledger: widget.Ledger{
		Heading: "History" + text.If(id != "", " of "+schema.NameLink(records.KnownTitle(ui, id), id)), IfEmpty: "No such change has been made from this machine",
	}}
	s.reload(ui, func() { ui.Push(s) })
}

func ShowHistoryOfSelected(ui shell.Context) {
	r, _ := records.Selected(ui)
	ShowHistory(ui, r.ID)
}

func (s *HistoryScreen) reload(ui shell.Context, then func()) {
	session, id := ui.Session(), s.id
	shell.Load(ui, "Reading the history", func(ctx context.Context) ([]store.Change, error) {
		return session.Store.History(ctx, session.Scope(), id, historyLength)
	}, func(changes []store.Change) {
		rows := make([]widget.LedgerRow, len(changes))
		for i, c := range changes {
			rows[i] = widget.LedgerRow{Edit: c.Edit, Facts: fmt.Sprintf("%sd %s by %s", c.Did, c.At.Format("2006-01-02 15:04"), c.User)}
			rows[i].Note = cmp.Or(text.Capitalise(session.Saver().CannotUndo(c)), text.If(c.Undoes != 0, fmt.Sprintf("This undid change %d.", c.Undoes)))
		}
		s.changes, s.Selected = changes, 0
		s.Show(rows)
		then()
	})
}

func (s *HistoryScreen) cannotUndo(ui shell.Context) string {
	if len(s.changes) == 0 {
		return s.IfEmpty
	}
	return cmp.Or(records.Refusal(save.Update)(ui), ui.Session().Saver().CannotUndo(s.changes[s.Selected]))
}

func (s *HistoryScreen) undo(ui shell.Context) {
	change := s.changes[s.Selected]
	askToUndo(ui, change, func(done string) { s.reload(ui, func() { ui.Confirm(done) }) })
}

func UndoLast(ui shell.Context) {
	saver := ui.Session().Saver()
	shell.Load(ui, "Reading the history", func(ctx context.Context) (bulk.Deed, error) { return bulk.Latest(ctx, saver) }, func(latest bulk.Deed) {
		switch reason := saver.CannotUndo(latest.Change); {
		case latest.IsBrokenUndo():
			ui.Routes().OpenRun(ui, latest.Run.Number)
		case latest.Run.Number != 0:
			ui.Routes().UndoRun(ui, latest.Run)
		case reason != "":
			ui.Say(reason)
		default:
			askToUndo(ui, latest.Change, ui.Confirm)
		}
	})
}

func askToUndo(ui shell.Context, change store.Change, done func(message string)) {
	var fields []string
	for _, d := range change.Differences {
		fields = append(fields, d.Label)
	}
	effect := "This puts back: " + text.List(fields, 4) + ". Later edits to other fields are kept."
	if change.Did != store.Updated {
		effect = map[store.Action]string{store.Created: "The record will be deleted, or put in the trash.", store.Deleted: "The record will come back."}[change.Did]
	}
	if caution := save.UndoCaution(change); caution != "" {
		effect += " But " + caution + "."
	}
	ui.Push(&shell.Question{
		Heading: fmt.Sprintf("Undo change %d?", change.Number), Verb: "undo", Then: func() { undoChange(ui, change, save.Options{}, done) },
		Text: fmt.Sprintf("It %s. %s", change.Summary(), effect),
	})
}

func undoChange(ui shell.Context, change store.Change, options save.Options, done func(message string)) {
	session := ui.Session()
	shell.Block(ui, "Undoing", func(ctx context.Context) (save.Result, error) {
		whole, err := session.Store.Change(ctx, session.Scope(), change.Number)
		if err != nil {
			return save.Result{}, err
		}
		return session.Saver().Undo(ctx, whole, options)
	}, func(result save.Result, err error) {
		switch clash, isClash := errors.AsType[*save.ClashError](err); {
		case errors.Is(err, client.ErrMayErase):
			records.AskToErase(ui, err, func() { undoChange(ui, change, save.Options{MayErase: true}, done) })
		case isClash && change.Part == store.Content:
			ui.Routes().Merge(ui, clash.Merge)
		case err != nil:
			records.CountUnsent(ui)
			ui.Failed(err, func() { undoChange(ui, change, options, done) })
		case result.Unchanged:
			ui.Say("That change is undone already")
		default:
			records.ShowWrite(ui, change.Edit, result.Record)
			done(fmt.Sprintf("Undid change %d", change.Number))
		}
	})
}
