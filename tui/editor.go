package tui

import (
	"strings"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// editor is the form of one record, new or not.
type editor struct {
	formEditor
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
	// standIn is what other records link to a new record by, if it has been in the outbox.
	standIn string
	draft   keeping
	// takenOut is the content that came from the outbox, if any did.
	takenOut *record.Node
	// leftovers is nil unless the record started as a copy that had some.
	leftovers *leftovers
}

func openEditor(ui Context, recordType *schema.Type, base *client.Record, content *record.Node) *editor {
	e := &editor{}
	e.load(ui, recordType, base, content)
	ui.push(e)
	warnOfType(ui, recordType)
	return e
}

func (e *editor) load(ui Context, recordType *schema.Type, base *client.Record, content *record.Node) {
	mode := forms.Editing
	if base == nil {
		mode = forms.Creating
	}
	e.recordType, e.base, e.opened = recordType, base, content
	e.leftovers, e.takenOut = nil, nil
	e.show(ui, recordType, content, mode)
}

func (e *editor) body(ui Context, width, height int) []string {
	return e.withLeftovers(ui, width, height)
}

func (e *editor) name() string {
	if e.base == nil {
		return "a new " + e.form.Type().Label
	}
	return e.base.ID
}

func (e *editor) isEdited() bool {
	if compared := [2]*record.Node{e.opened, e.form.Content()}; compared != e.compared {
		e.compared, e.differs = compared, record.DifferOncePruned(e.opened, e.form.Content())
	}
	return e.differs
}

func (e *editor) title(Context) string {
	parts := []string{e.form.Type().Label, "new" + text.If(e.template != "", " from "+e.template) + e.chosenID.note()}
	if e.base != nil {
		parts[1] = e.base.ID
	}
	if e.isEdited() {
		parts = append(parts, "edited"+e.draft.note())
	} else if e.base != nil {
		parts = append(parts, "editing")
	}
	if count := e.form.ProblemCount(); count > 0 {
		parts = append(parts, text.Count(count, "problem"))
	}
	return strings.Join(parts, " · ")
}

func (e *editor) plan() save.Plan {
	return e.chosenID.applyTo(save.Prepare(e.recordType, e.base, e.form.Content()))
}

func (e *editor) submitHint(Context) string { return "save" }

func (e *editor) editedID() string {
	if e.base == nil {
		return ""
	}
	return e.base.ID
}

// submit shows what a save would change.
func (e *editor) submit(ui Context) {
	if !e.finishChoice(ui) {
		return
	}
	plan := e.plan()
	if plan.IsEmpty() {
		ui.say("There are no changes to save")
		return
	}
	ui.push(newReview(ui, e, plan))
}

// back never discards: that takes a choice of its own.
func (e *editor) back(ui Context) {
	switch {
	case e.form.IsChoosing():
		e.edit(ui, e.form.CloseDropdown)
	case e.takenOut != nil && !record.DifferOncePruned(e.takenOut, e.form.Content()):
		e.offerToPutBack(ui)
	case !e.isEdited():
		ui.close(e)
	default:
		choices := []choice{{Label: "Keep editing"}, {Label: "Review and save", Value: func() { e.submit(ui) }}}
		if e.cannotPark(ui) == "" {
			choices = append(choices, choice{Label: "Leave it open, and go back", Value: func() { e.park(ui) }})
		}
		ui.push(newMenu("There are unsaved changes", append(choices,
			choice{Label: "Close it, and keep the draft", Value: func() { e.closeAndKeep(ui) }},
			choice{Label: "Discard the changes", Value: func() { discardEdits(ui, e) }})))
	}
}

func (e *editor) closeAndKeep(ui Context) {
	if e.draft.failure != nil {
		ui.complain(e.draft.failure)
		return
	}
	e.offerDraft(ui)
	ui.close(e)
}

func (e *editor) cannotReload(Context) string {
	return text.If(e.base == nil, "This record has not been saved yet")
}

func (e *editor) askToReload(ui Context) {
	reload := func() {
		at := e.form.Focused().Path()
		readRecord(ui, e.base.ID, func(r client.Record) {
			e.offerDraft(ui)
			releaseDraft(ui, e, leaveDraft)
			e.load(ui, r.TypeIn(ui.types()), &r, r.Content)
			e.form.GoToPath(at)
		})
	}
	switch {
	case !e.isEdited():
		reload()
	case e.draft.failure != nil:
		ui.complain(e.draft.failure)
	default:
		ui.push(&question{
			heading: "Start again from the latest version?", verb: "start again", then: reload,
			text: "The form will show the record as it is saved now. Your own version is kept as a draft.",
		})
	}
}
