package tui

import (
	"cmp"
	"context"
	"fmt"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/save"
	"kartotek/internal/store"
	"kartotek/internal/text"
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
	a.edit(r.ID, at)
}

func (a *app) edit(reference string, at record.Path) {
	a.read(reference, func(r client.Record) {
		if reason := cmp.Or(refusal(save.Update)(a), because(r.ReadOnly, notYours(r))); reason != "" {
			a.typedAhead = nil
			a.failed(client.Errorf(client.ErrForbidden, "%s", reason), nil)
			return
		}
		a.openEditor(a.types.Of(r.Type), &r, r.Content).form.GoToPath(at)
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
	if len(a.types) == 0 {
		a.failed(client.Errorf(client.ErrNotFound, "there are no types yet; add one with `kartotek types add NAME SCHEMA`"), nil)
		return
	}
	choices := typeChoices(a.types, a.create)
	// The type that is being browsed is most likely the one wanted.
	if b, browsing := a.top().(*browser); browsing && b.typeName != "" {
		current := typeChoices(schema.Types{a.types.Of(b.typeName)}, a.create)
		for _, other := range choices {
			if other.Label != current[0].Label {
				current = append(current, other)
			}
		}
		choices = current
	}
	a.push(newMenu("New record of type", choices))
}

func (a *app) create(recordType *schema.Type) { a.openEditor(recordType, nil, recordType.New()) }

func deleteSelected(a *app) {
	selected, _ := a.selected()
	session := a.session
	load(a, "Looking for links to "+selected.ID, func(ctx context.Context) (save.Deletion, error) {
		return session.Saver().PlanDeletion(ctx, selected.ID)
	}, func(deletion save.Deletion) {
		a.push(&question{
			heading: "Delete " + deletion.Record.ID + "?", verb: "delete",
			text: fmt.Sprintf("%s\n\n%s", text.Shorten(a.titleOf(deletion.Record), 200), deletion.Caution()),
			then: func() { a.delete(deletion.Record) },
		})
	})
}

func (a *app) delete(r client.Record) {
	session := a.session
	load(a, "Deleting "+r.ID, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, session.Saver().Delete(ctx, r, save.Options{})
	}, func(struct{}) {
		if v, viewing := a.top().(*viewer); viewing && v.record.ID == r.ID {
			a.close(v)
		}
		for _, b := range screensOf[*browser](a) {
			b.recordDeleted(a, r.ID)
		}
		a.titles.missing[r.ID] = true
		a.inBackground(func(ctx context.Context) error { return session.Store.ForgetRecord(ctx, session.Profile.Name, r.ID) })
		a.confirm("Deleted " + r.ID)
	})
}
