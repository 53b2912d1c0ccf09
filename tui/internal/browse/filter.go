package browse

import (
	"slices"

	"kartotek/client"
	"kartotek/internal/sieve"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// order is a way to sort, and its name in the heading.
type order struct {
	name string
	sort client.Sort
}

var commonOrders = []order{
	{"", client.Sort{}},
	{"title", client.Sort{By: client.ByTitle}},
	{"title, descending", client.Sort{By: client.ByTitle, Descending: true}},
	{"last changed", client.Sort{By: client.ByModified, Descending: true}},
	newestFirst,
	{"oldest", client.Sort{By: client.ByCreated}},
	{"id", client.Sort{By: client.ByID}},
}

var newestFirst = order{"newest", client.Sort{By: client.ByCreated, Descending: true}}

// maxSortDepth keeps the list of fields to sort by short.
const maxSortDepth = 3

func (b *Browser) chooseSort(ui shell.Context) {
	var choices []shell.Choice
	offer := func(label, detail string, o order) {
		choices = append(choices, shell.Choice{Label: label, Detail: detail, Value: func() {
			b.order = o
			b.search(ui, 0, "")
		}})
	}
	offer("best match", "or last changed, with nothing typed", commonOrders[0])
	for _, o := range commonOrders[1:] {
		if !ui.Connection().Facts.Unsorted || sieve.CanSort(o.sort) {
			offer(o.name, "", o)
		}
	}
	heading := "Sort by (filter by a type to sort by its fields)"
	if b.typeName != "" {
		heading = "Sort by"
		for _, entry := range ui.Types().Filters().Of(b.typeName).Outline() {
			if field := entry.Field; isSortable(field) && len(entry.Path) <= maxSortDepth {
				offer(field.Label, entry.Path.String(), order{field.Label, client.Sort{By: client.ByPath, Path: entry.Path}})
				descending := order{field.Label + ", descending", client.Sort{By: client.ByPath, Path: entry.Path, Descending: true}}
				offer(descending.name, entry.Path.String(), descending)
			}
		}
	}
	ui.Push(shell.NewMenu(heading, choices))
}

func isSortable(field *schema.Field) bool {
	return slices.Contains([]schema.Kind{schema.Text, schema.Number, schema.Choice}, field.Kind) &&
		!field.Multiline && !field.Masked && !field.Hidden && !field.Preview.IsTitle
}

func (b *Browser) showType(ui shell.Context, name string) {
	b.typeName, b.filled, b.layout.saved, b.completer.name = name, nil, nil, ""
	if b.order.sort.By == client.ByPath {
		b.order = order{}
	}
	b.filters = nil
	b.search(ui, 0, "")
}

func (b *Browser) cycleType(ui shell.Context, step int) {
	names := []string{""}
	for _, t := range ui.Types().Filters() {
		if !t.System {
			names = append(names, t.Name)
		}
	}
	at := max(slices.Index(names, b.typeName), 0)
	b.showType(ui, names[(at+step+len(names))%len(names)])
}

func (b *Browser) chooseType(ui shell.Context) {
	all := shell.Choice{Label: "All types", Value: func() { b.showType(ui, "") }}
	ui.Push(shell.NewMenu("Filter by type", append([]shell.Choice{all}, records.TypeChoices(ui.Types().Filters(), func(t *schema.Type) { b.showType(ui, t.Name) })...)))
}
