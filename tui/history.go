package tui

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
)

// historyLength is how many changes the screen lists; `kartotek history` lists all.
const historyLength = 1000

// historyScreen lists the writes from this machine, of one record or of all.
type historyScreen struct {
	ledger
	id      string
	changes []store.Change
}

func showHistory(ui Context, id string) {
	s := &historyScreen{id: id, ledger: ledger{
		heading: "History" + text.If(id != "", " of "+id), ifEmpty: "No such change has been made from this machine",
	}}
	s.reload(ui, func() { ui.push(s) })
}

func showHistoryOfSelected(ui Context) {
	r, _ := selectedRecord(ui)
	showHistory(ui, r.ID)
}

func (s *historyScreen) reload(ui Context, then func()) {
	session, id := ui.session(), s.id
	load(ui, "Reading the history", func(ctx context.Context) ([]store.Change, error) {
		return session.Store.History(ctx, session.Scope(), id, historyLength)
	}, func(changes []store.Change) {
		rows := make([]ledgerRow, len(changes))
		for i, c := range changes {
			rows[i] = ledgerRow{Edit: c.Edit, facts: fmt.Sprintf("%sd %s by %s", c.Did, c.At.Format("2006-01-02 15:04"), c.User)}
			rows[i].note = cmp.Or(text.Capitalise(session.Saver().CannotUndo(c)), text.If(c.Undoes != 0, fmt.Sprintf("This undid change %d.", c.Undoes)))
		}
		s.changes, s.selected = changes, 0
		s.show(rows)
		then()
	})
}

func (s *historyScreen) cannotUndo(ui Context) string {
	if len(s.changes) == 0 {
		return s.ifEmpty
	}
	return cmp.Or(refusal(save.Update)(ui), ui.session().Saver().CannotUndo(s.changes[s.selected]))
}

func (s *historyScreen) undo(ui Context) {
	change := s.changes[s.selected]
	askToUndo(ui, change, func(done string) { s.reload(ui, func() { ui.confirm(done) }) })
}

func undoLast(ui Context) {
	saver := ui.session().Saver()
	load(ui, "Reading the history", func(ctx context.Context) (bulk.Deed, error) { return bulk.Latest(ctx, saver) }, func(latest bulk.Deed) {
		switch reason := saver.CannotUndo(latest.Change); {
		case latest.IsBrokenUndo():
			ui.routes().openRun(ui, latest.Run.Number)
		case latest.Run.Number != 0:
			ui.routes().undoRun(ui, latest.Run)
		case reason != "":
			ui.say(reason)
		default:
			askToUndo(ui, latest.Change, ui.confirm)
		}
	})
}

func askToUndo(ui Context, change store.Change, done func(message string)) {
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
	ui.push(&question{
		heading: fmt.Sprintf("Undo change %d?", change.Number), verb: "undo", then: func() { undoChange(ui, change, save.Options{}, done) },
		text: fmt.Sprintf("It %s. %s", change.Summary(), effect),
	})
}

func undoChange(ui Context, change store.Change, options save.Options, done func(message string)) {
	session := ui.session()
	block(ui, "Undoing", func(ctx context.Context) (save.Result, error) {
		whole, err := session.Store.Change(ctx, session.Scope(), change.Number)
		if err != nil {
			return save.Result{}, err
		}
		return session.Saver().Undo(ctx, whole, options)
	}, func(result save.Result, err error) {
		switch clash, isClash := errors.AsType[*save.ClashError](err); {
		case errors.Is(err, client.ErrMayErase):
			askToErase(ui, err, func() { undoChange(ui, change, save.Options{MayErase: true}, done) })
		case isClash && change.Part == store.Content:
			ui.routes().merge(ui, clash.Merge)
		case err != nil:
			countUnsent(ui)
			ui.failed(err, func() { undoChange(ui, change, options, done) })
		case result.Unchanged:
			ui.say("That change is undone already")
		default:
			showWrite(ui, change.Edit, result.Record)
			done(fmt.Sprintf("Undid change %d", change.Number))
		}
	})
}
