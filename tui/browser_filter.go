package tui

import (
	"slices"

	"kartotek/client"
	"kartotek/schema"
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

func (b *browser) chooseSort(ui Context) {
	var choices []choice
	offer := func(label, detail string, o order) {
		choices = append(choices, choice{Label: label, Detail: detail, Value: func() {
			b.order = o
			b.search(ui, 0, "")
		}})
	}
	offer("best match", "or last changed, with nothing typed", commonOrders[0])
	for _, o := range commonOrders[1:] {
		offer(o.name, "", o)
	}
	heading := "Sort by (filter by a type to sort by its fields)"
	if b.typeName != "" {
		heading = "Sort by"
		for _, entry := range ui.types().Filters().Of(b.typeName).Outline() {
			if field := entry.Field; isSortable(field) && len(entry.Path) <= maxSortDepth {
				offer(field.Label, entry.Path.String(), order{field.Label, client.Sort{By: client.ByPath, Path: entry.Path}})
				descending := order{field.Label + ", descending", client.Sort{By: client.ByPath, Path: entry.Path, Descending: true}}
				offer(descending.name, entry.Path.String(), descending)
			}
		}
	}
	ui.push(newMenu(heading, choices))
}

func isSortable(field *schema.Field) bool {
	return slices.Contains([]schema.Kind{schema.Text, schema.Number, schema.Choice}, field.Kind) &&
		!field.Multiline && !field.Masked && !field.Hidden && !field.Preview.IsTitle
}

func (b *browser) showType(ui Context, name string) {
	if b.typeName, b.filled = name, nil; b.order.sort.By == client.ByPath {
		b.order = order{}
	}
	b.filters = nil
	b.search(ui, 0, "")
}

func (b *browser) cycleType(ui Context, step int) {
	names := []string{""}
	for _, t := range ui.types().Filters() {
		if !t.System {
			names = append(names, t.Name)
		}
	}
	at := max(slices.Index(names, b.typeName), 0)
	b.showType(ui, names[(at+step+len(names))%len(names)])
}

func (b *browser) chooseType(ui Context) {
	all := choice{Label: "All types", Value: func() { b.showType(ui, "") }}
	ui.push(newMenu("Filter by type", append([]choice{all}, typeChoices(ui.types().Filters(), func(t *schema.Type) { b.showType(ui, t.Name) })...)))
}
