// Package edit is the editor of a record, from its opening to its review, merge and save.
package edit

import (
	"strings"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// Editor is the form of one record, new or not.
type Editor struct {
	formview.Editor
	// base is the record as it was read; nil for a new one.
	base       *client.Record
	recordType *schema.Type
	// opened is the content that the form started with.
	opened *record.Node
	// differs is kept for the two contents that were last compared, since each frame asks.
	compared [2]*record.Node
	differs  bool
	// template is the name of the one that a new record started from.
	template string
	chosenID chosenID
	// whenSaved hands a record that was created for a link back to the form below.
	whenSaved func(client.Record)
	// askForNext is set while books are scanned one after the other.
	askForNext func()
	// standIn is what other records link to a new record by, if it has been in the outbox.
	standIn string
	draft   keeping
	// takenOut is the content that came from the outbox, if any did.
	takenOut *record.Node
	// leftovers is nil unless the record started as a copy that had some.
	leftovers *leftovers
	waiting   waitingFiles
	// beside is nil unless another record has taken the outline's place.
	beside *besideRecord
}

func OpenEditor(ui shell.Context, recordType *schema.Type, base *client.Record, content *record.Node) *Editor {
	e := &Editor{}
	e.load(ui, recordType, base, content)
	ui.Push(e)
	formview.WarnOfType(ui, recordType)
	return e
}

func (e *Editor) load(ui shell.Context, recordType *schema.Type, base *client.Record, content *record.Node) {
	mode := forms.Editing
	if base == nil {
		mode = forms.Creating
	}
	e.recordType, e.base, e.opened = recordType, base, content
	e.leftovers, e.takenOut = nil, nil
	e.Show(ui, recordType, content, mode)
	if base == nil {
		openOnUsualFields(ui, e.Form, recordType)
	}
}

func (e *Editor) name() string {
	if e.base == nil {
		return "a new " + e.Form.Type().Label
	}
	return e.base.ID
}

func (e *Editor) IsEdited() bool {
	if compared := [2]*record.Node{e.opened, e.Form.Content()}; compared != e.compared {
		e.compared, e.differs = compared, record.DifferOncePruned(e.opened, e.Form.Content())
	}
	return e.differs || len(e.waiting) > 0
}

func (e *Editor) Title(shell.Context) string {
	parts := []string{e.Form.Type().Label, "new" + text.If(e.template != "", " from "+e.template) + e.chosenID.note()}
	if e.base != nil {
		parts[1] = e.base.ID
	}
	if e.IsEdited() {
		parts = append(parts, "edited"+e.draft.note())
	} else if e.base != nil {
		parts = append(parts, "editing")
	}
	if count := e.Form.ProblemCount(); count > 0 {
		parts = append(parts, text.Count(count, "problem"))
	}
	return strings.Join(parts, " · ")
}

func (e *Editor) plan() save.Plan {
	return e.chosenID.applyTo(save.Prepare(e.recordType, e.base, e.Form.Content()))
}

func (e *Editor) SubmitHint(shell.Context) string { return "save" }

func (e *Editor) EditedID() string {
	if e.base == nil {
		return ""
	}
	return e.base.ID
}

// Submit shows what a save would change.
func (e *Editor) Submit(ui shell.Context) {
	if !e.FinishChoice(ui) {
		return
	}
	plan := e.plan()
	if plan.IsEmpty() {
		ui.Say("There are no changes to save")
		return
	}
	ui.Push(newReview(ui, e, plan))
}

// Back never discards: that takes a choice of its own.
func (e *Editor) Back(ui shell.Context) {
	switch {
	case e.Form.IsChoosing():
		e.Edit(ui, e.Form.CloseDropdown)
	case e.takenOut != nil && len(e.waiting) == 0 && !record.DifferOncePruned(e.takenOut, e.Form.Content()):
		e.offerToPutBack(ui)
	case !e.IsEdited():
		ui.Close(e)
	default:
		choices := []shell.Choice{{Label: "Keep editing"}, {Label: "Review and save", Value: func() { e.Submit(ui) }}}
		if e.cannotPark(ui) == "" {
			choices = append(choices, shell.Choice{Label: "Leave it open, and go back", Value: func() { e.park(ui) }})
		}
		ui.Push(&shell.Question{Heading: "There are unsaved changes", Answers: append(choices,
			shell.Choice{Label: "Close it, and keep the draft", Value: func() { e.closeAndKeep(ui) }},
			shell.Choice{Label: "Discard the changes", Value: func() { discardEdits(ui, e) }})})
	}
}

func (e *Editor) closeAndKeep(ui shell.Context) {
	if e.draft.failure != nil {
		ui.Complain(e.draft.failure)
		return
	}
	e.offerDraft(ui)
	ui.Close(e)
}

func (e *Editor) cannotReload(shell.Context) string {
	return text.If(e.base == nil, "This record has not been saved yet")
}

func (e *Editor) askToReload(ui shell.Context) {
	reload := func() {
		at := e.Form.Focused().Path()
		records.Read(ui, e.base.ID, func(r client.Record) {
			e.offerDraft(ui)
			releaseDraft(ui, e, leaveDraft)
			e.load(ui, r.TypeIn(ui.Types()), &r, r.Content)
			e.Form.GoToPath(at)
		})
	}
	switch {
	case !e.IsEdited():
		reload()
	case e.draft.failure != nil:
		ui.Complain(e.draft.failure)
	default:
		ui.Push(&shell.Question{
			Heading: "Start again from the latest version?", Verb: "start again", Then: reload,
			Text: "The form will show the record as it is saved now. Your own version is kept as a draft.",
		})
	}
}
