package browse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// previewFrom is the width of window that has room for a pane beside the list.
const previewFrom = 110

const maxFacetWidth = 40

// preview is the pane's form, kept while the same record is selected.
type preview struct {
	content *record.Node
	form    *forms.Form
}

func (b *Browser) Title(ui shell.Context) string {
	name := text.Shorten(cmp.Or(ui.Connection().Presentation.Title, "kartotek"), 30) + text.If(b.mine, " · my institution")
	title := name + " · all types"
	if b.typeName != "" {
		title = name + " · " + ui.Types().Filters().Of(b.typeName).Label
	}
	if b.filled != nil {
		return name + " · " + b.filled.form.Label
	}
	if b.order.name != "" {
		title += " · by " + b.order.name
	}
	return title + b.changesNote()
}

func (b *Browser) Body(ui shell.Context, width, height int) []string {
	return b.draw(ui, width, height, nil)
}

// draw takes the cell that is being typed in, or nil.
func (b *Browser) draw(ui shell.Context, width, height int, editor *CellEditor) []string {
	b.IsBlurred = shell.Is[*FacetScreen](ui.Top())
	lines := []string{b.searchLine(ui, width)}
	if len(b.filters) > 0 {
		lines = append(lines, " "+style.Faint.Render("Only")+" "+style.Accent.Render(shell.Clipped(b.filterWords(), width-7)))
	}
	height -= len(lines)
	b.width, b.Height = width, height-1
	var pane []string
	switch {
	case b.facets.isShown:
		b.width = width - min(width*3/8, maxFacetWidth)
		pane = b.facets.draw(ui, b, width-b.width-1, height)
	case width >= previewFrom && len(b.hits) > 0 && !b.layout.isShown():
		b.width = width / 2
		pane = b.pane(ui, width-b.width-1)
	}
	var list []string
	switch {
	case len(b.hits) == 0:
		list = append([]string{""}, style.Indent("   ", b.emptyMessage(ui, b.width-6))...)
	case b.layout.isShown():
		list = b.tableLines(ui, b.width, height, editor)
	default:
		list = b.hitLines(ui, b.width)
	}
	if b.width == width {
		return append(lines, list...)
	}
	return append(lines, style.Beside(list, b.width, pane, height)...)
}

func (b *Browser) searchLine(ui shell.Context, width int) string {
	label, total := "Search", ""
	if b.raw {
		label = ui.Connection().Facts.QuerySyntax
	}
	switch {
	case b.searching.Slow || b.paging.Slow:
		total = "searching…"
	case !ui.Connection().IsOpen || b.failure != nil || b.asked.Limit == 0:
	case b.total < 0:
		total = text.Count(len(b.hits), "record") + text.If(b.next != "", " so far")
	default:
		total = text.Count(b.total, "record")
	}
	if b.tested > 0 && !b.searching.Slow && b.failure == nil {
		total = fmt.Sprintf("%d of %d tested here%s", len(b.hits), b.tested, text.If(b.next != "", " so far"))
	}
	if len(b.Marked) > 0 {
		total = fmt.Sprintf("%d marked · %s", len(b.Marked), total)
	}
	room := width - len(label) - style.Width(total) - 7
	query := b.query.Line(room)
	switch {
	case ui.Top() != b:
		query = text.Visible(b.query.Text())
	case b.filled != nil:
		query += style.Faint.Render(shell.Clipped(b.filled.form.Bind(b.filled.typed).Display(records.LinkTitles(ui)), width/2))
	case b.query.Text() == "" && ui.Connection().Facts.Unsearchable:
		query += style.Faint.Render(style.Cut(ui.Keyed("{browse.form} lists by set and date; pull to search"), room-2))
	case b.query.Text() == "" && errors.Is(b.failure, client.ErrNeedsTerms):
	case b.query.Text() == "":
		query += style.Faint.Render(style.Cut(ui.Keyed("words or year<1900 · → cells · {narrow.facets} narrow"), room-2))
	default:
		query += b.completionHint(ui, room-style.Width(query))
	}
	return " " + style.Ends(style.Focus.Render(label+" ›")+" "+query, style.Faint.Render(total), width-2)
}

func (b *Browser) completionHint(ui shell.Context, width int) string {
	const most = 6
	offered, takes := b.completions(ui)
	labels := make([]string, min(len(offered), most))
	for i := range labels {
		labels[i] = offered[i].label
	}
	if len(labels) == 0 || width < minColumnWidth {
		return ""
	}
	return style.Faint.Render(shell.Clipped(" "+text.If(takes, "→ ")+strings.Join(labels, " · "), width))
}

func (b *Browser) emptyMessage(ui shell.Context, width int) []string {
	message := ""
	offered, takes := b.completions(ui)
	switch {
	case len(offered) > 0 && takes && b.respelt == "":
		message = "Nothing matches. → completes it to " + text.Visible(offered[0].token) + "."
	case errors.Is(b.failure, context.Canceled):
		message = "Cancelled. {browse.reload} tries again."
	case errors.Is(b.failure, client.ErrNeedsTerms):
		return style.Faint.Wrap(ui.Sentence(b.failure), width)
	case b.failure != nil:
		return style.Bad.Wrap("! "+text.VisibleLines(ui.Sentence(b.failure)), width)
	case b.asked.Limit == 0:
	case b.next != "":
		message = "Nothing matches so far."
	case isUnbegun(ui):
		message = "This catalogue is empty. Press {browse.open} to begin:\n\n" +
			"  · from a spreadsheet, whose columns become a type and whose rows records\n" +
			"  · with ready-made types, for an archive or a collection\n" +
			"  · or with a type that you design"
	case len(ui.Types()) == 0:
		message = "There are no types here."
	case b.respelt != "":
		message = "Nothing matches. Did you mean “" + b.respelt + "”? {browse.open} searches for that."
	case len(b.filters) > 0 || b.mine && b.query.Text() == "" && b.filled == nil:
		message = "Nothing matches within this narrowing; {browse.back} widens it."
	case b.query.Text() != "" && b.typeName != "":
		message = "Nothing of this type matches. Press {browse.next_type} for another type; {browse.back} clears the search."
	case b.query.Text() != "" || b.filled != nil:
		message = "Nothing matches. To clear the search, press {browse.back}."
	case shell.HasUsers(ui) && ui.Connection().Identity.IsGuest():
		message = "There are no records here that a guest may see. To sign in, press {app.sign_in}."
	default:
		message = "There are no records here yet." + text.If(records.Refusal(save.Create)(ui) == "", " To make one, press {record.new}.")
	}
	return style.Faint.Wrap(ui.Keyed(message), width)
}

// These leave the room to titles.
const maxTypeWidth, minTitleWidth = 16, 28

// hitLines draws hits of several types.
func (b *Browser) hitLines(ui shell.Context, width int) []string {
	typeWidth := len("Type") + 2
	for _, h := range b.hits[:min(len(b.hits), PageSize)] {
		typeWidth = max(typeWidth, min(style.Width(h.TypeIn(ui.Types()).Label)+2, maxTypeWidth))
	}
	titleWidth := max((width-typeWidth-4)/2, min(width-typeWidth-6, minTitleWidth))
	headings := "   " + style.Pad("Title", titleWidth+2) + style.Pad("Type", typeWidth) + "Summary"
	return append([]string{style.Faint.Render(style.Cut(headings, width-1))}, b.Lines(width, b.Height, len(b.hits), func(at int) shell.Row {
		h := b.hits[at]
		cells := []shell.Cell{{Text: h.title, Width: titleWidth, Gap: 2, ShowsFocus: true}}
		cells = append(cells, shell.Cell{Text: h.TypeIn(ui.Types()).Label, Width: typeWidth - 2, Gap: 2})
		cells = append(cells, shell.Cell{Text: h.note, Style: style.Caution, Gap: 1}, shell.Cell{Text: previewText(h.previews, records.LinkTitles(ui)), Style: style.Faint})
		return shell.Row{Cells: cells, IsMarked: slices.Contains(b.Marked, h.ID)}
	})...)
}

// previewText labels only the values that would mean nothing alone.
func previewText(previews []*schema.Slot, titles schema.Titles) string {
	parts := make([]string, len(previews))
	for i, slot := range previews {
		parts[i] = strings.Join(strings.Fields(text.Shorten(slot.Brief(titles), 200)), " ")
		if kind := slot.Field.Kind; (kind == schema.Boolean || kind == schema.Number) && !slot.Field.Preview.HideLabel {
			parts[i] = slot.Field.Label + " " + parts[i]
		}
	}
	return strings.Join(parts, " · ")
}

func (b *Browser) pane(ui shell.Context, width int) []string {
	h := b.hits[b.Selected]
	if b.preview.content != h.Content {
		b.preview = preview{h.Content, formview.New(ui, h.TypeIn(ui.Types()), h.Content, forms.Previewing)}
	}
	return append([]string{" " + style.Strong.Render(shell.Clipped(h.title, width-2)), ""}, b.preview.form.View(width, b.Height-2)...)
}

func (b *Browser) Status(ui shell.Context, width int) []string {
	r, selected := b.Selection()
	if !selected {
		return nil
	}
	lines := []string{style.Faint.Render(style.Ends(text.Visible(r.ID), text.Visible(records.StampText(ui, "changed", r.Modified)), width))}
	if b.note != "" {
		lines = append([]string{style.Caution.Render(shell.Clipped("These hits are "+b.note, width))}, lines...)
	}
	return lines
}
