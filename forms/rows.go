package forms

import (
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/style"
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
	chain
	folded bool
	// plain leaves out the mark of a required field.
	plain bool
	// members are those under a sectionRow.
	members []*schema.Slot
	// held labels the empty fields that a moreRow or a chain keeps back.
	held []string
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
		f.addMembers(row{slot: root}, f.membersOf(root), 0)
	} else {
		f.add(rowOf(root, 0))
	}
	if len(f.rows) == 0 && root.Field.Element {
		root.Field = &schema.Field{Kind: schema.Text, Label: "This record", Element: true, ReadOnly: true}
		f.rows = []row{{kind: headingRow, slot: root, label: "No fields"}}
	} else if len(f.rows) == 0 {
		root.Field = root.Field.AsRaw()
		f.rows = []row{{slot: root, label: "JSON"}}
	}
	f.outline = f.outline[:0]
	for i := range f.rows {
		f.rows[i].root = root
		if f.rows[i].indent == 0 {
			f.outline = append(f.outline, i)
		}
	}
	f.viewport.measure(f.rows)
}

func rowOf(slot *schema.Slot, indent int) row {
	return row{slot: slot, indent: indent, label: slot.Field.Label}
}

// add lays out a row's slot. The row says where it stands, and what it is called there.
func (f *Form) add(r row) {
	slot := r.slot
	r.key = slot.Key()
	if f.asJSON[r.key] {
		slot.Field = slot.Field.AsRaw()
	}
	switch {
	case slot.Field.IsSet && f.mode != Viewing:
		f.addField(r)
	case slot.Field.IsLeaf():
		f.addLeaf(r)
	case slot.Field.Kind == schema.List:
		f.addList(r)
	default:
		f.addGroup(r)
	}
}

func (f *Form) addLeaf(r row) {
	var attributes members
	if field := r.slot.Field; len(field.Attrs) > 0 && field.Kind != schema.Raw && (r.slot.Node != nil || f.mode != Viewing && field.Required) {
		attributes = f.membersOf(r.slot)
	}
	r.note = joinNotes(r.note, attributes.note)
	f.addField(r)
	f.addMembers(row{slot: r.slot}, attributes, r.indent+style.Width(r.mark())+len(r.number)+2)
}

// addField adds a row that is no heading.
func (f *Form) addField(r row) {
	r.folded = false
	f.holdsBack = f.holdsBack || len(r.held) > 0
	f.rows = append(f.rows, r)
}

// isFolded decides once for each group or list. The end of a chain starts folded if a group above it would have.
func (f *Form) isFolded(r row) bool {
	folded, chosen := f.folded[r.key]
	if !chosen {
		slot := r.slot
		switch {
		case f.mode == Viewing:
		case slot.IsRepeat():
			folded = slot.Parent.Field.Tabs && slot.Position > 0 && !slot.IsEmpty()
		case slot.IsEmpty() && f.brief[r.key]:
		case slot.Field.Folded || r.folded:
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
	group := heading.slot
	var inside members
	if !group.IsRepeat() || !f.isFolded(heading) {
		inside = f.membersOf(group)
	}
	heading.folded = f.isFolded(heading)
	if f.joins(heading, inside) {
		// If the chain comes apart, what has been typed in it must stay in sight.
		f.folded[heading.key] = false
		f.add(heading.joinedTo(inside))
		return
	}
	if group.Field.Control && inside.isEmpty() {
		return
	}
	heading.kind = headingRow
	at := len(f.rows)
	f.rows = append(f.rows, heading)
	if !heading.folded {
		inside.leadWith(heading.label)
		f.addMembers(heading, inside, heading.indent+len(heading.number)+2)
		f.dropHeading(at)
	}
}

func (f *Form) addMembers(heading row, inside members, indent int) {
	parent := heading.slot
	if inside.choice != nil {
		f.add(rowOf(inside.choice, indent))
	}
	for shown := inside.shown; len(shown) > 0; {
		section, count := shown[0].Field.Section, 1
		for section != nil && count < len(shown) && shown[count].Field.Section == section {
			count++
		}
		switch {
		case section == nil:
			f.add(rowOf(shown[0], indent))
		case count == 1:
			f.add(row{indent: indent, label: section.Title}.leadingTo(shown[0], isAloneInSection(shown[0])))
		default:
			f.addSection(section, shown[:count], indent)
		}
		shown = shown[count:]
	}
	if inside.takesEntries {
		f.rows = append(f.rows, row{kind: entryRow, slot: parent, key: parent.Key() + entryKey, indent: indent})
	}
	f.addMore(heading, slices.Concat(inside.held, heading.held), indent)
}

func isAloneInSection(member *schema.Slot) bool {
	return !slices.ContainsFunc(member.Parent.Field.Members(), func(other *schema.Field) bool {
		return other.Section == member.Field.Section && (other.Name != member.Field.Name || other.ID != member.Field.ID)
	})
}

// addMore adds the row that stands for what a group, and the chain above it, keep back.
func (f *Form) addMore(heading row, held []string, indent int) {
	if len(held) > 0 {
		f.addField(row{kind: moreRow, slot: heading.slot, key: heading.key + moreKey, indent: indent, held: held, chain: chain{joined: heading.joined}})
	}
}

func (f *Form) addSection(section *schema.Section, members []*schema.Slot, indent int) {
	parent := members[0].Parent
	heading := row{kind: sectionRow, slot: parent, key: parent.Key() + sectionKey + section.Title, indent: indent, label: section.Title, members: members}
	if _, chosen := f.folded[heading.key]; !chosen {
		f.folded[heading.key] = section.Folded && !slices.ContainsFunc(members, func(m *schema.Slot) bool { return !m.IsEmpty() || m.IsNeeded() || f.isUsual(m) })
	}
	heading.folded = f.folded[heading.key]
	at := len(f.rows)
	f.rows = append(f.rows, heading)
	for _, member := range members {
		f.sections[member.Key()] = heading.key
		if !heading.folded {
			f.add(rowOf(member, indent+2))
		}
	}
	f.dropHeading(at)
}

func (f *Form) addList(heading row) {
	list := heading.slot
	canAdd := f.mode != Viewing && list.Locked() == "" && !list.IsFull() && !list.Field.NoAdding
	if list.Len() == 0 && canAdd {
		heading.kind = addRow
		f.addField(heading)
		return
	}
	repeats := list.Children()
	if len(repeats) == 1 && f.joinsRepeat(heading, repeats[0]) {
		f.folded[heading.key] = false
		heading.slot = repeats[0]
		heading.joined++
		f.add(heading)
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
		default:
			f.add(repeatRow(repeat, heading.label, indent, number))
		}
	}
	if canAdd {
		f.rows = append(f.rows, row{kind: addRow, slot: list, key: heading.key + addKey, indent: indent + 2})
	}
	f.addMore(heading, heading.held, indent)
}

// repeatRow goes by its number alone, except in a tuple.
func repeatRow(repeat *schema.Slot, heading string, indent int, number string) row {
	r := row{slot: repeat, indent: indent, number: number, label: repeat.Field.Label}
	if list := repeat.Parent.Field; repeat.Position >= list.Tuple || r.label == list.Label {
		r.label, r.isImplied = heading, true
	}
	return r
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
