package tui

import (
	"cmp"
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/save"
	"kartotek/internal/store"
	"kartotek/schema"
)

// selector is a screen on which one record is the current one.
type selector interface {
	selection() (client.Record, bool)
}

func (a *app) selected() (client.Record, bool) { return a.top().(selector).selection() }

// read always asks the repository: a search hit may be old, or not the whole record.
func (a *app) read(reference string, then func(client.Record)) {
	session := a.session
	load(a, "Opening "+reference, func(ctx context.Context) (client.Record, error) {
		return session.Get(ctx, reference)
	}, func(r client.Record) {
		a.adopt(r)
		then(r)
	})
}

// adopt shows the latest version of a record wherever it is on the stack, and makes it a recent one.
func (a *app) adopt(r client.Record) {
	recent := store.Recent{ID: r.ID, Type: r.Type, Title: a.learn(r)}
	for _, b := range screensOf[*browser](a) {
		b.recordChanged(a, r)
	}
	for _, v := range screensOf[*viewer](a) {
		if v.record.ID == r.ID {
			v.show(a, r)
		}
	}
	if session := a.session; session.Profile.Name != "" {
		a.inBackground(func(ctx context.Context) error { return session.Store.NoteOpened(ctx, session.Profile.Name, recent) })
	}
}

func (a *app) chooseRecent() {
	session, current := a.session, ""
	if v, viewing := a.top().(*viewer); viewing {
		current = v.record.ID
	}
	load(a, "Reading the recent records", func(ctx context.Context) ([]store.Recent, error) {
		return session.Store.Recents(ctx, session.Profile.Name)
	}, func(recents []store.Recent) {
		var choices []choice
		for _, r := range recents {
			if r.ID != current {
				choices = append(choices, choice{Label: r.Title, Detail: r.Type + " · " + r.ID, Value: func() { a.view(r.ID) }})
			}
		}
		if len(choices) == 0 {
			a.say("No other records have been opened in this profile yet")
			return
		}
		a.push(newMenu("Recent records", choices))
	})
}

func refusal(operation save.Operation) func(*app) string {
	return func(a *app) string { return cmp.Or(a.notConnected(), a.session.Saver().Refusal(operation, a.facts)) }
}

func refusalOnSelected(operation save.Operation) func(*app) string {
	return func(a *app) string {
		r, selected := a.selected()
		return cmp.Or(refusal(operation)(a), because(!selected, "No record is selected"),
			because(r.ReadOnly && operation != save.Create, notYours(r)))
	}
}

func notYours(r client.Record) string { return "you may read " + r.ID + ", but not change it" }

func cannotEdit(a *app) string {
	r, _ := a.selected()
	for _, e := range screensOf[*editor](a) {
		if e.base != nil && e.base.ID == r.ID {
			return "This record is being edited already; esc leads back there"
		}
	}
	return refusalOnSelected(save.Update)(a)
}

func editSelected(a *app) {
	r, _ := a.selected()
	var at record.Path
	if v, viewing := a.top().(*viewer); viewing {
		at = v.form.Focused().Path()
	}
	a.edit(r.ID, func(e *editor) { e.form.GoToPath(at) })
}

func (a *app) edit(reference string, opened func(*editor)) {
	a.read(reference, func(r client.Record) {
		if reason := cmp.Or(refusal(save.Update)(a), because(r.ReadOnly, notYours(r))); reason != "" {
			a.typedAhead = nil
			a.failed(client.Errorf(client.ErrForbidden, "%s", reason), nil)
			return
		}
		opened(a.openEditor(r.TypeIn(a.types), &r, r.Content))
	})
}

func duplicateSelected(a *app) {
	selected, _ := a.selected()
	a.read(selected.ID, func(r client.Record) {
		recordType := a.types.Of(r.Type)
		a.openEditor(recordType, nil, recordType.Duplicate(r.Content))
		a.say("This is a copy of " + r.ID + ". Saving makes it a new record.")
	})
}

func (a *app) chooseNewType() {
	rights, limited := a.session.Repository.(client.CreationRights)
	if !limited {
		a.offerTypes(a.types)
		return
	}
	load(a, "Asking what you may create", rights.CreatableTypes, func(names []string) {
		if len(names) == 0 && a.identity.IsGuest() {
			a.failed(client.Errorf(client.ErrSignIn, "a guest cannot create records"), a.chooseNewType)
			return
		}
		a.offerTypes(slices.DeleteFunc(slices.Clone(a.types), func(t *schema.Type) bool { return !slices.Contains(names, t.Name) }))
	})
}

func (a *app) offerTypes(types schema.Types) {
	if len(types) == 0 {
		a.failed(client.Errorf(client.ErrForbidden, "there is no type that you can create records of; `kartotek types --help` tells how to add one"), nil)
		return
	}
	// What is being browsed is most likely what is wanted.
	if b, browsing := a.top().(*browser); browsing {
		isBrowsed := func(t *schema.Type) bool { return t.LinkName() == b.typeName }
		browsed := slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return !isBrowsed(t) })
		types = append(browsed, slices.DeleteFunc(slices.Clone(types), isBrowsed)...)
	}
	a.push(newMenu("New record of type", typeChoices(types, a.create)))
}

func (a *app) create(recordType *schema.Type) { a.openEditor(recordType, nil, recordType.New()) }
