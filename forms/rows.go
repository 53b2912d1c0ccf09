package forms

import (
	"slices"
	"strconv"
	"strings"

	"kartotek/schema"
)

type rowKind uint8

const (
	valueRow   rowKind = iota
	headingRow         // of a group or list
	addRow             // adds a repeat to its slot, a list
	moreRow            // reveals the rest of its slot, a group
	entryRow           // adds a named member to its slot, a map
	sectionRow         // heads some members of its slot, a group
)

// Keys of rows that share their slot with a heading end in one of these.
const (
	addKey   = "\x01add"
	moreKey  = "\x01more"
	entryKey = "\x01entry"
)

// sectionKey comes between a group's key and the title of one of its sections.
const sectionKey = "\x01section "

// row is one place that the focus can be.
type row struct {
	kind rowKind
	slot *schema.Slot
	// root is that of slot. If it is not the form's, use bound.
	root   *schema.Slot
	key    string
	indent int
	// number stands before the label of a repeat's first row.
	number string
	label  string
	folded bool
	// plain leaves out the mark of a required field.
	plain bool
	// members are those under a sectionRow.
	members []*schema.Slot
	// count is how many fields a moreRow hides.
	count int
	// columns is set on a table's heading and cells. A line's cells are consecutive rows.
	columns []*schema.Field
	column  int
}

func (r row) isHeading() bool { return r.kind == headingRow || r.kind == sectionRow }

func (r row) isCell() bool { return r.kind == valueRow && r.columns != nil }

// Thresholds for how much of a form is open at first.
const (
	longGroup     = 20 // members; beyond it, only what is required or filled shows
	smallGroup    = 6  // members; an empty one at the top is open
	maxEmptyDepth = 8  // columns of indentation; ends a group that requires itself
	maxColumns    = 5
	tableWidth    = 66 // columns that the cells of a table share, in a narrow window
)

func (f *Form) layOut() {
	const roomForARepeat = 20
	f.rows, f.sections = make([]row, 0, len(f.rows)+roomForARepeat), map[string]string{}
	f.checks.byRow, f.holdsBack = nil, false
	root := f.recordType.Bind(f.content)
	f.root, f.isLarge, f.isConditional = root, f.isLarge || hasNodes(f.content, largeFrom) <= 0, false
	if root.Field.Kind == schema.Group && !f.asJSON[""] {
		f.addMembers(root, 0)
	} else {
		f.add(root, 0, "", root.Field.Label)
	}
	if len(f.rows) == 0 && root.Field.Element {
		root.Field = &schema.Field{Kind: schema.Text, Label: "This record", Element: true, ReadOnly: true}
		f.rows = []row{{kind: headingRow, slot: root, label: "No fields"}}
	} else if len(f.rows) == 0 {
		root.Field = root.Field.AsRaw()
		f.rows = []row{{slot: root, label: "JSON"}}
	}
	for i := range f.rows {
		f.rows[i].root = root
	}
	f.viewport.measure(f.rows)
}

func (f *Form) add(slot *schema.Slot, indent int, number, label string) {
	key := slot.Key()
	if f.asJSON[key] {
		slot.Field = slot.Field.AsRaw()
	}
	r := row{slot: slot, key: key, indent: indent, number: number, label: label}
	switch {
	case slot.Field.IsSet && f.mode != Viewing:
		f.rows = append(f.rows, r)
	case slot.Field.IsLeaf():
		f.rows = append(f.rows, r)
		if slot.Field.Kind != schema.Raw && (slot.Node != nil || f.mode != Viewing && slot.Field.Required) {
			f.addMembers(slot, indent+len(number)+2)
		}
	case slot.Field.Kind == schema.List:
		f.addList(r)
	default:
		f.addGroup(r)
	}
}

func (f *Form) isFolded(r row) bool {
	folded, chosen := f.folded[r.key]
	if !chosen {
		slot := r.slot
		switch {
		case f.mode == Viewing:
		case slot.IsRepeat():
			folded = slot.Parent.Field.Tabs && slot.Position > 0 && !slot.IsEmpty()
		case slot.Field.Folded:
			folded = true
		case slot.Field.Kind == schema.Group && slot.IsEmpty():
			opens := slot.Field.Required && r.indent <= maxEmptyDepth || r.indent == 0 && len(slot.Children()) <= smallGroup && !slot.Field.Element
			folded = !opens
		}
		// Emptying or filling a group must not fold or unfold it.
		f.folded[r.key] = folded
	}
	return folded
}

func (f *Form) addGroup(heading row) {
	heading.kind, heading.folded = headingRow, f.isFolded(heading)
	at := len(f.rows)
	f.rows = append(f.rows, heading)
	if heading.folded {
		return
	}
	f.addMembers(heading.slot, heading.indent+len(heading.number)+2)
	// An open repeat needs no line of its own: its number goes before its first field.
	if heading.slot.IsRepeat() && len(f.rows) > at+1 && f.rows[at+1].kind == valueRow {
		f.rows[at+1].indent, f.rows[at+1].number = heading.indent+2, heading.number
		f.rows = append(f.rows[:at], f.rows[at+1:]...)
	}
}

func (f *Form) addMembers(parent *schema.Slot, indent int) {
	if choice := parent.VariantChoice(); choice != nil && parent.Field.Kind == schema.Group && f.mode != Viewing && parent.Locked() == "" {
		f.add(choice, indent, "", choice.Field.Label)
	}
	members := parent.Children()
	isLong, showsAll := len(members) > longGroup, f.showsAll || f.revealed[parent.Key()+moreKey]
	var shown []*schema.Slot
	held := 0
	for _, member := range members {
		switch {
		case !f.shows(member):
		case showsAll || !isLong && !member.Field.Rare || f.isWanted(member):
			shown = append(shown, member)
		default:
			held++
		}
	}
	for len(shown) > 0 {
		section, count := shown[0].Field.Section, 1
		for section != nil && count < len(shown) && shown[count].Field.Section == section {
			count++
		}
		if section == nil {
			f.add(shown[0], indent, "", shown[0].Field.Label)
		} else {
			f.addSection(section, shown[:count], indent)
		}
		shown = shown[count:]
	}
	if parent.Field.IsMap && parent.Field.Kind == schema.Group && f.mode != Viewing && parent.Locked() == "" {
		f.rows = append(f.rows, row{kind: entryRow, slot: parent, key: parent.Key() + entryKey, indent: indent})
	}
	if held > 0 {
		f.holdsBack = true
		f.rows = append(f.rows, row{kind: moreRow, slot: parent, key: parent.Key() + moreKey, indent: indent, count: held})
	}
}

func (f *Form) addSection(section *schema.Section, members []*schema.Slot, indent int) {
	parent := members[0].Parent
	heading := row{kind: sectionRow, slot: parent, key: parent.Key() + sectionKey + section.Title, indent: indent, label: section.Title, members: members}
	if _, chosen := f.folded[heading.key]; !chosen {
		f.folded[heading.key] = section.Folded && !slices.ContainsFunc(members, func(m *schema.Slot) bool { return !m.IsEmpty() || m.IsNeeded() })
	}
	heading.folded = f.folded[heading.key]
	f.rows = append(f.rows, heading)
	for _, member := range members {
		f.sections[member.Key()] = heading.key
		if !heading.folded {
			f.add(member, indent+2, "", member.Field.Label)
		}
	}
}

func (f *Form) shows(slot *schema.Slot) bool {
	if slot.Field.Hidden {
		return false
	}
	f.isConditional = f.isConditional || slot.Field.AppliesTo != nil
	applies := slot.Field.AppliesTo == nil || slot.Field.AppliesTo(slot.Parent.Node)
	return !slot.IsEmpty() || f.mode != Viewing && slot.Locked() == "" && applies
}

// isWanted reports whether a field of a long group is shown. Once shown, it stays.
func (f *Form) isWanted(slot *schema.Slot) bool {
	key := slot.Key()
	if slot.Field.Required || slot.Field.Preview.IsTitle || slot.Node != nil || !slot.IsEmpty() {
		f.revealed[key] = true
	}
	return f.revealed[key]
}

func (f *Form) addList(heading row) {
	list := heading.slot
	canAdd := f.mode != Viewing && list.Locked() == "" && !list.IsFull() && !list.Field.NoAdding
	if list.Len() == 0 && canAdd {
		heading.kind = addRow
		f.rows = append(f.rows, heading)
		return
	}
	repeats := list.Children()
	// To a reader, a list of one value is that value.
	if f.mode == Viewing && len(repeats) == 1 && repeats[0].Field.IsLeaf() && list.Field.Tuple == 0 {
		f.add(repeats[0], heading.indent, heading.number, heading.label)
		return
	}
	heading.kind, heading.folded = headingRow, f.isFolded(heading)
	var lines [][]*schema.Slot
	if !heading.folded {
		heading.columns, lines = f.asTable(list, repeats)
	}
	f.rows = append(f.rows, heading)
	if heading.folded {
		return
	}
	indent, digits := heading.indent+len(heading.number)+2, len(strconv.Itoa(len(repeats)))
	for _, repeat := range repeats {
		number := strconv.Itoa(repeat.Position + 1)
		number = strings.Repeat(" ", digits-len(number)) + number + "  "
		switch {
		case heading.columns != nil:
			for column, member := range lines[repeat.Position] {
				f.rows = append(f.rows, row{
					slot: member, key: member.Key(), indent: indent + 2, number: number, columns: heading.columns, column: column,
				})
			}
		case repeat.Field.IsLeaf():
			f.add(repeat, indent+2, number, tupleLabel(repeat))
		default:
			f.add(repeat, indent, number, tupleLabel(repeat))
		}
	}
	if canAdd {
		f.rows = append(f.rows, row{kind: addRow, slot: list, key: heading.key + addKey, indent: indent + 2})
	}
}

func tupleLabel(repeat *schema.Slot) string {
	if repeat.Position < repeat.Parent.Field.Tuple && repeat.Field.Label != repeat.Parent.Field.Label {
		return repeat.Field.Label
	}
	return ""
}

// rowFor finds the row of a slot; else its first row; else that of the nearest slot above it.
func (f *Form) rowFor(key string) int {
	for {
		first := -1
		for i := range f.rows {
			if f.rows[i].key == key {
				return i
			}
			if first < 0 && strings.HasPrefix(f.rows[i].key, key) {
				first = i
			}
		}
		if first >= 0 {
			return first
		}
		if section := f.sections[key]; section != "" {
			key = section
		} else {
			key = key[:strings.LastIndexByte(key[:len(key)-1], 0)+1]
		}
	}
}
