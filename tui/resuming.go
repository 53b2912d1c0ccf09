package tui

import (
	"context"
	"time"

	"kartotek/internal/app/session"
	"kartotek/internal/text"
)

// resumeDraft opens a draft in place of a screen, which may be nil.
func resumeDraft(ui Context, number int64, from screen) {
	openDraft(ui, number, from, func(_ *editor, r session.Resumed) string {
		return "This is your draft, last edited " + text.Age(time.Since(r.Draft.At))
	})
}

// resumeEntry opens the draft that an entry of the outbox has become.
func resumeEntry(ui Context, draft int64, from screen, mayPutBack bool) {
	openDraft(ui, draft, from, func(e *editor, r session.Resumed) string {
		const taken = "Taken out of the outbox, and NOT sent: it is your draft until you save it"
		if !mayPutBack || r.HasSecrets { // putting it back would double it, or lack the password
			return taken
		}
		e.takenOut = e.form.Content()
		return taken + ui.keyed(". {edit.back} offers to put it back")
	})
}

// openDraft is resumeDraft for a caller that words the notice.
func openDraft(ui Context, number int64, from screen, introduce func(*editor, session.Resumed) string) {
	for _, e := range parkedOf[*editor](ui) {
		if e.draft.keeper != nil && e.draft.number == number {
			ui.remove(from)
			unpark(ui, e)
			return
		}
	}
	s := ui.session()
	load(ui, "Opening the draft", func(ctx context.Context) (session.Resumed, error) {
		return s.Resume(ctx, number)
	}, func(r session.Resumed) {
		ui.remove(from)
		if !ui.connection().isOpen {
			ui.connection().types = r.Types
		}
		opened := r.Type.New()
		if r.Base != nil {
			opened = r.Base.Content
		}
		e := openEditor(ui, r.Type, r.Base, opened)
		e.template, e.standIn, e.draft.number = r.Draft.Template, r.Draft.StandIn, number
		e.chosenID, e.leftovers = chosenID{r.Draft.ChosenID, r.Draft.Suffix}, keptLeftovers(r.Draft.Leftovers)
		e.form.Replace(r.Content, r.Draft.Focus)
		holdDraft(ui, e, r.Keeper)
		ui.confirm(introduce(e, r) + text.If(r.HasSecrets, ". A new password has to be typed again"))
	})
}

// offerToPutBack is for someone who may only have looked at an entry.
func (e *editor) offerToPutBack(ui Context) {
	ui.push(newMenu("This save is no longer in the outbox", []choice{
		{Label: "Put it back in the outbox", Value: func() {
			if r := newReview(ui, e, e.plan()); r.cannotQueue(ui) == "" {
				r.queue(ui)
			} else {
				ui.push(r)
			}
		}},
		{Label: "Keep editing"},
		{Label: "Close it, and keep the draft", Detail: "it is not sent", Value: func() { e.closeAndKeep(ui) }},
		{Label: "Discard the changes", Value: func() { discardEdits(ui, e) }},
	}))
}
