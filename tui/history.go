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

func (a *app) showHistory(id string) {
	s := &historyScreen{id: id, ledger: ledger{
		heading: "History" + because(id != "", " of "+id), ifEmpty: "No such change has been made from this machine",
	}}
	s.reload(a, func() { a.push(s) })
}

func showHistoryOfSelected(a *app) {
	r, _ := a.selected()
	a.showHistory(r.ID)
}

func (s *historyScreen) reload(a *app, then func()) {
	session, id := a.session, s.id
	load(a, "Reading the history", func(ctx context.Context) ([]store.Change, error) {
		return session.Store.History(ctx, session.Scope(), id, historyLength)
	}, func(changes []store.Change) {
		rows := make([]ledgerRow, len(changes))
		for i, c := range changes {
			rows[i] = ledgerRow{Edit: c.Edit, facts: fmt.Sprintf("%sd %s by %s", c.Did, c.At.Format("2006-01-02 15:04"), c.User)}
			rows[i].note = cmp.Or(text.Capitalise(session.Saver().CannotUndo(c)), because(c.Undoes != 0, fmt.Sprintf("This undid change %d.", c.Undoes)))
		}
		s.changes, s.selected = changes, 0
		s.show(rows)
		then()
	})
}

func (s *historyScreen) cannotUndo(a *app) string {
	if len(s.changes) == 0 {
		return s.ifEmpty
	}
	return cmp.Or(refusal(save.Update)(a), a.session.Saver().CannotUndo(s.changes[s.selected]))
}

func (s *historyScreen) undo(a *app) {
	change := s.changes[s.selected]
	a.askToUndo(change, func(done string) { s.reload(a, func() { a.confirm(done) }) })
}

func (a *app) undoLast() {
	saver := a.session.Saver()
	load(a, "Reading the history", func(ctx context.Context) (bulk.Deed, error) { return bulk.Latest(ctx, saver) }, func(latest bulk.Deed) {
		switch reason := saver.CannotUndo(latest.Change); {
		case latest.IsBrokenUndo():
			a.openRun(&runScreen{}, latest.Run.Number)
		case latest.Run.Number != 0:
			a.askToUndoRun(latest.Run)
		case reason != "":
			a.say(reason)
		default:
			a.askToUndo(latest.Change, a.confirm)
		}
	})
}

func (a *app) askToUndo(change store.Change, done func(message string)) {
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
	a.push(&question{
		heading: fmt.Sprintf("Undo change %d?", change.Number), verb: "undo", then: func() { a.undo(change, save.Options{}, done) },
		text: fmt.Sprintf("It %s. %s", change.Summary(), effect),
	})
}

func (a *app) undo(change store.Change, options save.Options, done func(message string)) {
	session := a.session
	block(a, "Undoing", func(ctx context.Context) (save.Result, error) {
		whole, err := session.Store.Change(ctx, session.Scope(), change.Number)
		if err != nil {
			return save.Result{}, err
		}
		return session.Saver().Undo(ctx, whole, options)
	}, func(result save.Result, err error) {
		switch clash, isClash := errors.AsType[*save.ClashError](err); {
		case errors.Is(err, client.ErrMayErase):
			a.askToErase(err, func() { a.undo(change, save.Options{MayErase: true}, done) })
		case isClash && change.Part == store.Content:
			merge := clash.Merge
			a.showMerge(a.openEditor(merge.Type, &merge.Theirs, merge.Theirs.Content), merge, false)
		case err != nil:
			a.countUnsent()
			a.failed(err, func() { a.undo(change, options, done) })
		case result.Unchanged:
			a.say("That change is undone already")
		default:
			a.reflect(change.Edit, result.Record)
			done(fmt.Sprintf("Undid change %d", change.Number))
		}
	})
}
