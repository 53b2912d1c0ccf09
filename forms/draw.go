package forms

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"unicode"

	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// unfocusedLines is how much of a long text shows in the editor until it has the focus.
const unfocusedLines = 3

// caption is what a row shows in a column of labels. Only a chain is shortened to fit.
func (r row) caption(width int) string {
	before, after := style.Spaces(r.indent)+r.mark()+r.number, ""
	switch {
	case r.kind == moreRow:
		return before + "+ " + strings.Replace(text.Count(len(r.held), "field"), " ", " more ", 1)
	case r.kind == entryRow:
		return before + "+ add entry"
	case r.kind == addRow && r.label == "" && r.number == "":
		return before + "+ " + text.Visible(cmp.Or(r.slot.Field.AddLabel, "add"))
	case r.isStarred():
		after = " *"
	}
	if r.kind == headingRow && r.slot.Field.Kind == schema.List {
		after += fmt.Sprintf(" (%d)", r.slot.Len())
	}
	switch {
	case r.isImplied:
		return strings.TrimRight(before, " ") + after
	case len(r.above) == 0:
		return before + text.Visible(r.label) + after
	}
	return before + r.shortened(width-style.Width(before+after)) + after
}

func (r row) mark() string {
	switch {
	case r.folded || r.unfolds():
		return "▸ "
	case r.isHeading():
		return "▾ "
	case r.number != "":
		return "  " // in line with the repeats that have a mark
	}
	return ""
}

// isStarred reports whether a row is marked as required. A bare number is marked only until it is filled in.
func (r row) isStarred() bool {
	if r.kind == sectionRow || r.label == "" || r.plain || r.isImplied && !r.slot.IsEmpty() {
		return false
	}
	isNeeded := r.slot.IsNeeded()
	// What an optional group requires is optional, as long as the group holds nothing else.
	if top := r.top(); r.joined > 0 && !top.IsRepeat() {
		isNeeded = top.IsNeeded() && (isNeeded || len(r.held) == 0)
	}
	return isNeeded && r.slot.Locked() == ""
}

// drawRow gives a row's lines. A table's first cell draws the whole line, and the others nothing.
func (f *Form) drawRow(at int) []string {
	r := f.bound(at)
	if r.isCell() {
		return f.drawTableLine(at)
	}
	r.plain = f.mode == Viewing
	labelWidth, width := f.viewport.labelWidth(), f.viewport.valueWidth()
	textStyle := style.Plain
	switch {
	case at == f.focus && !f.blurred:
		textStyle = style.Focus
	case r.kind == moreRow || r.kind == entryRow || strings.HasSuffix(r.key, addKey) || r.slot.Field.Undefined:
		textStyle = style.Faint
	}
	value := withNote(f.drawValue(at, width), r.note, width)
	value = append(value, f.drawProblems(at, width)...)
	marker := f.marker(at)
	if len(value) > 1 && value[0] == "" {
		value = value[1:]
		if at != f.focus {
			marker = " " // the problem has a mark of its own
		}
	}
	if at == f.focus && f.dropdown != nil {
		value = append(value, f.drawDropdown(width)...)
	}
	lines := style.Indent(style.Spaces(labelWidth+3), value)
	lines[0] = " " + textStyle.Render(style.Pad(r.caption(labelWidth), labelWidth)) + marker + " " + value[0]
	if r.columns != nil {
		lines = append(lines, f.drawTableHeader(r))
	}
	return lines
}

// withNote puts a note on a value's last line, or else below it.
func withNote(lines []string, note string, width int) []string {
	if note == "" {
		return lines
	}
	note = "(" + text.Visible(note) + ")"
	if last := len(lines) - 1; style.Width(lines[last]+" "+note) <= width {
		lines[last] += " " + style.Faint.Render(note)
		return lines
	}
	return append(lines, style.Faint.Wrap(note, width)...)
}

func (f *Form) drawDropdown(width int) []string {
	return f.dropdown.picker.Lines(width, min(dropdownHeight, max(f.viewport.height-3, 1)))
}

// marker shows focus and problems as characters, for terminals without colour.
func (f *Form) marker(at int) string {
	problems := f.problemsAt(at)
	switch {
	case at == f.focus && !f.blurred:
		return text.If(f.typing == nil, style.Selection.Here()) + style.Focus.Render("›")
	case len(problems) > 0 && problems[0].Severity != schema.Warning:
		return style.Bad.Render("!")
	}
	return " "
}

// maxProblemsShown keeps a folded group with many problems to a few lines.
const maxProblemsShown = 2

func (f *Form) drawProblems(at, width int) []string {
	var lines []string
	problems := f.problemsAt(at)
	for i, problem := range problems {
		if i == maxProblemsShown {
			return append(lines, style.Bad.Render("! and "+text.Count(len(problems)-i, "more problem")))
		}
		lines = append(lines, problemLines(problem, problem.sentence(f.rows[at]), width)...)
	}
	return lines
}

// maxProblemLength cuts a server's message short where it quotes a whole value or a stack trace.
const maxProblemLength = 400

func problemLines(problem placedProblem, sentence string, width int) []string {
	mark, textStyle := "! ", style.Bad
	if problem.Severity == schema.Warning {
		mark, textStyle = "? ", style.Caution
	}
	lines := style.Indent("  ", textStyle.Wrap(text.Visible(text.Shorten(sentence, maxProblemLength)), width-2))
	lines[0] = textStyle.Render(mark) + lines[0][2:]
	return lines
}

// drawValue gives at least one line.
func (f *Form) drawValue(at, width int) []string {
	r, focused := f.rows[at], at == f.focus
	slot := r.slot
	switch {
	case focused && f.dropdown != nil && f.dropdown.takesName:
		return []string{f.dropdown.picker.Query.Line(width)}
	case r.kind == addRow && r.key == slot.Key():
		return []string{style.Faint.Render(oneLine("+ "+cmp.Or(slot.Field.AddLabel, "add "+itemNoun(slot)), width))}
	case r.kind == headingRow && (r.folded || slot.Node.Kind() == record.Null):
		return []string{style.Faint.Render(oneLine(slot.Display(f.Titles), width))}
	case r.kind == sectionRow && r.folded:
		var values []string
		for _, member := range r.members {
			if !member.IsEmpty() {
				values = append(values, member.Display(f.Titles))
			}
		}
		return []string{style.Faint.Render(oneLine(strings.Join(values, " · "), width))}
	case r.kind == moreRow:
		return []string{style.Faint.Render(oneLine(r.heldLabels(), width))}
	case r.kind != valueRow:
		return []string{""}
	case focused && f.typing != nil && f.typing.buffer.Text() != "":
		var lines []string
		lines, f.viewport.within = f.typing.buffer.Lines(width, max(f.viewport.height*2/3, 1), f.viewport.within)
		return lines
	case focused && (f.typing != nil || f.dropdown != nil) || slot.Field.Kind == schema.Link || slot.Display(nil) == "":
		return []string{f.drawInline(at, width)}
	case f.mode == Viewing && slot.Field.Kind == schema.Raw:
		return style.Plain.Wrap(text.VisibleLines(slot.EditText()), width)
	case f.mode == Viewing:
		return style.Linked(style.Plain.Wrap(text.VisibleLines(slot.Display(f.Titles)), width), slot.Display(f.Titles))
	case slot.Field.Multiline:
		lines := style.Plain.Wrap(text.VisibleLines(text.Shorten(slot.Display(f.Titles), width*(unfocusedLines+1))), width)
		if len(lines) > unfocusedLines {
			lines = append(lines[:unfocusedLines-1], style.Cut(lines[unfocusedLines-1], width-1)+"…")
		}
		return lines
	}
	return []string{f.drawInline(at, width)}
}

// drawInline draws a value on one line.
func (f *Form) drawInline(at, width int) string {
	slot, focused := f.rows[at].slot, at == f.focus
	shown := oneLine(slot.Display(f.Titles), width)
	switch {
	case focused && f.typing != nil && f.typing.buffer.Text() == "":
		return f.typing.buffer.Line(width) + style.Faint.Render(oneLine(placeholder(slot), width-1))
	case focused && f.typing != nil:
		return f.typing.buffer.Line(width)
	case focused && f.dropdown != nil && f.dropdown.picker.Query.Text() == "":
		return f.dropdown.picker.Query.Line(width) + style.Faint.Render(style.Cut("type to search", width-1))
	case focused && f.dropdown != nil:
		return f.dropdown.picker.Query.Line(width)
	case shown == "" && (focused || slot.Node != nil):
		return style.Faint.Render(oneLine(placeholder(slot), width))
	case slot.Target() != "":
		return style.Cut(shown, width-2) + style.Accent.Render(" →")
	case slot.Node.Kind() == record.Null || f.mode != Viewing && slot.Locked() != "":
		return style.Faint.Render(shown)
	}
	return shown
}

func oneLine(value string, width int) string {
	return style.Cut(text.Visible(text.Shorten(value, max(width, 0))), width)
}

func placeholder(slot *schema.Slot) string {
	switch field := slot.Field; {
	case field.Secret && !slot.Node.IsBlank():
		return "(kept; type to replace it)"
	case slot.Node.Kind() == record.Null:
		return "null"
	case !slot.Node.IsBlank() && slot.Node.Text() == "":
		return "(empty)"
	case field.Placeholder != "":
		return field.Placeholder
	case field.Kind == schema.Boolean:
		return "y or n"
	case field.Kind == schema.Link:
		return "type to search"
	case field.Kind == schema.Choice || field.IsSet:
		return "type to choose"
	case field.Kind == schema.Raw:
		return "JSON"
	}
	return ""
}

// itemNoun is what one repeat of a list is called, if that differs from the list's own label.
func itemNoun(list *schema.Slot) string {
	label := []rune(list.Repeat(0).Field.Label)
	if string(label) == list.Field.Label {
		return ""
	}
	if len(label) > 1 && unicode.IsLower(label[1]) {
		label[0] = unicode.ToLower(label[0])
	}
	return text.Visible(string(label))
}

// Help is the focused field's help text and rules, on one line.
func (f *Form) Help() string {
	slot := f.Focused()
	field := slot.Field
	help := field.Help
	if slot.IsRepeat() {
		help = cmp.Or(help, slot.Parent.Field.Help)
	}
	switch {
	case f.rows[f.focus].kind == moreRow:
		return "These are not required, and not filled in."
	case f.rows[f.focus].kind == sectionRow:
		return text.Visible(f.rows[f.focus].label)
	case f.rows[f.focus].kind == entryRow:
		return "Type the name of a new entry."
	case slot.Parent == nil:
	case f.mode != Viewing && slot.Locked() != "":
		help = field.Label + " " + slot.Locked() + ". " + help
	case field.Undefined:
		help = "The type has no such field. It is kept as it is."
	case help == "" && len(field.Rules) > 0 && f.mode != Viewing:
		help = "Must " + strings.Join(slot.PlainRules(), ", and ") + "."
	}
	if choice := slot.VariantChoice(); choice != nil && field.Kind != schema.Group && f.mode != Viewing {
		help = "As: " + choice.Node.Text() + ". " + help
	}
	r := f.rows[f.focus]
	if style.Width(r.caption(math.MaxInt)) > f.viewport.labelWidth() {
		help = strings.TrimSuffix(strings.Join(r.steps(), stepSeparator)+": "+help, ": ")
	}
	if r.unfolds() {
		help = strings.TrimPrefix(strings.TrimSuffix(help, ".")+". ", ". ") + "Unfolds to " + r.heldLabels() + "."
	}
	return text.Visible(strings.Join(strings.Fields(text.Shorten(help, 1000)), " "))
}
