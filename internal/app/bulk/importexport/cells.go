package importexport

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// cell is one value of a record, or all those of a plain list, as a table holds it.
type cell struct {
	heading string
	text    string
	// slot is the value's, or that of the list's first repeat.
	slot *schema.Slot
	// values are the slot itself, or the repeats.
	values []*schema.Slot
	isList bool
}

func headingOf(path record.Path) string {
	heading := path.String()
	if isOwnColumn(heading) || heading != strings.TrimSpace(heading) {
		return path.Pointer()
	}
	return heading
}

// isRoutine reports whether a field is one that people do not fill in.
func isRoutine(field *schema.Field) bool {
	return field.Hidden || field.IsGenerated() || field.Fixed != nil
}

// isImplied reports whether a new record gets a slot's value without being told.
func isImplied(slot *schema.Slot) bool {
	field := slot.Field
	if field.Element && field.Hidden && field.Fixed == nil {
		return true
	}
	return field.IsGenerated() || field.Fixed != nil && field.Required && slot.Holds(field.Fixed) && !slot.TellsKind()
}

// isWithheld reports whether an export of all the fields may have an empty cell for a slot, whatever it holds.
func isWithheld(slot *schema.Slot) bool {
	return slot != nil && (isRoutine(slot.Field) || slot.Field.IsConfidential() || isWithheld(slot.Parent))
}

// appendCells adds the filled cells at or below a slot. An element's attributes are in its heading, but the record's own have cells.
func appendCells(cells []cell, slot *schema.Slot) []cell {
	switch {
	case slot.Field.IsConfidential() || slot.Node == nil && slot.Len() == 0:
		return cells
	case slot.Field.IsLeaf():
		if text := textOf(slot); text != "" && slot.Parent != nil {
			cells = append(cells, cell{headingOf(slot.Path()), text, slot, []*schema.Slot{slot}, false})
		}
		return cells
	}
	children := slot.Children()
	if slot.Field.Kind == schema.List && arePlain(children) {
		return appendListCells(cells, children)
	}
	for _, child := range children {
		if (!child.IsAttribute() || slot.Parent == nil) && !isImplied(child) {
			cells = appendCells(cells, child)
		}
	}
	return cells
}

// appendListCells gives the repeats one cell, or one for each set of attributes among them.
func appendListCells(cells []cell, repeats []*schema.Slot) []cell {
	var sets [][]*schema.Slot
	numbers := map[string]int{}
	for _, repeat := range repeats {
		attrs := record.Selector{Attrs: repeat.Node.Attrs()}.String()
		if _, isKnown := numbers[attrs]; !isKnown {
			numbers[attrs], sets = len(sets), append(sets, nil)
		}
		sets[numbers[attrs]] = append(sets[numbers[attrs]], repeat)
	}
	for _, alike := range sets {
		cells = append(cells, cell{headingOf(listPath(alike[0])), joinList(textsOf(alike)), alike[0], alike, true})
	}
	return cells
}

func listPath(repeat *schema.Slot) record.Path {
	path := repeat.Path()
	if _, isIndex := record.ParseIndex(path[len(path)-1]); isIndex {
		return path[:len(path)-1]
	}
	return path
}

// arePlain reports whether repeats can share a cell, and be told apart again.
func arePlain(repeats []*schema.Slot) bool {
	return !slices.ContainsFunc(repeats, func(repeat *schema.Slot) bool {
		return !repeat.Field.IsLeaf() || repeat.Field.Kind == schema.Raw || repeat.Field.IsConfidential() || isBlank(textOf(repeat))
	})
}

func textOf(slot *schema.Slot) string {
	if slot.Node.IsContainer() && slot.Field.Kind != schema.Link {
		return slot.Display(nil)
	}
	return slot.EditText()
}

func textsOf(slots []*schema.Slot) []string {
	texts := make([]string, len(slots))
	for i, slot := range slots {
		texts[i] = textOf(slot)
	}
	return texts
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

// withPlainLineEnds makes texts comparable, since spreadsheets write line ends as they please.
func withPlainLineEnds(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// joinList parts values by " | ". A bar in a value is \|, and a backslash is doubled only where it could be misread.
func joinList(values []string) string {
	var joined strings.Builder
	for i, value := range values {
		if i > 0 {
			joined.WriteString(" | ")
		}
		for at := range len(value) {
			if value[at] == '|' || value[at] == '\\' && isEscapable(value[at+1:]) {
				joined.WriteByte('\\')
			}
			joined.WriteByte(value[at])
		}
	}
	return joined.String()
}

func isEscapable(rest string) bool { return rest != "" && (rest[0] == '|' || rest[0] == '\\') }

// splitList takes only one space off each side of a bar, so that a value keeps its own.
func splitList(joined string) (values []string) {
	var value strings.Builder
	for at := 0; at < len(joined); at++ {
		switch run := literalBackslashes(joined, at); {
		case run > 0:
			value.WriteString(joined[at : at+run])
			at += run - 1
		case joined[at] == '\\' && isEscapable(joined[at+1:]):
			at++
			value.WriteByte(joined[at])
		case joined[at] == '|':
			values = append(values, strings.TrimSuffix(value.String(), " "))
			value.Reset()
			if strings.HasPrefix(joined[at+1:], " ") {
				at++
			}
		default:
			value.WriteByte(joined[at])
		}
	}
	return slices.DeleteFunc(append(values, value.String()), isBlank)
}

// literalBackslashes is the length of a run that starts at a position and that joinList cannot have written, as in \\server.
func literalBackslashes(joined string, at int) int {
	if joined[at] != '\\' || at > 0 && joined[at-1] == '\\' {
		return 0
	}
	rest := strings.TrimLeft(joined[at:], `\`)
	if run := len(joined) - at - len(rest); run%2 == 0 && !strings.HasPrefix(rest, "|") {
		return run
	}
	return 0
}

// hasSeveral reports whether a cell has the bar that parts a list's values.
func hasSeveral(cell string) bool { return strings.Contains(cell, "|") && len(splitList(cell)) > 1 }
