// Package records is what all screens share about records: their titles, reading them ahead, showing a change
// wherever a record is open, and why one cannot be written.
package records

import (
	"cmp"
	"context"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/tui/internal/shell"
)

// Read never goes by a search hit, which may be old, or not the whole record.
func Read(ui shell.Context, reference string, then func(client.Record)) {
	opened := func(r client.Record) {
		if b, browsing := ui.Top().(List); browsing {
			b.NoteSearch(ui)
		}
		Adopt(ui, r)
		then(r)
	}
	if r, isFresh := takeFresh(ui, reference); isFresh {
		opened(r)
		return
	}
	session := ui.Session()
	shell.Load(ui, "Opening "+reference, func(ctx context.Context) (client.Record, error) { return session.Get(ctx, reference) }, opened)
}

// Adopt shows the latest version of a record wherever it is on the stack, and makes it a recent one.
func Adopt(ui shell.Context, r client.Record) {
	ForgetAhead(ui)
	recent := store.Recent{ID: r.ID, Type: r.Type, Title: LearnTitle(ui, r)}
	for _, s := range shell.Open[follower](ui) {
		s.RecordChanged(ui, r)
	}
	if session := ui.Session(); session.Profile.Name != "" {
		shell.InBackground(ui, func(ctx context.Context) error { return session.Store.NoteOpened(ctx, session.Scope(), recent) })
	}
}

// Forget takes a deleted record off the lists.
func Forget(ui shell.Context, id string) {
	for _, b := range shell.Open[List](ui) {
		b.RecordDeleted(ui, id)
	}
	session := ui.Session()
	titlesOf(ui).missing[id] = true
	shell.InBackground(ui, func(ctx context.Context) error { return session.Store.ForgetRecord(ctx, session.Scope(), id) })
}

// ShowWrite shows a write that no editor made. A record without content has been deleted.
func ShowWrite(ui shell.Context, edit store.Edit, r client.Record) {
	if edit.Part == store.Types {
		ui.Routes().Discover(ui)
	}
	if edit.Part != store.Content {
		return
	}
	id := cmp.Or(r.ID, edit.ID)
	if r.Content == nil {
		Forget(ui, id)
		return
	}
	Adopt(ui, r)
	for _, b := range shell.Open[List](ui) {
		if !b.Lists(id) {
			b.ShowAdded(ui, id)
		}
	}
}

// RefreshAll searches again, since what can be seen depends on who asks.
func RefreshAll(ui shell.Context) {
	if !ui.Connection().IsOpen {
		ui.Routes().Discover(ui)
		return
	}
	ForgetTitles(ui)
	ForgetAhead(ui)
	fetchPresentation(ui)
	for _, b := range shell.Open[List](ui) {
		b.Refresh(ui)
	}
}

// fetchPresentation holds nothing up, and a failure only leaves the usual title.
func fetchPresentation(ui shell.Context) {
	s := ui.Session()
	if presenter, presents := s.Repository.(client.Presenter); presents && ui.Connection().Presentation.Title == "" {
		shell.Perform(ui, new(shell.Task), "", presenter.Presentation, func(found client.Presentation, _ error) {
			if ui.Session() != s {
				return
			}
			ui.Connection().Presentation = found
			for _, b := range shell.Open[List](ui) {
				b.StartAt(ui, found.Start)
			}
		})
	}
}
