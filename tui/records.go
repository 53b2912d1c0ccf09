package tui

import (
	"cmp"
	"context"

	"kartotek/client"
	"kartotek/internal/app/store"
)

// readRecord never goes by a search hit, which may be old, or not the whole record.
func readRecord(ui Context, reference string, then func(client.Record)) {
	opened := func(r client.Record) {
		if b, browsing := ui.top().(recordList); browsing {
			b.noteSearch(ui)
		}
		adopt(ui, r)
		then(r)
	}
	if r, isFresh := takeFresh(ui, reference); isFresh {
		opened(r)
		return
	}
	session := ui.session()
	load(ui, "Opening "+reference, func(ctx context.Context) (client.Record, error) { return session.Get(ctx, reference) }, opened)
}

// adopt shows the latest version of a record wherever it is on the stack, and makes it a recent one.
func adopt(ui Context, r client.Record) {
	forgetAhead(ui)
	recent := store.Recent{ID: r.ID, Type: r.Type, Title: learnTitle(ui, r)}
	for _, s := range screensOf[follower](ui) {
		s.recordChanged(ui, r)
	}
	if session := ui.session(); session.Profile.Name != "" {
		inBackground(ui, func(ctx context.Context) error { return session.Store.NoteOpened(ctx, session.Scope(), recent) })
	}
}

// forgetRecord takes a deleted record off the lists.
func forgetRecord(ui Context, id string) {
	for _, b := range screensOf[recordList](ui) {
		b.recordDeleted(ui, id)
	}
	session := ui.session()
	titlesOf(ui).missing[id] = true
	inBackground(ui, func(ctx context.Context) error { return session.Store.ForgetRecord(ctx, session.Scope(), id) })
}

// showWrite shows a write that no editor made. A record without content has been deleted.
func showWrite(ui Context, edit store.Edit, r client.Record) {
	if edit.Part == store.Types {
		ui.routes().discover(ui)
	}
	if edit.Part != store.Content {
		return
	}
	id := cmp.Or(r.ID, edit.ID)
	if r.Content == nil {
		forgetRecord(ui, id)
		return
	}
	adopt(ui, r)
	for _, b := range screensOf[recordList](ui) {
		if !b.lists(id) {
			b.showAdded(ui, id)
		}
	}
}

// refreshAll searches again, since what can be seen depends on who asks.
func refreshAll(ui Context) {
	if !ui.connection().isOpen {
		ui.routes().discover(ui)
		return
	}
	forgetTitles(ui)
	forgetAhead(ui)
	fetchPresentation(ui)
	for _, b := range screensOf[recordList](ui) {
		b.refresh(ui)
	}
}

// fetchPresentation holds nothing up, and a failure only leaves the usual title.
func fetchPresentation(ui Context) {
	s := ui.session()
	if presenter, presents := s.Repository.(client.Presenter); presents && ui.connection().presentation.Title == "" {
		perform(ui, new(task), "", presenter.Presentation, func(found client.Presentation, _ error) {
			if ui.session() == s {
				ui.connection().presentation = found
			}
		})
	}
}
