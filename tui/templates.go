package tui

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/template"
	"kartotek/internal/record"
	"kartotek/schema"
)

// templateEditor is a template in the making.
type templateEditor struct {
	taskForm
	recordType *schema.Type
	// opened is the content that the form started with.
	opened   *record.Node
	counters []record.Path
	// stored is the record that it is made from, whose own numbers are used up; nil if that is not saved.
	stored *record.Node
}

func templateFromSelected(ui Context) {
	selected, _ := selectedRecord(ui)
	readRecord(ui, selected.ID, func(r client.Record) { openSketch(ui, ui.types().Of(r.Type), r.Content, r.Content) })
}

func (e *editor) startTemplate(ui Context) {
	var stored *record.Node
	if e.base != nil {
		stored = e.base.Content
	}
	openSketch(ui, e.recordType, record.Prune(e.form.Content()), stored)
}

func openSketch(ui Context, recordType *schema.Type, content, stored *record.Node) {
	e := &templateEditor{recordType: recordType, opened: recordType.Duplicate(content), stored: stored}
	e.heading, e.verb = "Template for "+recordType.Label, "keep"
	e.run = func() { e.askToKeepTemplate(ui) }
	e.show(ui, recordType, e.opened, forms.Sketching)
	ui.push(e)
	ui.say(ui.keyed("Empty the fields that differ from record to record. {template.counter} makes a field a counter, such as a shelf mark."))
}

func (e *templateEditor) toggleCounter(ui Context) {
	slot := e.form.Value()
	if slot == nil || !slot.Field.IsLeaf() {
		ui.say("Choose a field first")
		return
	}
	if at := slices.IndexFunc(e.counters, func(path record.Path) bool { return slices.Equal(path, slot.ExactPath()) }); at >= 0 {
		e.counters = slices.Delete(e.counters, at, at+1)
		ui.say(slot.Label() + " is no longer a counter")
		return
	}
	first, counts := e.firstNumber(slot.ExactPath(), slot.Node)
	if !counts || slot.Field.Kind != schema.Text && slot.Field.Kind != schema.Number {
		ui.say("A counter needs a number in it, such as 007")
		return
	}
	second, _ := template.Next(first)
	e.counters = append(e.counters, slot.ExactPath())
	ui.confirm(slot.Label() + " will count " + first + ", " + second + ", …")
}

// firstNumber is what a counter gives the first record.
func (e *templateEditor) firstNumber(path record.Path, value *record.Node) (string, bool) {
	next, counts := template.Next(value.Text())
	if e.stored.At(path).Text() == value.Text() {
		return next, counts
	}
	return value.Text(), counts
}

// emptied lists the fields that had a value when the form opened and have none now.
func (e *templateEditor) emptied() []record.Path {
	var paths []record.Path
	for slot := range e.form.Type().Bind(e.opened).Walk() {
		if slot.Field.IsLeaf() && !slot.IsEmpty() && !slot.IsHidden() && !slot.IsAttribute() && e.form.Content().At(slot.ExactPath()).IsBlank() {
			paths = append(paths, slot.ExactPath())
		}
	}
	return paths
}

func (e *templateEditor) askToKeepTemplate(ui Context) {
	session, recordType, content, counters, asked := ui.session(), e.recordType, e.form.Content(), slices.Clone(e.counters), e.emptied()
	for _, path := range counters {
		first, _ := e.firstNumber(path, content.At(path))
		if numbered, err := e.form.Type().Assign(content, path, first); err == nil {
			content = numbered
		}
	}
	askForName(ui, "Keep as a template", "", func(ctx context.Context, name string) error {
		made, err := template.New(name, recordType, content, counters, asked)
		if err != nil {
			return err
		}
		return session.Store.PutTemplate(ctx, session.Profile.Name, made)
	}, func(name string) {
		ui.close(e)
		ui.confirm("Kept the template " + name + ui.keyed("; {record.new} offers it"))
	})
}

func createFrom(ui Context, from template.Template) {
	recordType, found := ui.types().Find(from.Type)
	if !found {
		ui.giveUp(client.Errorf(client.ErrNotFound, "the template %s is for the type %s, which this repository no longer has", from.Name, from.Type))
		return
	}
	e := openEditor(ui, recordType, nil, from.Content)
	e.template = from.Name
	e.form.SetRoute(from.Asked)
}

func createFromNamed(ui Context, name string) {
	session := ui.session()
	load(ui, "Reading the template", func(ctx context.Context) (template.Template, error) {
		return session.Store.Template(ctx, session.Profile.Name, name)
	}, func(from template.Template) { createFrom(ui, from) })
}
