package browse

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/table"
	"kartotek/internal/condition"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// CellScreen is the table with the focus on one of its cells.
type CellScreen struct{ browser *Browser }

func (s *CellScreen) Title(ui shell.Context) string { return s.browser.Title(ui) }
func (s *CellScreen) Body(ui shell.Context, width, height int) []string {
	return s.browser.Body(ui, width, height)
}
func (s *CellScreen) Awaited() *shell.Task        { return &s.browser.searching }
func (s *CellScreen) AwaitsWithEveryKey()         {}
func (s *CellScreen) Keeps(key string) bool       { return key == "delete" }
func (s *CellScreen) AfterFrame(ui shell.Context) { s.browser.completeVisible(ui) }

func (b *Browser) isInCells(ui shell.Context) bool {
	return slices.ContainsFunc(shell.Open[*CellScreen](ui), func(s *CellScreen) bool { return s.browser == b })
}

// hasNoTable is true while a search is under way, and after one that has failed.
func (b *Browser) hasNoTable(shell.Context) string {
	return text.If(!b.layout.isShown(), "There is no table; {table.back} goes back to the search")
}

// startColumn is that of the last field that was asked for as empty, or else the first beside the title.
func (b *Browser) startColumn() int {
	for _, written := range slices.Backward(b.asked.Where) {
		if name, operator, value := condition.Cut(written); operator == "=" && value == "" {
			return max(slices.Index(b.layout.names(), table.Canonical(name, b.layout.recordType)), 0)
		}
	}
	return min(1, len(b.layout.columns)-1)
}

func (b *Browser) enterCells(ui shell.Context) {
	ui.Push(&CellScreen{b})
	b.isEntering = true
	if !b.searching.Running {
		b.settleCells(ui)
	}
}

// settleCells keeps mixed hits to the selected one's type, and leaves a table that has no rows.
func (b *Browser) settleCells(ui shell.Context) {
	switch open := shell.Open[*CellScreen](ui); {
	case !b.isInCells(ui):
	case len(b.hits) == 0:
		ui.DropTypedAhead()
		ui.Remove(open[len(open)-1])
	case !b.layout.isShown():
		selected := b.hits[b.Selected]
		b.typeName, b.filled = selected.TypeIn(ui.Types()).LinkName(), nil
		b.search(ui, 0, selected.ID)
	case b.isEntering:
		b.layout.cursor, b.isEntering = b.startColumn(), false
	}
}

func (s *CellScreen) moveAcross(ui shell.Context, step int) {
	l := &s.browser.layout
	if l.cursor+step < 0 {
		ui.Close(s)
		return
	}
	l.cursor = min(l.cursor+step, len(l.columns)-1)
}

// tab goes on from the end of a row to the start of the next.
func (s *CellScreen) tab(ui shell.Context, step int) {
	b, l := s.browser, &s.browser.layout
	switch next := l.cursor + step; {
	case next >= 0 && next < len(l.columns):
		l.cursor = next
	case b.Selected+step >= 0 && b.Selected+step < len(b.hits):
		l.cursor = (next + len(l.columns)) % len(l.columns)
		b.move(ui, step)
	}
}

// Key starts on a cell. What is typed takes the place of its value, as in a spreadsheet.
func (s *CellScreen) Key(ui shell.Context, key tea.KeyMsg) {
	b, typed := s.browser, forms.Typed(key)
	switch {
	case !b.layout.isShown():
	case key.Paste && strings.ContainsAny(string(key.Runes), "\t\r\n"):
		b.pasteBlock(ui, table.ReadBlock(string(key.Runes)))
	case typed != "" || forms.IsEditingKey(key):
		b.editCell(ui, func(e *CellEditor) {
			if e.isInline() && typed != "" && typed != " " {
				e.Form.ClearTyped()
			}
			e.Key(ui, key)
		})
	}
}

func (s *CellScreen) open(ui shell.Context) {
	s.browser.editCell(ui, func(e *CellEditor) {
		if e.isInline() && e.Form.EnterHint() == "list" && !e.Form.IsTyping() {
			e.Edit(ui, e.Form.Enter)
		}
	})
}

func (s *CellScreen) Status(ui shell.Context, width int) []string {
	b, l := s.browser, &s.browser.layout
	if !l.isShown() {
		return nil
	}
	h := &b.hits[b.Selected]
	c, titles := b.cellsOf(ui, h), records.LinkTitles(ui)
	value, look := c.title, style.Plain
	if l.cursor > 0 {
		value = c.values[l.cursor].Text(titles)
	}
	if row := b.edits.Row(h.ID); row != nil {
		problem := b.problemIn(l.cursor, row.Problems())
		switch {
		case problem != nil:
			value, look = "! "+problem.WithTitles(titles).String(), style.Bad
		case !c.values[l.cursor].Equal(c.stored[l.cursor]):
			value += " (was " + cmp.Or(c.stored[l.cursor].Text(titles), "empty") + ")"
		}
	}
	place := fmt.Sprintf("%s · %s", h.ID, l.nameAt(l.cursor))
	return []string{style.Ends(look.Render(shell.Clipped(value, width*2/3)), style.Faint.Render(shell.Clipped(place, width/3)), width)}
}

// rowAt is a hit with its changes. The hit must be whole.
func (b *Browser) rowAt(ui shell.Context, at int) *table.Row {
	h := b.hits[at]
	if row := b.edits.Row(h.ID); row != nil {
		return row
	}
	return table.NewRow(h.TypeIn(ui.Types()), h.Record)
}

func (b *Browser) cannotChange(ui shell.Context) string {
	if reason := records.Refusal(save.Update)(ui); reason != "" {
		return reason
	}
	selected, _ := b.Selection()
	return text.If(selected.ReadOnly, records.NotYours(selected))
}

// withRows loads the hits before a position, and reads the whole of some, before it goes on.
func (b *Browser) withRows(ui shell.Context, from, upTo int, then func()) {
	s, query := ui.Session(), b.asked
	if upTo > len(b.hits) && b.next != "" {
		b.paging.Stop()
		query.After = b.next
		shell.Load(ui, "Loading more", func(ctx context.Context) (session.Results, error) { return s.Search(ctx, query) }, func(page session.Results) {
			b.add(ui, page.Page)
			b.withRows(ui, from, upTo, then)
		})
		return
	}
	var partial []client.Record
	for _, h := range b.hits[from:min(upTo, len(b.hits))] {
		if h.Partial && b.edits.Row(h.ID) == nil {
			partial = append(partial, h.Record)
		}
	}
	if len(partial) == 0 {
		then()
		return
	}
	readWhole(ui, partial, func(whole []client.Record) {
		for _, r := range whole {
			b.RecordChanged(ui, r)
		}
		then()
	})
}

// readWhole goes on only if every one of some records can be read.
func readWhole(ui shell.Context, some []client.Record, then func([]client.Record)) {
	s := ui.Session()
	shell.Load(ui, "Reading", func(ctx context.Context) ([]client.Record, error) { return some, s.Complete(ctx, some, nil) }, func(whole []client.Record) {
		if at := slices.IndexFunc(whole, func(r client.Record) bool { return r.Partial }); at >= 0 {
			ui.Say(whole[at].ID + " cannot be read, so nothing was changed")
			return
		}
		then(whole)
	})
}
