package browse

import (
	"cmp"
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/app/table"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// Widths of columns, until the user sets them.
const (
	minColumnWidth, maxColumnWidth = 4, 22
	// blankColumnWidth is for a column whose values are not known yet: empty ones, and the titles of links.
	blankColumnWidth = 18
	maxTitleWidth    = 60
	widthStep        = 4
)

// layout is the table's columns. The first is the title, which has no name.
type layout struct {
	// key is what they are remembered under; it is "" while the hits are mixed.
	key          string
	recordType   *schema.Type
	columns      []store.Column
	headings     []string
	titlePath    record.Path
	longestTitle int
	// version goes up when the columns change.
	version int
	// cursor is the selected column, and first the leftmost of those that scroll.
	cursor, first int

	// chosen are the user's own columns by key, once they have been read.
	chosen map[string][]store.Column
	// guessed are the defaults by key, kept so that they do not change as the search does.
	guessed map[string]guess
	// saved come with a saved search, and hold until the type changes.
	saved    []store.Column
	savedKey string
	// hidden are the columns that the user has hidden although a condition names them, for as long as one does.
	hidden []string
}

type guess struct {
	columns []store.Column
	// from is how many records it was made from.
	from int
}

func (l *layout) isShown() bool { return l.key != "" }

func (l *layout) names() []string {
	names := make([]string, len(l.columns))
	for i, column := range l.columns {
		names[i] = column.Name
	}
	return names
}

func (b *Browser) sample() []client.Record {
	sample := make([]client.Record, min(len(b.hits), PageSize))
	for i := range sample {
		sample[i] = b.hits[i].Record
	}
	return sample
}

// layOut picks the columns for new hits. The fields that the conditions name come first.
func (b *Browser) layOut(ui shell.Context) {
	l, before := &b.layout, b.layout.key
	l.key = ""
	if len(b.hits) == 0 || b.typeName == "" && slices.ContainsFunc(b.hits, func(h hit) bool { return h.Type != b.hits[0].Type }) {
		return
	}
	if recordType := b.hits[0].TypeIn(ui.Types()); recordType != l.recordType {
		l.recordType = recordType
		l.titlePath = l.findTitlePath()
	}
	l.key = cmp.Or(b.typeName, l.recordType.LinkName())
	if l.key != before && !b.isInCells(ui) {
		l.cursor, l.first = 0, 0
	}
	if l.key != before {
		l.longestTitle = 0
	}
	for _, h := range b.hits[:min(len(b.hits), PageSize)] {
		l.fitTitle(h.title)
	}
	if l.savedKey != "" && l.savedKey != l.key {
		l.saved = nil
	}
	l.savedKey = text.If(l.saved != nil, l.key)
	columns, named := slices.Clone(b.baseColumns(ui)), b.conditionColumns(ui)
	l.hidden = slices.DeleteFunc(l.hidden, func(name string) bool { return !slices.Contains(named, name) })
	for _, name := range slices.Backward(named) {
		if slices.Contains(l.hidden, name) {
			continue
		}
		asked := store.Column{Name: name}
		if at := slices.IndexFunc(columns, func(c store.Column) bool { return c.Name == name }); at > 0 {
			asked = columns[at]
			columns = slices.Delete(columns, at, at+1)
		}
		columns = slices.Insert(columns, 1, asked)
	}
	if l.key == before && l.cursor < len(l.columns) {
		selected := l.columns[l.cursor].Name
		if at := slices.IndexFunc(columns, func(c store.Column) bool { return c.Name == selected }); at >= 0 {
			l.cursor = at
		}
	}
	b.setColumns(ui, columns)
}

func (b *Browser) baseColumns(ui shell.Context) []store.Column {
	l := &b.layout
	for _, own := range [][]store.Column{l.saved, l.chosen[l.key]} {
		if len(own) > 0 {
			return own
		}
	}
	if sample := b.sample(); len(sample) > l.guessed[l.key].from {
		columns := []store.Column{{}}
		for _, name := range table.Defaults(sample, ui.Types()) {
			columns = append(columns, store.Column{Name: name})
		}
		if l.guessed == nil {
			l.guessed = map[string]guess{}
		}
		l.guessed[l.key] = guess{b.withWidths(ui, columns), len(sample)}
	}
	return l.guessed[l.key].columns
}

func (b *Browser) conditionColumns(ui shell.Context) (names []string) {
	_, onFields := condition.Indexed(ui.Session().Repository, b.asked.Where)
	for _, written := range onFields {
		name, _, _ := condition.Cut(written)
		name = table.Canonical(name, b.layout.recordType)
		if field := b.layout.recordType.FieldAt(record.ParsePath(name)); !slices.Contains(names, name) && (field == nil || !field.Preview.IsTitle) {
			names = append(names, name)
		}
	}
	return names
}

// withWidths fits the columns that have no width to their values.
func (b *Browser) withWidths(ui shell.Context, columns []store.Column) []store.Column {
	names := (&layout{columns: columns}).names()
	names[0] = b.layout.titlePath.String()
	headings := table.Headings(names, b.layout.recordType)
	for i, column := range columns {
		if i == 0 || column.Width > 0 {
			continue
		}
		widest := 0
		for _, h := range b.hits[:min(len(b.hits), PageSize)] {
			recordType := h.TypeIn(ui.Types())
			cell := table.CellOf(column.Name, h.Record, recordType, recordType.Bind(h.Content))
			shown := cell.Text(func(string) string { return style.Spaces(blankColumnWidth) })
			widest = max(widest, style.Width(shell.Clipped(shown, maxColumnWidth)))
		}
		columns[i].Width = min(max(cmp.Or(widest, blankColumnWidth), style.Width(headings[i])+1, minColumnWidth), maxColumnWidth)
	}
	return columns
}

// fitTitle only ever widens, so that the columns do not jump about as the search is typed.
func (l *layout) fitTitle(title string) {
	l.longestTitle = max(l.longestTitle, style.Width(shell.Clipped(title, maxTitleWidth)), blankColumnWidth)
}

// makeRoom widens the columns that a step has put longer values in.
func (b *Browser) makeRoom(ui shell.Context, step table.Step) {
	l := &b.layout
	for i, row := range step.After[:min(len(step.After), PageSize)] {
		for column := 1; column < len(l.columns); column++ {
			cellIn := func(row *table.Row) table.Cell {
				return table.CellOf(l.columns[column].Name, *row.Base, row.Type, row.Type.Bind(row.Content))
			}
			if cell := cellIn(row); !cell.Equal(cellIn(step.Before[i])) {
				needed := style.Width(shell.Clipped(cell.Text(records.LinkTitles(ui)), maxColumnWidth))
				l.columns[column].Width = max(l.columns[column].Width, needed)
			}
		}
	}
}

// titleWidth is as the user has set it, or else as much as the titles need and the window can spare.
func (l *layout) titleWidth(width int) int {
	if own := l.columns[0].Width; own > 0 {
		return min(own, width*2/3)
	}
	return min(l.longestTitle, width/3)
}

func (b *Browser) setColumns(ui shell.Context, columns []store.Column) {
	l := &b.layout
	l.columns = b.withWidths(ui, columns)
	l.headings = table.Headings(append([]string{l.nameAt(0)}, l.names()[1:]...), l.recordType)
	l.headings[0] = "Title"
	if field := l.recordType.FieldAt(l.titlePath); field != nil && field.Preview.IsTitle {
		l.headings[0] = field.Label
	}
	l.cursor = min(l.cursor, len(columns)-1)
	l.version++
}

// findTitlePath is where the title is edited. That takes a look through the whole type.
func (l *layout) findTitlePath() record.Path {
	for _, entry := range l.recordType.Named() {
		if entry.Field.Preview.IsTitle && entry.Field.IsLeaf() {
			return entry.Path.WithoutRepeats()
		}
	}
	for _, name := range []string{"title/mainTitle", "title"} {
		if paths := l.recordType.PathsCalled(name); paths != nil {
			return paths[0].WithoutRepeats()
		}
	}
	return l.recordType.TitlePath().WithoutRepeats()
}

// nameAt has the title's path for its column.
func (l *layout) nameAt(column int) string {
	if column == 0 {
		return l.titlePath.String()
	}
	return l.columns[column].Name
}

// arrange makes a change of the user's, and remembers it for the type. nil goes back to the defaults.
func (b *Browser) arrange(ui shell.Context, columns []store.Column) {
	l, s, key := &b.layout, ui.Session(), b.layout.key
	if l.chosen == nil {
		l.chosen = map[string][]store.Column{}
	}
	l.chosen[key], l.saved = nil, nil
	if columns == nil {
		l.hidden = nil
		b.layOut(ui)
	} else {
		b.setColumns(ui, columns)
		l.chosen[key] = slices.Clone(l.columns)
	}
	kept := l.chosen[key]
	shell.InBackground(ui, func(ctx context.Context) error { return s.Store.KeepColumns(ctx, s.Profile.Name, key, kept) })
}

func (b *Browser) chooseColumn(ui shell.Context) {
	l := &b.layout
	widget.WithFields(ui, b.Scope(ui).Types, func(fields []widget.NamedField) {
		var choices []shell.Choice
		offer := func(label, name string) {
			choices = append(choices, shell.Choice{Label: label, Detail: name, Path: name, Value: func() { b.addColumn(ui, name) }})
		}
		for _, field := range fields {
			offer(field.Label, field.Path)
		}
		for i, heading := range table.Headings(condition.Stamps, l.recordType) {
			offer(heading, condition.Stamps[i])
		}
		ui.Push(shell.NewMenu("Add a column", choices))
	})
}

// addColumn puts it after the selected one, or only selects it if it is there.
func (b *Browser) addColumn(ui shell.Context, name string) {
	l := &b.layout
	if at := slices.Index(l.names(), name); at >= 0 {
		l.cursor = at
		return
	}
	l.hidden = slices.DeleteFunc(l.hidden, func(other string) bool { return other == name })
	l.cursor++
	b.arrange(ui, slices.Insert(slices.Clone(l.columns), l.cursor, store.Column{Name: name}))
}

func (b *Browser) isOnTitle(shell.Context) string {
	return text.If(b.layout.cursor == 0, "The title stays where it is")
}

func (b *Browser) hideColumn(ui shell.Context) {
	l := &b.layout
	heading := l.headings[l.cursor]
	l.hidden = append(l.hidden, l.columns[l.cursor].Name)
	b.arrange(ui, slices.Delete(slices.Clone(l.columns), l.cursor, l.cursor+1))
	ui.Confirm("Hid the column " + heading + ui.Keyed("; {table.add_column} adds one"))
}

func (b *Browser) moveColumn(ui shell.Context, step int) {
	l := &b.layout
	if to := l.cursor + step; to > 0 && to < len(l.columns) {
		columns := slices.Clone(l.columns)
		columns[l.cursor], columns[to] = columns[to], columns[l.cursor]
		l.cursor = to
		b.arrange(ui, columns)
	}
}

func (b *Browser) widenColumn(ui shell.Context, step int) {
	l := &b.layout
	columns := slices.Clone(l.columns)
	width := columns[l.cursor].Width
	if l.cursor == 0 {
		width = l.titleWidth(b.width)
	}
	columns[l.cursor].Width = min(max(width+step*widthStep, minColumnWidth), b.width)
	b.arrange(ui, columns)
}

var stampOrders = map[string]client.SortKey{"": client.ByTitle, "_modified": client.ByModified, "_created": client.ByCreated, "_id": client.ByID}

// sortOf is the order of a column, upwards.
func (l *layout) sortOf(column int) (client.Sort, bool) {
	name := l.columns[column].Name
	if key, isStamp := stampOrders[name]; isStamp {
		return client.Sort{By: key}, true
	}
	path := table.WithRepeats(name, l.recordType)
	return client.Sort{By: client.ByPath, Path: path}, path != nil
}

func (b *Browser) isSortedBy(column int) bool {
	sort, isSortable := b.layout.sortOf(column)
	return isSortable && b.order.sort.By == sort.By && slices.Equal(b.order.sort.Path.WithoutRepeats(), sort.Path.WithoutRepeats())
}

// sortByColumn turns the order round the second time.
func (b *Browser) sortByColumn(ui shell.Context) {
	l := &b.layout
	sort, isSortable := l.sortOf(l.cursor)
	if !isSortable {
		ui.Say("Records cannot be sorted by this column")
		return
	}
	sort.Descending = b.isSortedBy(l.cursor) && !b.order.sort.Descending
	b.order = order{l.headings[l.cursor] + text.If(sort.Descending, ", descending"), sort}
	b.search(ui, 0, "")
}
