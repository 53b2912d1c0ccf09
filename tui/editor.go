package tui

import (
	"context"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/save"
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
	form   *forms.Form
	links  linkSearch
	// search is set when the form is a search to run, not a record to save.
	search func()
	// unanswered is set after a create whose outcome is not known.
	unanswered bool
}

func (a *app) openEditor(recordType *schema.Type, base *client.Record, content *record.Node) *editor {
	e := &editor{}
	e.load(a, recordType, base, content)
	a.push(e)
	if warnings := recordType.Warnings(); len(warnings) > 0 {
		a.say(fmt.Sprintf("In the type %s, %s%s", recordType.Name, warnings[0],
			because(len(warnings) > 1, "; `kartotek types show` lists more")))
	}
	return e
}

func (e *editor) load(a *app, recordType *schema.Type, base *client.Record, content *record.Node) {
	mode := forms.Editing
	if base == nil {
		mode = forms.Creating
	}
	e.recordType, e.base, e.opened, e.form = recordType, base, content, forms.New(recordType, content, mode)
	e.form.Titles = a.linkTitle
}

func (e *editor) theForm() *forms.Form              { return e.form }
func (e *editor) awaited() *task                    { return &e.links.task }
func (e *editor) status(_ *app, width int) []string { return formStatus(e.form, width) }

func (e *editor) body(_ *app, width, height int) []string { return e.form.View(width, height) }

func (e *editor) name() string {
	if e.base == nil {
		return "a new " + e.form.Type().Label
	}
	return e.base.ID
}

func (e *editor) isEdited() bool {
	return e.search == nil && !record.Equal(e.opened, record.Prune(e.form.Content()))
}

func (e *editor) title(*app) string {
	if e.search != nil {
		return e.form.Type().Label
	}
	parts := []string{e.form.Type().Label, "new"}
	if e.base != nil {
		parts[1] = e.base.ID
	}
	if e.isEdited() {
		parts = append(parts, "edited")
	} else if e.base != nil {
		parts = append(parts, "editing")
	}
	if count := e.form.ProblemCount(); count > 0 {
		parts = append(parts, text.Count(count, "problem"))
	}
	return strings.Join(parts, " · ")
}

func (e *editor) saveHint(*app) string {
	if e.search != nil {
		return "search"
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
	e.edit(a, func() { a.say("Removed " + e.form.Remove() + "; ctrl+z brings it back") })
}

func (e *editor) followLink(a *app) { a.view(e.form.Focused().Target()) }

func (e *editor) review(a *app) {
	finished := false
	e.edit(a, func() { finished = e.form.FinishChoice() })
	if !finished {
		a.say("Nothing in the list matches what you typed; change it, or close the list with esc")
		return
	}
	if e.search != nil {
		e.search()
		return
	}
	plan := save.Prepare(e.recordType, e.base, e.form.Content())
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
	case !e.isEdited():
		a.close(e)
	default:
		a.push(newMenu("There are unsaved changes", []choice{
			{Label: "Keep editing"},
			{Label: "Review and save", Value: func() { e.review(a) }},
			{Label: "Discard the changes", Value: func() { a.close(e) }},
		}))
	}
}

func (a *app) unsavedEditors() []*editor {
	var unsaved []*editor
	for _, e := range screensOf[*editor](a) {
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
	switch {
	case len(names) == 0:
		a.quit()
	case a.top().title(a) == quitHeading:
		// Someone who presses ctrl+c twice wants out. Run keeps the edits in a file.
		a.send(tea.Quit)
	default:
		a.push(&question{
			heading: quitHeading, verb: "discard and quit", then: a.quit,
			text: "Your edits to " + strings.Join(names, " and ") + " are not saved.\nTo quit and keep them in a file, press ctrl+c again.",
		})
	}
}

func (e *editor) askToReload(a *app) {
	reload := func(notice string) {
		at := e.form.Focused().Path()
		a.read(e.base.ID, func(r client.Record) {
			e.load(a, r.TypeIn(a.types), &r, r.Content)
			e.form.GoToPath(at)
			a.say(notice)
		})
	}
	if !e.isEdited() {
		reload("")
		return
	}
	keep := e.keepInFile(a)
	a.push(&question{
		heading: "Start again from the latest version?", verb: "start again",
		text: "The form will show the record as it is saved now. Your own version is kept in a file.",
		then: func() { load(a, "Keeping your edits", func(context.Context) (string, error) { return keep() }, reload) },
	})
}
