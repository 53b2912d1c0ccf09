package tui

import (
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/save"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// editor is the form of one record, new or not.
type editor struct {
	// base is the record as it was read; nil for a new one.
	base       *client.Record
	recordType *schema.Type
	// opened is the content that the form started with.
	opened *record.Node
	// differs is kept for the two contents that were last compared, since each frame asks.
	compared [2]*record.Node
	differs  bool
	form     *forms.Form
	links    linkSearch
	// task is set when the form is not a record to save, and sketch too when it is a template.
	task   *formTask
	sketch *sketch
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

// formTask is what a form is for when that is not saving a record.
type formTask struct {
	title, verb string
	run         func()
	isRecipe    bool
	// keep, if set, is given the content before each key, so that the form can open again as it was left.
	keep func(*record.Node)
}

func (a *app) openEditor(recordType *schema.Type, base *client.Record, content *record.Node) *editor {
	e := &editor{}
	e.load(a, recordType, base, content)
	a.push(e)
	if warnings := recordType.Warnings(); len(warnings) > 0 {
		a.say(fmt.Sprintf("In the type %s, %s%s", recordType.Name, warnings[0],
			because(len(warnings) > 1, a.session.Wording.Sprintf("; %s lists more", hint.Command("types show %s", recordType.Name)))))
	}
	return e
}

func (e *editor) load(a *app, recordType *schema.Type, base *client.Record, content *record.Node) {
	mode := forms.Editing
	if base == nil {
		mode = forms.Creating
	}
	e.recordType, e.base, e.opened, e.form = recordType, base, content, a.newForm(recordType, content, mode)
	e.leftovers, e.takenOut = nil, nil
	e.form.Linked = func(id string) { e.links.picked(a, id) }
}

func (e *editor) theForm() *forms.Form              { return e.form }
func (e *editor) awaited() *task                    { return &e.links.task }
func (e *editor) status(_ *app, width int) []string { return formStatus(e.form, width) }

func (e *editor) body(a *app, width, height int) []string { return e.withLeftovers(a, width, height) }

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
	return e.task == nil && e.differs
}

func (e *editor) title(*app) string {
	if e.task != nil {
		return e.task.title
	}
	parts := []string{e.form.Type().Label, "new" + because(e.template != "", " from "+e.template) + e.chosenID.note()}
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

func (e *editor) saveHint(*app) string {
	if e.task != nil {
		return e.task.verb
	}
	return "save"
}

func (e *editor) problemHint(*app) string { return because(e.form.ProblemCount() > 0, "problem") }

// edit does something to the form, and then answers any link picker that is open.
func (e *editor) edit(a *app, change func()) {
	change()
	e.links.follow(a, e.form)
}

func (e *editor) key(a *app, key tea.KeyMsg) {
	e.edit(a, func() { a.say(e.form.Key(key)) })
}

func (e *editor) remove(a *app) {
	e.edit(a, func() { a.say("Removed " + e.form.Remove() + a.keyed("; {edit.undo} brings it back")) })
}

func (e *editor) followLink(a *app) { a.view(e.form.Focused().Target()) }

func (e *editor) plan() save.Plan {
	return e.chosenID.applyTo(save.Prepare(e.recordType, e.base, e.form.Content()))
}

func (e *editor) review(a *app) {
	finished := false
	e.edit(a, func() { finished = e.form.FinishChoice() })
	if !finished {
		a.say(a.keyed("Nothing in the list matches what you typed; change it, or close the list with {edit.back}"))
		return
	}
	if e.task != nil {
		e.task.run()
		return
	}
	plan := e.plan()
	if plan.IsEmpty() {
		a.say("There are no changes to save")
		return
	}
	a.push(newReview(a, e, plan))
}

// back never discards: that takes a choice of its own.
func (e *editor) back(a *app) {
	switch {
	case e.form.IsChoosing():
		e.edit(a, e.form.CloseDropdown)
	case e.takenOut != nil && !record.DifferOncePruned(e.takenOut, e.form.Content()):
		e.offerToPutBack(a)
	case !e.isEdited():
		a.close(e)
	default:
		choices := []choice{{Label: "Keep editing"}, {Label: "Review and save", Value: func() { e.review(a) }}}
		if e.cannotPark(a) == "" {
			choices = append(choices, choice{Label: "Leave it open, and go back", Value: func() { a.park(e) }})
		}
		a.push(newMenu("There are unsaved changes", append(choices,
			choice{Label: "Close it, and keep the draft", Value: func() { e.closeAndKeep(a) }},
			choice{Label: "Discard the changes", Value: func() { a.discard(e) }})))
	}
}

func (e *editor) closeAndKeep(a *app) {
	if e.draft.failure != nil {
		a.complain(e.draft.failure)
		return
	}
	e.offerDraft(a)
	a.close(e)
}

func hasVariants(f *forms.Form) bool {
	labels, _ := f.Variants()
	return labels != nil
}

// variantHint is for a single value, which unlike a group has no row to choose its kind on.
func variantHint(f *forms.Form) string {
	return because(f.Focused().Variants() != nil && f.Focused().Field.Kind != schema.Group, "kind")
}

func (e *editor) chooseVariant(a *app) {
	labels, current := e.form.Variants()
	choices := make([]choice, len(labels))
	for i, label := range labels {
		choices[i] = choice{Label: label, Detail: because(label == current, "now"), Value: func() { e.edit(a, func() { e.form.SwitchVariant(label) }) }}
	}
	a.push(newMenu("Switch to; what fits is kept", choices))
}

func (a *app) unsavedEditors() []*editor {
	var unsaved []*editor
	for _, e := range a.editors() {
		if e.isEdited() {
			unsaved = append(unsaved, e)
		}
	}
	return unsaved
}

const quitHeading = "Quit without saving?"

func (a *app) askToQuit() {
	var names []string
	for _, e := range a.unsavedEditors() {
		names = append(names, e.name())
	}
	// Someone who presses ctrl+c twice wants out.
	if len(names) == 0 || a.top().title(a) == quitHeading {
		a.quit()
		return
	}
	a.push(newMenu(quitHeading, []choice{
		{Label: "Keep editing"},
		{Label: "Quit, and keep the draft", Detail: a.keyed("{app.quit} again"), Value: a.quit},
		{Label: "Discard the changes, and quit", Detail: "to " + strings.Join(names, " and "), Value: func() {
			for _, e := range a.editors() {
				a.letGo(e, dropDraft)
			}
			a.stack, a.parked = nil, nil
			a.quit()
		}},
	}))
}

func (e *editor) askToReload(a *app) {
	reload := func() {
		at := e.form.Focused().Path()
		a.read(e.base.ID, func(r client.Record) {
			e.offerDraft(a)
			a.letGo(e, leaveDraft)
			e.load(a, r.TypeIn(a.types), &r, r.Content)
			e.form.GoToPath(at)
		})
	}
	switch {
	case !e.isEdited():
		reload()
	case e.draft.failure != nil:
		a.complain(e.draft.failure)
	default:
		a.push(&question{
			heading: "Start again from the latest version?", verb: "start again", then: reload,
			text: "The form will show the record as it is saved now. Your own version is kept as a draft.",
		})
	}
}
