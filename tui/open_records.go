package tui

import (
	"cmp"
	"context"
	"slices"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

// openEditors lists every record that is being edited: on the stack, or kept open beside it.
func openEditors(ui Context) []*editor {
	return append(screensOf[*editor](ui), parkedOf[*editor](ui)...)
}

func (e *editor) cannotPark(ui Context) string {
	return cmp.Or(text.If(len(screensOf[recordEditor](ui)) > 1, "Save or leave this record first; another is waiting for it"),
		text.If(ui.session().Profile.Name == "", "There are no other records beside a file"))
}

// park takes an editor off the screen with all its edits, and leaves something to come back to.
func (e *editor) park(ui Context) {
	e.edit(ui, e.form.CloseDropdown)
	park(ui, e)
	if isBlank(ui) {
		ui.routes().browse(ui)
	}
}

func parkedAt(ui Context, id string) *editor {
	for _, e := range parkedOf[*editor](ui) {
		if e.base != nil && e.base.ID == id {
			return e
		}
	}
	return nil
}

func chooseRecent(ui Context) {
	current := ""
	if v, viewing := ui.top().(recordView); viewing {
		shown, _ := v.selection()
		current = shown.ID
	}
	offerRecords(ui, current, nil, func() {})
}

func (e *editor) chooseOther(ui Context) {
	search := choice{Label: "Search for another record", Value: func() {
		e.park(ui)
		for !is[recordList](ui.top()) {
			ui.close(ui.top())
		}
	}}
	offerRecords(ui, e.name(), []choice{search}, func() { e.park(ui) })
}

// offerRecords lists the open editors, the latest first, and then the recent records.
func offerRecords(ui Context, except string, others []choice, before func()) {
	session := ui.session()
	load(ui, "Reading the recent records", func(ctx context.Context) ([]store.Recent, error) {
		return session.Store.Recents(ctx, session.Scope())
	}, func(recents []store.Recent) {
		var choices []choice
		for _, e := range slices.Backward(parkedOf[*editor](ui)) {
			choices = append(choices, choice{
				Label: cmp.Or(e.form.Type().Title(e.form.Content()), e.name()), Detail: "open · " + e.title(ui),
				Value: func() { before(); unpark(ui, e) },
			})
		}
		choices = append(choices, others...)
		for _, r := range recents {
			if r.ID != except && parkedAt(ui, r.ID) == nil {
				choices = append(choices, choice{Label: r.Title, Detail: r.Type + " · " + r.ID, Value: func() { before(); ui.routes().view(ui, r.ID) }})
			}
		}
		if len(choices) == 0 {
			ui.say("No other records have been opened in this profile yet")
			return
		}
		ui.push(newMenu("Open and recent records", choices))
	})
}
