package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/schema"
)

// taskForm is a form that is no record: a search, a choice of columns, the steps of a fix.
type taskForm struct {
	formEditor
	heading, verb string
	run           func()
	// keep, if set, is given the content before each key, so that the form can open again as it was left.
	keep func(*record.Node)
}

func newTaskForm(ui Context, heading, verb string, recordType *schema.Type, content *record.Node) *taskForm {
	f := &taskForm{heading: heading, verb: verb}
	f.show(ui, recordType, content, forms.Creating)
	warnOfType(ui, recordType)
	return f
}

func (f *taskForm) title(Context) string                       { return f.heading }
func (f *taskForm) body(_ Context, width, height int) []string { return f.form.View(width, height) }
func (f *taskForm) submitHint(Context) string                  { return f.verb }
func (f *taskForm) editedID() string                           { return "" }

func (f *taskForm) beforeKey(Context, tea.KeyMsg) (isTaken bool) {
	if f.keep != nil {
		f.keep(f.form.Content())
	}
	return false
}

func (f *taskForm) submit(ui Context) {
	if f.finishChoice(ui) {
		f.run()
	}
}

func (f *taskForm) back(ui Context) {
	if f.form.IsChoosing() {
		f.edit(ui, f.form.CloseDropdown)
	} else {
		ui.close(ui.top()) // which may be a screen that is built on this one
	}
}
