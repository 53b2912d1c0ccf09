package tui

import (
	"cmp"
	"context"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
)

// selector is a screen on which one record is the current one.
type selector interface {
	selection() (client.Record, bool)
}

// follower is a screen that shows something of records that may change above it.
type follower interface {
	screen
	recordChanged(a *app, r client.Record)
}

func (a *app) selected() (client.Record, bool) { return a.top().(selector).selection() }

// read never goes by a search hit, which may be old, or not the whole record.
func (a *app) read(reference string, then func(client.Record)) {
	opened := func(r client.Record) {
		if b, browsing := a.top().(*browser); browsing {
			b.noteSearch(a)
		}
		a.adopt(r)
		then(r)
	}
	if r, isFresh := a.takeFresh(reference); isFresh {
		opened(r)
		return
	}
	session := a.session
	load(a, "Opening "+reference, func(ctx context.Context) (client.Record, error) { return session.Get(ctx, reference) }, opened)
}

// adopt shows the latest version of a record wherever it is on the stack, and makes it a recent one.
func (a *app) adopt(r client.Record) {
	a.forgetAhead()
	recent := store.Recent{ID: r.ID, Type: r.Type, Title: a.learn(r)}
	for _, s := range screensOf[follower](a) {
		s.recordChanged(a, r)
	}
	for _, v := range screensOf[*viewer](a) {
		if v.record.ID == r.ID && v.format == "" {
			v.show(a, r)
		}
	}
	if session := a.session; session.Profile.Name != "" {
		a.inBackground(func(ctx context.Context) error { return session.Store.NoteOpened(ctx, session.Scope(), recent) })
	}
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

func notYours(r client.Record) string { return save.NotYours(r).Error() }

func cannotEdit(a *app) string {
	r, _ := a.selected()
	for _, e := range screensOf[*editor](a) {
		if e.base != nil && e.base.ID == r.ID {
			return "This record is being edited already; {view.back} leads back there"
		}
	}
	return refusalOnSelected(save.Update)(a)
}

func editSelected(a *app) {
	if a.origin() != "" {
		a.editOrigin()
		return
	}
	r, _ := a.selected()
	if e := a.parkedAt(r.ID); e != nil {
		a.resume(e)
		return
	}
	var at record.Path
	if v, viewing := a.top().(*viewer); viewing {
		at = v.form.Focused().Path()
	}
	a.edit(r.ID, func(e *editor) { e.form.GoToPath(at) })
}

// edit offers a record's draft if it has one, and otherwise opens the record.
func (a *app) edit(reference string, opened func(*editor)) {
	id := a.session.DraftID(a.session.Resolve(reference))
	a.offerDrafts(func(d store.Draft) bool { return d.ID == id }, func(isOpenElsewhere bool) {
		a.editAfresh(reference, func(e *editor) {
			a.mentionUnsent(func(entry store.Entry) bool { return entry.ID == id })
			switch opened(e); {
			case isOpenElsewhere:
				a.say("You are editing this record in another kartotek too; the two are merged when saved")
			case a.hasUsers() && a.identity.IsGuest():
				a.say("You are a guest; if saving needs a sign-in, it is asked for then")
			}
		})
	})
}

func (a *app) editAfresh(reference string, opened func(*editor)) {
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
