package tui

import (
	"cmp"
	"context"
	"slices"

	"kartotek/internal/app/store"
)

// editors lists every record that is being edited: on the stack, or kept open beside it.
func (a *app) editors() []*editor { return append(screensOf[*editor](a), a.parked...) }

func (e *editor) notARecord(*app) string { return because(e.task != nil, "This form is not a record") }

func (e *editor) cannotPark(a *app) string {
	return cmp.Or(e.notARecord(a), because(len(screensOf[*editor](a)) > 1, "Save or leave this record first; another is waiting for it"),
		because(a.session.Profile.Name == "", "There are no other records beside a file"))
}

// park takes an editor off the screen with all its edits, and leaves something to come back to.
func (a *app) park(e *editor) {
	e.edit(a, e.form.CloseDropdown)
	a.stack, a.parked = a.stack[:slices.Index(a.stack, screen(e))], append(a.parked, e)
	if len(a.stack) == 0 {
		b := &browser{}
		a.push(b)
		b.search(a, 0, "")
	}
}

func (a *app) resume(e *editor) {
	a.parked = slices.DeleteFunc(a.parked, func(other *editor) bool { return other == e })
	a.push(e)
}

func (a *app) parkedAt(id string) *editor {
	for _, e := range a.parked {
		if e.base != nil && e.base.ID == id {
			return e
		}
	}
	return nil
}

func (a *app) chooseRecent() {
	current := ""
	if v, viewing := a.top().(*viewer); viewing {
		current = v.record.ID
	}
	a.offerRecords(current, nil, func() {})
}

func (e *editor) chooseOther(a *app) {
	search := choice{Label: "Search for another record", Value: func() {
		a.park(e)
		for !is[*browser](a.top()) {
			a.close(a.top())
		}
	}}
	a.offerRecords(e.name(), []choice{search}, func() { a.park(e) })
}

// offerRecords lists the open editors, the latest first, and then the recent records.
func (a *app) offerRecords(except string, others []choice, before func()) {
	session := a.session
	load(a, "Reading the recent records", func(ctx context.Context) ([]store.Recent, error) {
		return session.Store.Recents(ctx, session.Scope())
	}, func(recents []store.Recent) {
		var choices []choice
		for _, e := range slices.Backward(a.parked) {
			choices = append(choices, choice{
				Label: cmp.Or(e.form.Type().Title(e.form.Content()), e.name()), Detail: "open · " + e.title(a),
				Value: func() { before(); a.resume(e) },
			})
		}
		choices = append(choices, others...)
		for _, r := range recents {
			if r.ID != except && a.parkedAt(r.ID) == nil {
				choices = append(choices, choice{Label: r.Title, Detail: r.Type + " · " + r.ID, Value: func() { before(); a.view(r.ID) }})
			}
		}
		if len(choices) == 0 {
			a.say("No other records have been opened in this profile yet")
			return
		}
		a.push(newMenu("Open and recent records", choices))
	})
}
