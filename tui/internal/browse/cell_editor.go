package browse

import (
	"cmp"

	"kartotek/forms"
	"kartotek/internal/app/table"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/shell"
)

// CellEditor is the form of one row. While its focus stays on the cell's field, only that shows, in the cell.
type CellEditor struct {
	formview.Editor
	browser *Browser
	column  string
	before  *table.Row
	// field is the key of the cell's field, or "" if it takes the whole form.
	field string
	// isList is set when the form is a made-up one, with a list of plain values as one text.
	isList bool
	// shown is the form's content when it was last put in the table.
	shown *record.Node
	// fault says why a list's text is no value.
	fault error
}

const listField = "values"

// editCell opens the selected cell.
func (b *Browser) editCell(ui shell.Context, then func(*CellEditor)) {
	if reason := b.cannotChange(ui); reason != "" {
		ui.Say(reason)
		return
	}
	b.withRows(ui, b.Selected, b.Selected+1, func() {
		row, column := b.rowAt(ui, b.Selected), b.column()
		path, shape, err := row.Locate(column)
		if err != nil {
			ui.DropTypedAhead()
			ui.Complain(err)
			return
		}
		e := &CellEditor{browser: b, column: column, before: row}
		// Links and the values of a vocabulary are picked, which only the form can do for a list.
		if item := row.Type.FieldAt(path); shape == table.Plain && item != nil && item.Kind != schema.Link && item.Kind != schema.Choice {
			e.showList(ui)
		} else {
			e.Show(ui, row.Type, row.Content, forms.Editing)
			if e.Form.StartAt(path) && shape == table.Single {
				e.field = e.Form.Focused().Key()
			}
		}
		e.shown = e.Form.Content()
		ui.Push(e)
		then(e)
	})
}

func (e *CellEditor) showList(ui shell.Context) {
	l := &e.browser.layout
	typed, _ := e.before.Typed(e.column) // it has just been located
	form := shell.FormOf(&schema.Field{Name: listField, Label: l.headings[l.cursor], Kind: schema.Text, Help: "Put | between the values."})
	content := record.NewObject()
	if typed != "" {
		content = record.NewObject(record.NewString(typed).Named(listField))
	}
	e.Show(ui, form, content, forms.Editing)
	e.field, e.isList = e.Form.Focused().Key(), true
}

// editRow opens the whole form at the selected cell.
func (b *Browser) editRow(ui shell.Context) {
	b.withRows(ui, b.Selected, b.Selected+1, func() {
		e := &CellEditor{browser: b, column: b.column(), before: b.rowAt(ui, b.Selected)}
		e.Show(ui, e.before.Type, e.before.Content, forms.Editing)
		if path, _, err := e.before.Locate(e.column); err == nil {
			e.Form.StartAt(path)
		}
		e.shown = e.Form.Content()
		ui.Push(e)
	})
}

// isInline is false too once the list has changed under the editor, lest it seem to be in another row.
func (e *CellEditor) isInline() bool {
	selected, _ := e.browser.Selection()
	return e.field != "" && e.Form.Focused().Key() == e.field && e.browser.layout.isShown() && selected.ID == e.before.Base.ID
}

// IsInCell reports whether a screen is a cell that is being typed in.
func IsInCell(s shell.Screen) bool {
	e, isEditor := s.(*CellEditor)
	return isEditor && e.isInline()
}

// sync puts what has been typed in the table, so that its draft has every key.
func (e *CellEditor) sync() {
	content := e.Form.Content()
	if content == e.shown {
		return
	}
	e.shown = content
	row := e.before.With(content)
	if e.isList {
		if row, e.fault = e.before.Put(e.column, content.Member(listField).Text(), nil); e.fault != nil {
			return
		}
	}
	e.browser.edits.Set(row)
}

// finish closes the editor, unless a list of choices or a list's text has to be put right first.
func (e *CellEditor) finish(ui shell.Context) (isFinished bool) {
	if !e.FinishChoice(ui) {
		return false
	}
	if e.sync(); e.fault != nil {
		ui.Complain(e.fault)
		return false
	}
	edits := &e.browser.edits
	after := cmp.Or(edits.Row(e.before.Base.ID), e.before.With(e.before.Base.Content))
	if record.DifferOncePruned(e.before.Content, after.Content) {
		e.browser.apply(ui, table.Step{Column: e.column, Before: []*table.Row{e.before}, After: []*table.Row{after}})
	} else {
		edits.Set(e.before)
	}
	ui.Close(e)
	return true
}

func (e *CellEditor) finishAndMove(ui shell.Context, step int) {
	if e.finish(ui) {
		e.browser.move(ui, step)
	}
}

// move goes through an open list, and otherwise to another row.
func (e *CellEditor) move(ui shell.Context, step int) {
	if e.Form.IsChoosing() {
		e.Edit(ui, func() { e.Form.Move(step) })
	} else {
		e.finishAndMove(ui, step)
	}
}

func (e *CellEditor) tab(ui shell.Context, step int) {
	if e.finish(ui) {
		(&CellScreen{e.browser}).tab(ui, step)
	}
}

// Back keeps what has been typed, as everywhere. An open list is only closed.
func (e *CellEditor) Back(ui shell.Context) {
	wasChoosing := e.Form.IsChoosing()
	if wasChoosing {
		e.Edit(ui, e.Form.CloseDropdown)
	}
	if !wasChoosing || e.isInline() && !e.Form.IsTyping() {
		e.finish(ui)
	}
}

func (e *CellEditor) Submit(ui shell.Context) {
	if e.finish(ui) {
		e.browser.review(ui)
	}
}

func (e *CellEditor) SubmitHint(shell.Context) string { return "save" }
func (e *CellEditor) EditedID() string                { return "" }

func (e *CellEditor) Title(ui shell.Context) string {
	if e.isInline() {
		return e.browser.Title(ui)
	}
	return e.before.Type.Label + " · " + e.before.Base.ID + " · a row of the table" + text.If(e.browser.draft.failure != nil, ", NO DRAFT")
}

func (e *CellEditor) Body(ui shell.Context, width, height int) []string {
	if e.isInline() {
		return e.browser.draw(ui, width, height, e)
	}
	return e.Form.View(width, height)
}
