package importexport

import (
	"cmp"
	"maps"
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// layout gathers the columns, which are known only when the last record has been read.
type layout struct {
	columns map[string]tableColumn
	// types are those that have been met, and families their link names. A family's types share their columns.
	types, families []string
	// members has the names in each group, in an order that all the forms of that group agree with as far as they can.
	members   map[string][]string
	isKnown   map[[2]string]bool
	hasExact  bool
	namesakes namesakes
}

func newLayout() *layout {
	return &layout{columns: map[string]tableColumn{}, members: map[string][]string{}, isKnown: map[[2]string]bool{}, namesakes: newNamesakes()}
}

func (l *layout) hasTitles() bool { return len(l.namesakes.first) > 0 }

type tableColumn struct {
	number int
	// source is the chosen column or the family that brought it.
	source int
	way    []turn
}

// turn is one step from the record down to a column's value.
type turn struct {
	group, member string
	// segment has the attributes that were chosen, too.
	segment string
	repeat  int
}

func (l *layout) numberOf(heading string, source int, slot *schema.Slot) int {
	column, isKnown := l.columns[heading]
	if !isKnown {
		column = tableColumn{number: len(l.columns), source: source}
		if slot != nil {
			_, column.way = l.wayTo(slot, source)
		}
		l.columns[heading] = column
	}
	return column.number
}

// wayTo also gives the key of the slot as a group.
func (l *layout) wayTo(slot *schema.Slot, source int) (key string, way []turn) {
	if slot.Parent == nil {
		return record.Index(source), nil
	}
	key, way = l.wayTo(slot.Parent, source)
	path := slot.Path()
	repeat, isIndex := record.ParseIndex(path[len(path)-1])
	switch {
	case slot.IsRepeat() && !slot.Field.Element:
		return key, append(way, turn{repeat: repeat})
	case slot.IsRepeat() && isIndex:
		way[len(way)-1].segment, way[len(way)-1].repeat = path[len(path)-2], repeat
		return key, way
	case slot.IsRepeat():
		way[len(way)-1].segment = path[len(path)-1]
		return key, way
	}
	member := memberName(slot.Field)
	l.learn(key, member, slot.Parent)
	return key + "/" + member, append(way, turn{group: key, member: member, segment: path[len(path)-1]})
}

func memberName(field *schema.Field) string {
	selector := record.Selector{Name: field.Name}
	for _, attr := range field.Attrs {
		if attr.Fixed != nil {
			selector.Attrs = append(selector.Attrs, record.Attr{Name: attr.Name, Value: attr.Fixed.Text()})
		}
	}
	return selector.String()
}

// learn merges in a form of a group, if it brings a member. Each new member comes after the one that it follows there.
func (l *layout) learn(key, member string, group *schema.Slot) {
	if l.isKnown[[2]string{key, member}] {
		return
	}
	following, last := map[string][]string{}, ""
	for _, child := range group.Children() {
		name := memberName(child.Field)
		if l.isKnown[[2]string{key, name}] {
			last = name
			continue
		}
		l.isKnown[[2]string{key, name}] = true
		following[last] = append(following[last], name)
	}
	// A form that has nothing in common with the others comes after them.
	if last == "" {
		l.members[key] = append(l.members[key], following[""]...)
		return
	}
	merged := following[""]
	for _, name := range l.members[key] {
		merged = append(append(merged, name), following[name]...)
	}
	l.members[key] = merged
}

// maxBlankColumns is the size of the largest type whose every field gets a column, filled or not.
const maxBlankColumns = 60

// meet gives the place of a type's family among those in the table.
func (l *layout) meet(recordType *schema.Type) int {
	family := slices.Index(l.families, recordType.LinkName())
	if family < 0 {
		family, l.families = len(l.families), append(l.families, recordType.LinkName())
	}
	if slices.Contains(l.types, recordType.Name) {
		return family
	}
	l.types = append(l.types, recordType.Name)
	if blanks := appendBlanks(nil, recordType.Bind(nil), 0); !recordType.Root.Element && len(blanks) <= maxBlankColumns {
		for _, slot := range blanks {
			l.numberOf(headingOf(slot.Path()), family, slot)
		}
	}
	return family
}

func appendBlanks(blanks []*schema.Slot, slot *schema.Slot, depth int) []*schema.Slot {
	const maxDepth = 6
	switch field := slot.Field; {
	case len(blanks) > maxBlankColumns || depth > maxDepth || isRoutine(field) || field.IsConfidential() || field.Element:
	case depth > 0 && (field.IsLeaf() || field.Kind == schema.List && slot.Repeat(0).Field.IsLeaf()):
		blanks = append(blanks, slot)
	case field.Kind == schema.List:
		blanks = appendBlanks(blanks, slot.Repeat(0), depth+1)
	default:
		for _, child := range slot.Children() {
			blanks = appendBlanks(blanks, child, depth+1)
		}
	}
	return blanks
}

// header gives the headings in order, and where among them each numbered column stands.
func (l *layout) header() (headings []string, positions []int) {
	ranks := map[[2]string]int{}
	for group, members := range l.members {
		for rank, member := range members {
			ranks[[2]string{group, member}] = rank
		}
	}
	compareTurns := func(a, b turn) int {
		return cmp.Or(ranks[[2]string{a.group, a.member}]-ranks[[2]string{b.group, b.member}], cmp.Compare(a.segment, b.segment), a.repeat-b.repeat)
	}
	headings = append([]string{idColumn, typeColumn}, slices.SortedFunc(maps.Keys(l.columns), func(a, b string) int {
		x, y := l.columns[a], l.columns[b]
		return cmp.Or(x.source-y.source, slices.CompareFunc(x.way, y.way, compareTurns), cmp.Compare(a, b))
	})...)
	positions = make([]int, len(l.columns))
	for at := 2; at < len(headings); at++ {
		positions[l.columns[headings[at]].number] = at
	}
	if l.hasTitles() {
		headings = append(headings, titlesColumn)
	}
	if l.hasExact {
		headings = append(headings, exactColumn)
	}
	return append(headings, versionColumn), positions
}
