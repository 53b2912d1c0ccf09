package browse

import (
	"slices"
	"strings"

	"kartotek/internal/app/table"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// rowMargin is the room that a shell.List takes for its marks, and at its right edge.
const rowMargin = 4

// cells is what a row shows, for one version of its content and of the columns.
type cells struct {
	content *record.Node
	version int
	title   string
	values  []table.Cell
	// stored are the values before the changes; nil if the row has none.
	stored []table.Cell
}

func (b *Browser) cellsOf(ui shell.Context, h *hit) *cells {
	l, row, shown := &b.layout, b.edits.Row(h.ID), h.Record
	if row != nil {
		shown.Content = row.Content
	}
	if c := &h.cells; c.content == shown.Content && c.version == l.version && (c.stored != nil) == (row != nil) {
		return c
	}
	recordType := h.TypeIn(ui.Types())
	valuesIn := func(content *record.Node) []table.Cell {
		root, values := recordType.Bind(content), make([]table.Cell, len(l.columns))
		for i := 1; i < len(values); i++ {
			values[i] = table.CellOf(l.columns[i].Name, shown, recordType, root)
		}
		return values
	}
	h.cells = cells{content: shown.Content, version: l.version, title: h.title, values: valuesIn(shown.Content)}
	if row != nil {
		h.cells.title, h.cells.stored = records.TitleOf(ui, shown), valuesIn(row.Base.Content)
	}
	return &h.cells
}

// span is a column as far as it is on the screen.
type span struct{ column, width int }

// spans scrolls the columns beside the title until the selected one is whole.
func (l *layout) spans(width int) (spans []span) {
	room := width - rowMargin - l.titleWidth(width)
	l.first = max(min(l.first, l.cursor, len(l.columns)-1), 1)
	if l.cursor == 0 {
		l.first = 1
	}
	needed := 0
	for column := l.cursor; column >= l.first; column-- {
		if needed += l.columns[column].Width + 2; needed > room && column < l.cursor {
			l.first = column + 1
		}
	}
	for column := l.first; column < len(l.columns) && room >= minColumnWidth+2; column++ {
		shown := min(l.columns[column].Width, room-2)
		if column == len(l.columns)-1 {
			shown = room - 2
		}
		spans, room = append(spans, span{column, shown}), room-shown-2
	}
	return spans
}

// leastTyped is the width of a cell that is being typed in, if the window has it.
const leastTyped = 24

// start is the screen column of the selected cell.
func (l *layout) start(spans []span, width int) int {
	start := rowMargin - 1
	for _, s := range append([]span{{0, l.titleWidth(width)}}, spans...) {
		if s.column < l.cursor {
			start += s.width + 2
		}
	}
	return start
}

func (b *Browser) headingLine(spans []span, width int) string {
	l := &b.layout
	heading := func(column, width int) string {
		arrow := text.If(b.isSortedBy(column), map[bool]string{false: "↑", true: "↓"}[b.order.sort.Descending])
		return style.Pad(shell.Clipped(l.headings[column], width-style.Width(arrow))+arrow, width)
	}
	line := "   " + heading(0, l.titleWidth(width))
	for i, s := range spans {
		line += map[bool]string{false: "  ", true: " ‹"}[i == 0 && s.column > 1] + heading(s.column, s.width)
	}
	if len(spans) > 0 && spans[len(spans)-1].column < len(l.columns)-1 {
		line = style.Pad(line, width-1) + "›"
	}
	return style.Faint.Render(strings.TrimRight(line, " "))
}

// tableLines draws the headings and the rows. editor is the cell that is being typed in, or nil.
func (b *Browser) tableLines(ui shell.Context, width, height int, editor *CellEditor) []string {
	l := &b.layout
	if !b.isInCells(ui) {
		l.cursor = 0
	}
	spans := l.spans(width)
	// There has to be room to type.
	for editor != nil && l.first < l.cursor && l.start(spans, width) > width-leastTyped {
		l.first++
		spans = l.spans(width)
	}
	var typed string
	var below []string
	if editor != nil {
		start := l.start(spans, width)
		typed, below = editor.Form.CellLines(width-start-1, height-1)
		below = style.Indent(style.Spaces(start), below)
	}
	lines := b.Lines(width, height-1-len(below), len(b.hits), func(at int) shell.Row {
		return b.tableRow(ui, at, width, spans, text.If(at == b.Selected, typed))
	})
	lines = slices.Insert(lines, min(max(b.Selected-b.Top+1, 0), len(lines)), below...)
	return append([]string{b.headingLine(spans, width)}, lines...)
}

// tableRow has typed in the place of the selected cell and those after it, unless that is "".
func (b *Browser) tableRow(ui shell.Context, at, width int, spans []span, typed string) shell.Row {
	l, h := &b.layout, &b.hits[at]
	c, cursor := b.cellsOf(ui, h), -1
	if at == b.Selected && b.isInCells(ui) {
		cursor = l.cursor
	}
	row := shell.Row{IsMarked: slices.Contains(b.Marked, h.ID), End: shell.Cell{Text: h.note, Style: style.Caution}}
	if typed != "" && cursor == 0 {
		return shell.Row{IsMarked: row.IsMarked, Cells: []shell.Cell{{Text: typed, IsDrawn: true}}}
	}
	title := shell.Cell{Text: c.title, Width: l.titleWidth(width), ShowsFocus: cursor <= 0}
	if h.ReadOnly {
		title.Style = style.Faint
	}
	var problems []schema.Problem
	if edited := b.edits.Row(h.ID); edited != nil && typed == "" {
		problems = edited.Problems()
	}
	if c.stored != nil && (c.title != h.title || slices.EqualFunc(c.values, c.stored, table.Cell.Equal)) {
		title.Text, title.Style = "•"+c.title, style.Caution
	}
	line := ""
	for _, s := range spans {
		if typed != "" && s.column == cursor {
			line += " " + style.Focus.Render("›") + typed
			row.End = shell.Cell{}
			break
		}
		line += b.drawCell(ui, c, s, s.column == cursor, problems)
	}
	row.Cells = []shell.Cell{title, {Text: strings.TrimRight(line, " "), IsDrawn: true}}
	return row
}

// drawCell shows the focus, a problem and a change as characters too, for terminals without colour.
func (b *Browser) drawCell(ui shell.Context, c *cells, s span, isSelected bool, problems []schema.Problem) string {
	mark, look := " ", style.Plain
	switch {
	case isSelected:
		mark, look = "›", style.Focus
	case c.stored == nil || c.values[s.column].Equal(c.stored[s.column]):
	case b.problemIn(s.column, problems) != nil:
		mark, look = "!", style.Bad
	default:
		mark, look = "•", style.Caution
	}
	value := c.values[s.column].Text(records.LinkTitles(ui))
	if strings.HasSuffix(b.layout.columns[s.column].Name, "By") && len(c.values[s.column].Slots) == 0 {
		value = records.UserName(ui, value)
	}
	shown := shell.Clipped(value, s.width)
	return " " + look.Render(mark+shown) + style.Spaces(s.width-style.Width(shown))
}

func (b *Browser) problemIn(column int, problems []schema.Problem) *schema.Problem {
	path := record.ParsePath(b.layout.nameAt(column)).WithoutRepeats()
	for i, problem := range problems {
		if at := problem.Path.WithoutRepeats(); len(at) >= len(path) && slices.Equal(at[:len(path)], path) {
			return &problems[i]
		}
	}
	return nil
}
