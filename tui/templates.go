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

// sketch is a template in the making.
type sketch struct {
	counters []record.Path
	// stored is the record that it is made from, whose own numbers are used up; nil if that is not saved.
	stored *record.Node
}

func (e *editor) isTemplate() bool { return e.sketch != nil }

func templateFromSelected(a *app) {
	selected, _ := a.selected()
	a.read(selected.ID, func(r client.Record) { a.openSketch(a.types.Of(r.Type), r.Content, r.Content) })
}

func (e *editor) startTemplate(a *app) {
	var stored *record.Node
	if e.base != nil {
		stored = e.base.Content
	}
	a.openSketch(e.recordType, record.Prune(e.form.Content()), stored)
}

func (a *app) openSketch(recordType *schema.Type, content, stored *record.Node) {
	e := &editor{sketch: &sketch{stored: stored}}
	e.load(a, recordType, nil, recordType.Duplicate(content))
	e.form = a.newForm(recordType, e.opened, forms.Sketching)
	e.task = &formTask{title: "Template for " + recordType.Label, verb: "keep", run: func() { e.askToKeepTemplate(a) }}
	a.push(e)
	a.say(a.keyed("Empty the fields that differ from record to record. {template.counter} makes a field a counter, such as a shelf mark."))
}

func (e *editor) toggleCounter(a *app) {
	slot := e.form.Value()
	if slot == nil || !slot.Field.IsLeaf() {
		a.say("Choose a field first")
		return
	}
	if at := slices.IndexFunc(e.sketch.counters, func(path record.Path) bool { return slices.Equal(path, slot.ExactPath()) }); at >= 0 {
		e.sketch.counters = slices.Delete(e.sketch.counters, at, at+1)
		a.say(slot.Label() + " is no longer a counter")
		return
	}
	first, counts := e.sketch.firstNumber(slot.ExactPath(), slot.Node)
	if !counts || slot.Field.Kind != schema.Text && slot.Field.Kind != schema.Number {
		a.say("A counter needs a number in it, such as 007")
		return
	}
	second, _ := template.Next(first)
	e.sketch.counters = append(e.sketch.counters, slot.ExactPath())
	a.confirm(slot.Label() + " will count " + first + ", " + second + ", …")
}

// firstNumber is what a counter gives the first record.
func (s *sketch) firstNumber(path record.Path, value *record.Node) (string, bool) {
	next, counts := template.Next(value.Text())
	if s.stored.At(path).Text() == value.Text() {
		return next, counts
	}
	return value.Text(), counts
}

// emptied lists the fields that had a value when the form opened and have none now.
func (e *editor) emptied() []record.Path {
	var paths []record.Path
	for slot := range e.form.Type().Bind(e.opened).Walk() {
		if slot.Field.IsLeaf() && !slot.IsEmpty() && !slot.IsHidden() && !slot.IsAttribute() && e.form.Content().At(slot.ExactPath()).IsBlank() {
			paths = append(paths, slot.ExactPath())
		}
	}
	return paths
}

func (e *editor) askToKeepTemplate(a *app) {
	session, recordType, content, counters, asked := a.session, e.recordType, e.form.Content(), slices.Clone(e.sketch.counters), e.emptied()
	for _, path := range counters {
		first, _ := e.sketch.firstNumber(path, content.At(path))
		if numbered, err := e.form.Type().Assign(content, path, first); err == nil {
			content = numbered
		}
	}
	a.askForName("Keep as a template", "", func(ctx context.Context, name string) error {
		made, err := template.New(name, recordType, content, counters, asked)
		if err != nil {
			return err
		}
		return session.Store.PutTemplate(ctx, session.Profile.Name, made)
	}, func(name string) {
		a.close(e)
		a.confirm("Kept the template " + name + a.keyed("; {record.new} offers it"))
	})
}

func (a *app) createFrom(from template.Template) {
	recordType, found := a.types.Find(from.Type)
	if !found {
		a.giveUp(client.Errorf(client.ErrNotFound, "the template %s is for the type %s, which this repository no longer has", from.Name, from.Type))
		return
	}
	e := a.openEditor(recordType, nil, from.Content)
	e.template = from.Name
	e.form.SetRoute(from.Asked)
}

func (a *app) createFromNamed(name string) {
	session := a.session
	load(a, "Reading the template", func(ctx context.Context) (template.Template, error) {
		return session.Store.Template(ctx, session.Profile.Name, name)
	}, a.createFrom)
}
