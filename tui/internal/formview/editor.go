// Package formview puts a form on a screen: its keys, link picker and clipboard, and the forms that are no record.
package formview

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// Editor is what every screen has on which a form is filled in.
type Editor struct {
	Form  *forms.Form
	links linkSearch
}

// Screen is a screen that is built on a formEditor.
type Screen interface {
	shell.FormScreen
	theEditor() *Editor
	// Submit does what the form is for.
	Submit(ui shell.Context)
	SubmitHint(ui shell.Context) string
	Back(ui shell.Context)
}

func (e *Editor) Show(ui shell.Context, recordType *schema.Type, content *record.Node, mode forms.Mode) {
	e.Form = New(ui, recordType, content, mode)
	e.Form.Linked = func(id string) { e.links.picked(ui, id) }
}

func WarnOfType(ui shell.Context, recordType *schema.Type) {
	if warnings := recordType.Warnings(); len(warnings) > 0 {
		more := ui.Session().Wording.Sprintf("; %s lists more", hint.Command("types show %s", recordType.Name))
		ui.Say(fmt.Sprintf("In the type %s, %s%s", recordType.Name, warnings[0], text.If(len(warnings) > 1, more)))
	}
}

func (e *Editor) theEditor() *Editor { return e }

func (e *Editor) TakesText() (letters, lines bool) {
	return e.Form.IsTyping() || e.Form.IsChoosing(), e.Form.EnterTypes()
}

// FinishChoice takes what is picked in an open list. It reports false, and says why, if nothing is.
func (e *Editor) FinishChoice(ui shell.Context) (isFinished bool) {
	e.Edit(ui, func() { isFinished = e.Form.FinishChoice() })
	if !isFinished {
		ui.Say(ui.Keyed("Nothing in the list matches what you typed; change it, or close the list with {edit.back}"))
	}
	return isFinished
}

func (e *Editor) TheForm() *forms.Form { return e.Form }

func (e *Editor) Awaited() *shell.Task { return &e.links.task }

func (e *Editor) Status(_ shell.Context, width int) []string { return FormStatus(e.Form, width) }

func (e *Editor) problemHint(shell.Context) string {
	return text.If(e.Form.ProblemCount() > 0, "problem")
}

// Edit does something to the form, and then answers any link picker that is open.
func (e *Editor) Edit(ui shell.Context, change func()) {
	change()
	e.links.follow(ui, e.Form)
}

func (e *Editor) Key(ui shell.Context, key tea.KeyMsg) {
	e.Edit(ui, func() { ui.Say(e.Form.Key(key)) })
}

// remove keeps what it takes for a paste, as a cut does elsewhere.
func (e *Editor) remove(ui shell.Context) {
	if slot := e.Form.Value(); slot != nil && slot.Parent != nil && !slot.IsEmpty() && !slot.Field.Masked {
		*shell.State[clipboard](ui) = clipboard{slot: slot}
	}
	e.Edit(ui, func() { ui.Say("Removed " + e.Form.Remove() + ui.Keyed("; {edit.undo} brings it back")) })
}

func (e *Editor) followLink(ui shell.Context) { ui.Routes().View(ui, e.Form.Focused().Target()) }

func hasVariants(f *forms.Form) bool {
	labels, _ := f.Variants()
	return labels != nil
}

// variantHint is for a single value, which unlike a group has no row to choose its kind on.
func variantHint(f *forms.Form) string {
	return text.If(f.Focused().Variants() != nil && f.Focused().Field.Kind != schema.Group, "kind")
}

func (e *Editor) chooseVariant(ui shell.Context) {
	labels, current := e.Form.Variants()
	choices := make([]shell.Choice, len(labels))
	for i, label := range labels {
		choices[i] = shell.Choice{Label: label, Detail: text.If(label == current, "now"), Value: func() { e.Edit(ui, func() { e.Form.SwitchVariant(label) }) }}
	}
	ui.Push(shell.NewMenu("Switch to; what fits is kept", choices))
}
