package edit

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/template"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// TemplateEditor is a template in the making.
type TemplateEditor struct {
	formview.TaskForm
	recordType *schema.Type
	// opened is the record that it is made from, whose own numbers are used up whether it is saved yet or not.
	opened   *record.Node
	counters []record.Path
}

func TemplateFromSelected(ui shell.Context) {
	selected, _ := records.Selected(ui)
	records.Read(ui, selected.ID, func(r client.Record) { openSketch(ui, ui.Types().Of(r.Type), r.Content) })
}

func (e *Editor) startTemplate(ui shell.Context) {
	openSketch(ui, e.recordType, record.Prune(e.Form.Content()))
}

func openSketch(ui shell.Context, recordType *schema.Type, content *record.Node) {
	e := &TemplateEditor{recordType: recordType, opened: recordType.Duplicate(content)}
	e.Heading, e.Verb = "Template for "+recordType.Label, "keep"
	e.Run = func() { e.askToKeepTemplate(ui) }
	e.Show(ui, recordType, e.opened, forms.Sketching)
	ui.Push(e)
	ui.Say(ui.Keyed("Empty the fields that differ from record to record. {template.counter} makes a field a counter, such as a shelf mark."))
}

// Back asks first, since a template has no draft.
func (e *TemplateEditor) Back(ui shell.Context) {
	isEdited := len(e.counters) > 0 || record.DifferOncePruned(e.opened, e.Form.Content())
	if !isEdited || e.Form.IsChoosing() {
		e.TaskForm.Back(ui)
		return
	}
	ui.Push(&shell.Question{
		Heading: "Discard this template?", Text: ui.Keyed("It has not been kept; {edit.save} keeps it."), Verb: "discard",
		Then: func() { ui.Close(e) },
	})
}

func (e *TemplateEditor) toggleCounter(ui shell.Context) {
	slot := e.Form.Value()
	if slot == nil || !slot.Field.IsLeaf() {
		ui.Say("Choose a field first")
		return
	}
	if at := slices.IndexFunc(e.counters, func(path record.Path) bool { return slices.Equal(path, slot.ExactPath()) }); at >= 0 {
		e.counters = slices.Delete(e.counters, at, at+1)
		ui.Say(slot.Label() + " is no longer a counter")
		return
	}
	first, counts := e.firstNumber(slot.ExactPath(), slot.Node)
	if !counts || slot.Field.Kind != schema.Text && slot.Field.Kind != schema.Number {
		ui.Say("A counter needs a number in it, such as 007")
		return
	}
	second, _ := template.Next(first)
	e.counters = append(e.counters, slot.ExactPath())
	ui.Confirm(slot.Label() + " will count " + first + ", " + second + ", …")
}

// firstNumber is what a counter gives the first record.
func (e *TemplateEditor) firstNumber(path record.Path, value *record.Node) (string, bool) {
	next, counts := template.Next(value.Text())
	if template.Uses(e.opened, path, value.Text()) {
		return next, counts
	}
	return value.Text(), counts
}

// emptied lists the fields that had a value when the form opened and have none now.
func (e *TemplateEditor) emptied() []record.Path {
	var paths []record.Path
	for slot := range e.Form.Type().Bind(e.opened).Walk() {
		if slot.Field.IsLeaf() && !slot.IsEmpty() && !slot.IsHidden() && !slot.IsAttribute() && e.Form.Content().At(slot.ExactPath()).IsBlank() {
			paths = append(paths, slot.ExactPath())
		}
	}
	return paths
}

func (e *TemplateEditor) askToKeepTemplate(ui shell.Context) {
	session, recordType, content, counters, asked := ui.Session(), e.recordType, e.Form.Content(), slices.Clone(e.counters), e.emptied()
	for _, path := range counters {
		first, _ := e.firstNumber(path, content.At(path))
		if numbered, err := e.Form.Type().Assign(content, path, first); err == nil {
			content = numbered
		}
	}
	widget.AskForName(ui, "Keep as a template", "", func(ctx context.Context, name string) error {
		made, err := template.New(name, recordType, content, counters, asked)
		if err != nil {
			return err
		}
		return session.Store.PutTemplate(ctx, session.Profile.Name, made)
	}, func(name string) {
		ui.Close(e)
		ui.Confirm("Kept the template " + name + ui.Keyed("; {record.new} offers it"))
	})
}

func createFrom(ui shell.Context, from template.Template) {
	recordType, found := ui.Types().Find(from.Type)
	if !found {
		ui.GiveUp(client.Errorf(client.ErrNotFound, "the template %s is for the type %s, which this repository no longer has", from.Name, from.Type))
		return
	}
	session := ui.Session()
	shell.Load(ui, "Counting on", func(ctx context.Context) (template.Template, error) {
		return ops.SkipTaken(ctx, session, recordType, from), nil
	}, func(from template.Template) {
		e := OpenEditor(ui, recordType, nil, from.Content)
		e.template = from.Name
		e.Form.SetRoute(from.Asked)
	})
}

func createFromNamed(ui shell.Context, name string) {
	session := ui.Session()
	shell.Load(ui, "Reading the template", func(ctx context.Context) (template.Template, error) {
		return session.Store.Template(ctx, session.Profile.Name, name)
	}, func(from template.Template) { createFrom(ui, from) })
}
