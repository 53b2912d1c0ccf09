package browse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/forms"
	"kartotek/internal/app/save"
	"kartotek/internal/hint"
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
	return title
}

func (b *Browser) Body(ui shell.Context, width, height int) []string {
	b.Height, b.IsBlurred = height-2, shell.Is[*FacetScreen](ui.Top())
	lines := []string{b.searchLine(ui, width), ""}
	if len(b.filters) > 0 {
		lines[1] = " " + style.Faint.Render("Only") + " " + style.Accent.Render(shell.Clipped(b.filterWords(), width-7))
	}
	listWidth := width
	var pane []string
	switch {
	case b.facets.isShown:
		listWidth = width - min(width*3/8, maxFacetWidth)
		pane = b.facets.draw(ui, b, width-listWidth-1, b.Height)
	case width >= previewFrom && len(b.hits) > 0:
		listWidth = width / 2
		pane = b.pane(ui, width-listWidth-1)
	}
	list := b.hitLines(ui, listWidth)
	if len(b.hits) == 0 {
		list = style.Indent("   ", b.emptyMessage(ui, listWidth-6))
	}
	if listWidth == width {
		return append(lines, list...)
	}
	return append(lines, style.Beside(list, listWidth, pane, b.Height)...)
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
	case b.query.Text() == "":
		query += style.Faint.Render(style.Cut(ui.Keyed("type to search · {narrow.facets} narrow · {many.menu} many at once"), room-2))
	}
	return " " + style.Ends(style.Focus.Render(label+" ›")+" "+query, style.Faint.Render(total), width-2)
}

func (b *Browser) emptyMessage(ui shell.Context, width int) []string {
	message := ""
	switch {
	case errors.Is(b.failure, context.Canceled):
		message = "Cancelled. {browse.reload} tries again."
	case b.failure != nil:
		return style.Bad.Wrap("! "+text.VisibleLines(ui.Sentence(b.failure)), width)
	case b.asked.Limit == 0:
	case len(ui.Types()) == 0:
		message = fmt.Sprintf("This catalogue has no types yet. Give it a JSON Schema with\n\n  %s\n\nand then press {browse.reload}.",
			hint.Wording{Profile: ui.Session().Profile.Name}.Line(hint.Command("types add NAME SCHEMA.json")))
	case b.respelt != "":
		message = "Nothing matches. Did you mean “" + b.respelt + "”? {browse.open} searches for that."
	case len(b.filters) > 0 || b.mine && b.asked.Text == "" && b.filled == nil:
		message = "Nothing matches within this narrowing; {browse.back} widens it."
	case b.asked.Text != "" && b.typeName != "":
		message = "Nothing of this type matches. Press {browse.next_type} for another type; {browse.back} clears the search."
	case b.asked.Text != "" || b.filled != nil:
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

func (b *Browser) hitLines(ui shell.Context, width int) []string {
	typeWidth := 0
	for _, h := range b.hits[:min(len(b.hits), PageSize)] {
		typeWidth = max(typeWidth, min(style.Width(h.TypeIn(ui.Types()).Label)+2, maxTypeWidth))
	}
	// A column that says the same all the way down gives way to a pane.
	isOneType := !slices.ContainsFunc(b.hits[:min(len(b.hits), PageSize)], func(h hit) bool { return h.Type != b.hits[0].Type })
	if b.typeName != "" && len(ui.Types().InFamily(b.typeName)) <= 1 || isOneType && (b.facets.isShown || ui.Connection().Facts.Unsearchable) {
		typeWidth = 0
	}
	titleWidth := max((width-typeWidth-4)/2, min(width-typeWidth-6, minTitleWidth))
	return b.Lines(width, b.Height, len(b.hits), func(at int) shell.Row {
		h := b.hits[at]
		cells := []shell.Cell{{Text: h.title, Width: titleWidth, Gap: 2, ShowsFocus: true}}
		if typeWidth > 0 {
			cells = append(cells, shell.Cell{Text: h.TypeIn(ui.Types()).Label, Width: typeWidth - 2, Gap: 2})
		}
		cells = append(cells, shell.Cell{Text: h.note, Style: style.Caution, Gap: 1}, shell.Cell{Text: previewText(h.previews, records.LinkTitles(ui)), Style: style.Faint})
		return shell.Row{Cells: cells, IsMarked: slices.Contains(b.Marked, h.ID)}
	})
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
