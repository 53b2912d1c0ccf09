package edit

import (
	"context"
	"time"

	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// ResumeDraft opens a draft in place of a screen, which may be nil.
func ResumeDraft(ui shell.Context, number int64, from shell.Screen) {
	openDraft(ui, number, from, func(_ *Editor, r session.Resumed) string {
		return "This is your draft, last edited " + text.Age(time.Since(r.Draft.At))
	})
}

// ResumeEntry opens the draft that an entry of the outbox has become.
func ResumeEntry(ui shell.Context, draft int64, from shell.Screen, mayPutBack bool) {
	openDraft(ui, draft, from, func(e *Editor, r session.Resumed) string {
		const taken = "Taken out of the outbox, and NOT sent: it is your draft until you save it"
		if !mayPutBack || r.HasSecrets { // putting it back would double it, or lack the password
			return taken
		}
		e.takenOut = e.Form.Content()
		return taken + ui.Keyed(". {edit.back} offers to put it back")
	})
}

// openDraft is resumeDraft for a caller that words the notice.
func openDraft(ui shell.Context, number int64, from shell.Screen, introduce func(*Editor, session.Resumed) string) {
	for _, e := range shell.Parked[*Editor](ui) {
		if e.draft.keeper != nil && e.draft.number == number {
			ui.Remove(from)
			shell.Unpark(ui, e)
			return
		}
	}
	s := ui.Session()
	shell.Load(ui, "Opening the draft", func(ctx context.Context) (session.Resumed, error) {
		return s.Resume(ctx, number)
	}, func(r session.Resumed) {
		ui.Remove(from)
		if !ui.Connection().IsOpen {
			ui.Connection().Types = r.Types
		}
		if r.Draft.Part == store.Cells {
			ui.Routes().ResumeTable(ui, r)
			return
		}
		if r.Draft.Part == store.Types {
			ui.Routes().ResumeType(ui, r)
			return
		}
		opened := r.Type.New()
		if r.Base != nil {
			opened = r.Base.Content
		}
		e := OpenEditor(ui, r.Type, r.Base, opened)
		e.template, e.standIn, e.draft.number = r.Draft.Template, r.Draft.StandIn, number
		e.chosenID, e.leftovers = chosenID{r.Draft.ChosenID, r.Draft.Suffix}, keptLeftovers(r.Draft.Leftovers)
		e.waiting = r.Draft.Leftovers.Files
		e.Form.Replace(r.Content, r.Draft.Focus)
		holdDraft(ui, e, r.Keeper)
		ui.Confirm(introduce(e, r) + text.If(r.HasSecrets, ". A new password has to be typed again"))
	})
}

// offerToPutBack is for someone who may only have looked at an entry.
func (e *Editor) offerToPutBack(ui shell.Context) {
	ui.Push(&shell.Question{Heading: "This save is no longer in the outbox", Answers: []shell.Choice{
		{Label: "Put it back in the outbox", Value: func() {
			if r := newReview(ui, e, e.plan()); r.cannotQueue(ui) == "" {
				r.queue(ui)
			} else {
				ui.Push(r)
			}
		}},
		{Label: "Keep editing"},
		{Label: "Close it, and keep the draft", Detail: "it is not sent", Value: func() { e.closeAndKeep(ui) }},
		{Label: "Discard the changes", Value: func() { discardEdits(ui, e) }},
	}})
}
