package tui

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
)

func refusal(operation save.Operation) func(Context) string {
	return func(ui Context) string {
		return cmp.Or(notConnected(ui), ui.session().Saver().Refusal(operation, ui.connection().facts))
	}
}

func refusalOnSelected(operation save.Operation) func(Context) string {
	return func(ui Context) string {
		r, selected := selectedRecord(ui)
		return cmp.Or(refusal(operation)(ui), text.If(!selected, "No record is selected"),
			text.If(r.ReadOnly && operation != save.Create, notYours(r)))
	}
}

func notYours(r client.Record) string { return save.NotYours(r).Error() }

func cannotWrite(ui Context) string { return refusalOnSelected(save.Update)(ui) }

func cannotEdit(ui Context) string {
	if holdsSelected(ui, screensOf[recordEditor](ui)) {
		return "This record is being edited already; {view.back} leads back there"
	}
	return cannotWrite(ui)
}

// cannotEditAfresh is for what opens an editor of its own on the record.
func cannotEditAfresh(ui Context) string {
	return cmp.Or(cannotEdit(ui), text.If(holdsSelected(ui, parkedOf[recordEditor](ui)), "This record is open in an editor; save it or leave it first"))
}

func holdsSelected(ui Context, editors []recordEditor) bool {
	r, isSelected := selectedRecord(ui)
	return isSelected && slices.ContainsFunc(editors, func(e recordEditor) bool { return e.editedID() == r.ID })
}

func askToErase(ui Context, danger error, goAhead func()) {
	ui.push(&question{heading: "Go ahead, although it may erase hidden values?", text: ui.sentence(danger) + ". No undo brings them back.", verb: "go ahead", then: goAhead})
}

// loadErasing is load for a write that may have to be asked about first.
func loadErasing[T any](ui Context, s *session.Session, label string, work func(context.Context, *session.Session) (T, error), done func(T)) {
	block(ui, label, func(ctx context.Context) (T, error) { return work(ctx, s) }, func(result T, err error) {
		switch {
		case errors.Is(err, client.ErrMayErase):
			askToErase(ui, err, func() { loadErasing(ui, s.Erasing(), label, work, done) })
		case err != nil:
			ui.failed(err, func() { loadErasing(ui, s, label, work, done) })
		default:
			done(result)
		}
	})
}
