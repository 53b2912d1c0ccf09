package forms

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

func (f *Form) columnWidth(indent, columns int) int {
	return max((f.viewport.width-indent-1)/columns-2, 1)
}

func (f *Form) tableMargin(cell row) int { return 1 + cell.indent + len(cell.number) }

func (f *Form) drawTableHeader(heading row) string {
	first := f.rows[f.rowFor(heading.slot.Repeat(0).Key())]
	margin := f.tableMargin(first)
	line := style.Spaces(margin)
	for _, column := range heading.columns {
		label := text.Visible(column.Label)
		if column.Required && f.mode != Viewing {
			label += " *"
		}
		line += "  " + style.Pad(label, f.columnWidth(margin, len(heading.columns)))
	}
	return style.Faint.Render(line)
}

func (f *Form) drawTableLine(first int) []string {
	r := f.rows[first]
	if r.column > 0 {
		return nil
	}
	margin := f.tableMargin(r)
	width := f.columnWidth(margin, len(r.columns))
	line := " " + style.Spaces(r.indent) + r.number
	var below []string
	for at := first; at < first+len(r.columns); at++ {
		f.bound(at)
		line += text.If(!f.blurred || f.isShared, style.FormRow.At(at)) + f.marker(at) + " " + style.Pad(f.drawInline(at, width), width)
		below = append(below, f.drawProblems(at, f.viewport.width-margin-3)...)
		if at == f.focus && f.dropdown != nil {
			below = append(below, f.drawDropdown(f.viewport.width-margin-3)...)
		}
	}
	return append([]string{line}, style.Indent(style.Spaces(margin+2), below)...)
}

// wantsTable decides once for each list, so that the form does not change shape under the user's hands.
func (f *Form) wantsTable(list *schema.Slot, repeats []*schema.Slot) bool {
	wanted, decided := f.tables[list.Key()]
	if decided {
		return wanted
	}
	wanted = !list.Field.Element && !list.Field.Tabs && list.Field.Tuple == 0
	for _, repeat := range repeats {
		members := repeat.Children()
		// Unless the definition asks for a table, it is one only where nothing is cut short.
		if wanted && (!list.Field.Table || f.mode == Viewing) {
			wanted = len(members) > 1 && !slices.ContainsFunc(members, func(m *schema.Slot) bool {
				return m.Field.Kind == schema.Link && !list.Field.Table || max(style.Width(m.Display(nil)), len(m.Field.Label)+2) > tableWidth/len(members)
			})
		}
	}
	f.tables[list.Key()] = wanted
	return wanted
}

// asTable gives the columns, and the cells line by line, of a list that is to be a table and fits in one.
func (f *Form) asTable(list *schema.Slot, repeats []*schema.Slot) (columns []*schema.Field, lines [][]*schema.Slot) {
	if len(repeats) == 0 || repeats[0].Field.Kind != schema.Group || !f.wantsTable(list, repeats) {
		return nil, nil
	}
	for i, repeat := range repeats {
		members := repeat.Children()
		if repeat.Field.Kind != schema.Group || repeat.Field.IsMap || repeat.Variants() != nil || f.asJSON[repeat.Key()] || len(members) > maxColumns || i > 0 && len(members) != len(columns) {
			return nil, nil
		}
		for column, member := range members {
			if i == 0 {
				columns = append(columns, member.Field)
			}
			if !fitsCell(member) || f.asJSON[member.Key()] || member.Field.Name != columns[column].Name {
				return nil, nil
			}
		}
		lines = append(lines, members)
	}
	return columns, lines
}

func fitsCell(slot *schema.Slot) bool {
	field := slot.Field
	return field.IsLeaf() && !field.Multiline && !field.Hidden && len(field.Attrs) == 0 &&
		(slot.Node.Kind() != record.String || !strings.Contains(slot.Node.Text(), "\n"))
}
