package forms

import (
	"kartotek/internal/look"
	"kartotek/internal/text"
)

func (f *Form) columnWidth(indent, columns int) int {
	return max((f.viewport.width-indent-1)/columns-2, 1)
}

func (f *Form) tableMargin(cell row) int { return 1 + cell.indent + len(cell.number) }

func (f *Form) drawTableHeader(heading row) string {
	first := f.rows[f.rowFor(heading.slot.Repeat(0).Key())]
	margin := f.tableMargin(first)
	line := look.Spaces(margin)
	for _, column := range heading.columns {
		label := text.Visible(column.Label)
		if column.Required && f.mode != Viewing {
			label += " *"
		}
		line += "  " + look.Pad(label, f.columnWidth(margin, len(heading.columns)))
	}
	return look.Faint.Render(line)
}

func (f *Form) drawTableLine(first int) []string {
	r := f.rows[first]
	if r.column > 0 {
		return nil
	}
	margin := f.tableMargin(r)
	width := f.columnWidth(margin, len(r.columns))
	line := " " + look.Spaces(r.indent) + r.number
	var below []string
	for at := first; at < first+len(r.columns); at++ {
		line += f.marker(at) + " " + look.Pad(f.drawInline(at, width), width)
		below = append(below, f.drawProblems(at, f.viewport.width-margin-3)...)
		if at == f.focus && f.dropdown != nil {
			below = append(below, f.drawDropdown(f.viewport.width-margin-3)...)
		}
	}
	return append([]string{line}, look.Indent(look.Spaces(margin+2), below)...)
}
