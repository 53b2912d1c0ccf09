package records

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

func Refusal(operation save.Operation) func(shell.Context) string {
	return func(ui shell.Context) string {
		return cmp.Or(shell.NotConnected(ui), ui.Session().Saver().Refusal(operation, ui.Connection().Facts))
	}
}

func RefusalOnSelected(operation save.Operation) func(shell.Context) string {
	return func(ui shell.Context) string {
		r, selected := Selected(ui)
		return cmp.Or(Refusal(operation)(ui), text.If(!selected, "No record is selected"),
			text.If(r.ReadOnly && operation != save.Create, NotYours(r)))
	}
}

func NotYours(r client.Record) string { return save.NotYours(r).Error() }

func CannotWrite(ui shell.Context) string { return RefusalOnSelected(save.Update)(ui) }

func CannotEdit(ui shell.Context) string {
	if holdsSelected(ui, shell.Open[Editor](ui)) {
		return "This record is being edited already; {view.back} leads back there"
	}
	return CannotWrite(ui)
}

// CannotEditAfresh is for what opens an editor of its own on the record.
func CannotEditAfresh(ui shell.Context) string {
	return cmp.Or(CannotEdit(ui), text.If(holdsSelected(ui, shell.Parked[Editor](ui)), "This record is open in an editor; save it or leave it first"))
}

func holdsSelected(ui shell.Context, editors []Editor) bool {
	r, isSelected := Selected(ui)
	return isSelected && slices.ContainsFunc(editors, func(e Editor) bool { return e.EditedID() == r.ID })
}

func AskToErase(ui shell.Context, danger error, goAhead func()) {
	ui.Push(&shell.Question{Heading: "Go ahead, although it may erase hidden values?", Text: ui.Sentence(danger) + ". No undo brings them back.", Verb: "go ahead", Then: goAhead})
}

// LoadErasing is load for a write that may have to be asked about first.
func LoadErasing[T any](ui shell.Context, s *session.Session, label string, work func(context.Context, *session.Session) (T, error), done func(T)) {
	shell.Block(ui, label, func(ctx context.Context) (T, error) { return work(ctx, s) }, func(result T, err error) {
		switch {
		case errors.Is(err, client.ErrMayErase):
			AskToErase(ui, err, func() { LoadErasing(ui, s.Erasing(), label, work, done) })
		case err != nil:
			ui.Failed(err, func() { LoadErasing(ui, s, label, work, done) })
		default:
			done(result)
		}
	})
}
