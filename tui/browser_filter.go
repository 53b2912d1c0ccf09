package tui

import (
	"cmp"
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

func (b *browser) chooseSort(a *app) {
	var choices []choice
	offer := func(label, detail string, o order) {
		choices = append(choices, choice{Label: label, Detail: detail, Value: func() {
			b.order = o
			b.search(a, 0, "")
		}})
	}
	offer("best match", "or last changed, with nothing typed", commonOrders[0])
	for _, o := range commonOrders[1:] {
		offer(o.name, "", o)
	}
	heading := "Sort by (filter by a type to sort by its fields)"
	if b.typeName != "" {
		heading = "Sort by"
		for _, entry := range a.types.Filters().Of(b.typeName).Outline() {
			if field := entry.Field; isSortable(field) && len(entry.Path) <= maxSortDepth {
				offer(field.Label, entry.Path.String(), order{field.Label, client.Sort{By: client.ByPath, Path: entry.Path}})
				descending := order{field.Label + ", descending", client.Sort{By: client.ByPath, Path: entry.Path, Descending: true}}
				offer(descending.name, entry.Path.String(), descending)
			}
		}
	}
	a.push(newMenu(heading, choices))
}

func isSortable(field *schema.Field) bool {
	return slices.Contains([]schema.Kind{schema.Text, schema.Number, schema.Choice}, field.Kind) &&
		!field.Multiline && !field.Masked && !field.Hidden && !field.Preview.IsTitle
}

func (b *browser) showType(a *app, name string) {
	if b.typeName, b.filled = name, nil; b.order.sort.By == client.ByPath {
		b.order = order{}
	}
	b.filters = nil
	b.search(a, 0, "")
}

func (b *browser) cycleType(a *app, step int) {
	names := []string{""}
	for _, t := range a.types.Filters() {
		if !t.System {
			names = append(names, t.Name)
		}
	}
	at := max(slices.Index(names, b.typeName), 0)
	b.showType(a, names[(at+step+len(names))%len(names)])
}

func (b *browser) chooseType(a *app) {
	all := choice{Label: "All types", Value: func() { b.showType(a, "") }}
	a.push(newMenu("Filter by type", append([]choice{all}, typeChoices(a.types.Filters(), func(t *schema.Type) { b.showType(a, t.Name) })...)))
}

// typeChoices puts a repository's own machinery last.
func typeChoices(types schema.Types, chosen func(*schema.Type)) []choice {
	var ordinary, system []choice
	for _, t := range types {
		item := choice{Label: t.Label, Detail: cmp.Or(because(t.Family.Label != t.Label, t.Family.Label), because(t.Help != t.Label, t.Help)), Dimmed: t.System, Value: func() { chosen(t) }}
		if t.System {
			system = append(system, item)
		} else {
			ordinary = append(ordinary, item)
		}
	}
	return append(ordinary, system...)
}
