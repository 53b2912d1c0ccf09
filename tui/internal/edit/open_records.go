package edit

import (
	"cmp"
	"context"
	"slices"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// openEditors lists every record that is being edited: on the stack, or kept open beside it.
func openEditors(ui shell.Context) []*Editor {
	return append(shell.Open[*Editor](ui), shell.Parked[*Editor](ui)...)
}

func (e *Editor) cannotPark(ui shell.Context) string {
	return cmp.Or(text.If(len(shell.Open[records.Editor](ui)) > 1, "Save or leave this record first; another is waiting for it"),
		e.hasNoOthers(ui))
}

func (e *Editor) hasNoOthers(ui shell.Context) string {
	return text.If(ui.Session().Profile.Name == "", "There are no other records beside a file")
}

// park takes an editor off the screen with all its edits, and leaves something to come back to.
func (e *Editor) park(ui shell.Context) {
	e.Edit(ui, e.Form.CloseDropdown)
	shell.Park(ui, e)
	if shell.IsBlank(ui) {
		ui.Routes().Browse(ui)
	}
}

func parkedAt(ui shell.Context, id string) *Editor {
	for _, e := range shell.Parked[*Editor](ui) {
		if e.base != nil && e.base.ID == id {
			return e
		}
	}
	return nil
}

func ChooseRecent(ui shell.Context) {
	current := ""
	if v, viewing := ui.Top().(records.View); viewing {
		shown, _ := v.Selection()
		current = shown.ID
	}
	offerToGo(ui, current, nil, func() {})
}

func (e *Editor) chooseOther(ui shell.Context) {
	search := shell.Choice{Label: "Search for another record", Value: func() {
		e.park(ui)
		for !shell.Is[records.List](ui.Top()) || shell.Is[shell.RowScreen](ui.Top()) {
			ui.Close(ui.Top())
		}
	}}
	offerToGo(ui, e.name(), []shell.Choice{search}, func() { e.park(ui) })
}

func offerToGo(ui shell.Context, except string, others []shell.Choice, before func()) {
	offerRecords(ui, recordOffer{
		heading: "Open and recent records", except: except, editors: shell.Parked[*Editor](ui), others: others,
		pickEditor: func(e *Editor) { before(); shell.Unpark(ui, e) },
		pickRecent: func(id string) { before(); ui.Routes().View(ui, id) },
	})
}

// recordOffer is a menu of open editors, the latest first, then other choices, and then the recent records.
type recordOffer struct {
	heading string
	// except is the id of a record to leave out.
	except     string
	editors    []*Editor
	others     []shell.Choice
	pickEditor func(*Editor)
	pickRecent func(id string)
}

func offerRecords(ui shell.Context, offer recordOffer) {
	session := ui.Session()
	shell.Load(ui, "Reading the recent records", func(ctx context.Context) ([]store.Recent, error) {
		return session.Store.Recents(ctx, session.Scope())
	}, func(recents []store.Recent) {
		var choices []shell.Choice
		for _, e := range slices.Backward(offer.editors) {
			choices = append(choices, shell.Choice{Label: e.recordTitle(), Detail: "open · " + e.Title(ui), Value: func() { offer.pickEditor(e) }})
		}
		choices = append(choices, offer.others...)
		for _, r := range recents {
			if r.ID != offer.except && !slices.ContainsFunc(offer.editors, func(e *Editor) bool { return e.EditedID() == r.ID }) {
				choices = append(choices, shell.Choice{Label: r.Title, Detail: ui.Types().Of(r.Type).Label + " · " + r.ID, Value: func() { offer.pickRecent(r.ID) }})
			}
		}
		if len(choices) == 0 {
			ui.Say("No other records have been opened in this profile yet")
			return
		}
		ui.Push(shell.NewMenu(offer.heading, choices))
	})
}

func (e *Editor) recordTitle() string { return cmp.Or(e.Form.Type().Title(e.Form.Content()), e.name()) }
