package tui

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// formEditor is what every screen has on which a form is filled in.
type formEditor struct {
	form  *forms.Form
	links linkSearch
}

// editing is a screen that is built on a formEditor.
type editing interface {
	formScreen
	theEditor() *formEditor
	// submit does what the form is for.
	submit(ui Context)
	submitHint(ui Context) string
	back(ui Context)
}

func (e *formEditor) show(ui Context, recordType *schema.Type, content *record.Node, mode forms.Mode) {
	e.form = newForm(ui, recordType, content, mode)
	e.form.Linked = func(id string) { e.links.picked(ui, id) }
}

func warnOfType(ui Context, recordType *schema.Type) {
	if warnings := recordType.Warnings(); len(warnings) > 0 {
		more := ui.session().Wording.Sprintf("; %s lists more", hint.Command("types show %s", recordType.Name))
		ui.say(fmt.Sprintf("In the type %s, %s%s", recordType.Name, warnings[0], text.If(len(warnings) > 1, more)))
	}
}

func (e *formEditor) theEditor() *formEditor { return e }

func (e *formEditor) takesText() (letters, lines bool) {
	return e.form.IsTyping() || e.form.IsChoosing(), e.form.EnterTypes()
}

// finishChoice takes what is picked in an open list. It reports false, and says why, if nothing is.
func (e *formEditor) finishChoice(ui Context) (isFinished bool) {
	e.edit(ui, func() { isFinished = e.form.FinishChoice() })
	if !isFinished {
		ui.say(ui.keyed("Nothing in the list matches what you typed; change it, or close the list with {edit.back}"))
	}
	return isFinished
}

func (e *formEditor) theForm() *forms.Form { return e.form }

func (e *formEditor) awaited() *task { return &e.links.task }

func (e *formEditor) status(_ Context, width int) []string { return formStatus(e.form, width) }

func (e *formEditor) problemHint(Context) string {
	return text.If(e.form.ProblemCount() > 0, "problem")
}

// edit does something to the form, and then answers any link picker that is open.
func (e *formEditor) edit(ui Context, change func()) {
	change()
	e.links.follow(ui, e.form)
}

func (e *formEditor) key(ui Context, key tea.KeyMsg) {
	e.edit(ui, func() { ui.say(e.form.Key(key)) })
}

func (e *formEditor) remove(ui Context) {
	e.edit(ui, func() { ui.say("Removed " + e.form.Remove() + ui.keyed("; {edit.undo} brings it back")) })
}

func (e *formEditor) followLink(ui Context) { ui.routes().view(ui, e.form.Focused().Target()) }

func hasVariants(f *forms.Form) bool {
	labels, _ := f.Variants()
	return labels != nil
}

// variantHint is for a single value, which unlike a group has no row to choose its kind on.
func variantHint(f *forms.Form) string {
	return text.If(f.Focused().Variants() != nil && f.Focused().Field.Kind != schema.Group, "kind")
}

func (e *formEditor) chooseVariant(ui Context) {
	labels, current := e.form.Variants()
	choices := make([]choice, len(labels))
	for i, label := range labels {
		choices[i] = choice{Label: label, Detail: text.If(label == current, "now"), Value: func() { e.edit(ui, func() { e.form.SwitchVariant(label) }) }}
	}
	ui.push(newMenu("Switch to; what fits is kept", choices))
}
