package formview

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// TaskForm is a form that is no record: a search, a choice of columns, the steps of a fix.
type TaskForm struct {
	Editor
	Heading, Verb string
	Run           func()
	// Keep, if set, is given the content before each key, so that the form can open again as it was left.
	Keep func(*record.Node)
}

func NewTaskForm(ui shell.Context, heading, verb string, recordType *schema.Type, content *record.Node) *TaskForm {
	f := &TaskForm{Heading: heading, Verb: verb}
	f.Show(ui, recordType, content, forms.Creating)
	WarnOfType(ui, recordType)
	return f
}

func (f *TaskForm) Title(shell.Context) string { return f.Heading }
func (f *TaskForm) Body(_ shell.Context, width, height int) []string {
	return f.Form.View(width, height)
}
func (f *TaskForm) SubmitHint(shell.Context) string { return f.Verb }
func (f *TaskForm) EditedID() string                { return "" }

func (f *TaskForm) BeforeKey(shell.Context, tea.KeyMsg) (isTaken bool) {
	if f.Keep != nil {
		f.Keep(f.Form.Content())
	}
	return false
}

func (f *TaskForm) Submit(ui shell.Context) {
	if f.FinishChoice(ui) {
		f.Run()
	}
}

func (f *TaskForm) Back(ui shell.Context) {
	if f.Form.IsChoosing() {
		f.Edit(ui, f.Form.CloseDropdown)
	} else {
		ui.Close(ui.Top()) // which may be a screen that is built on this one
	}
}
