package browse

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"kartotek/internal/app/session"
	"kartotek/internal/facets"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// filter narrows a search. It outlasts a change of the words.
type filter struct{ query, label string }

// facetPane counts values beside the list of records.
type facetPane struct {
	isShown bool
	// added are the fields that the user has asked for, beside those that suit the hits.
	added, fields []facets.Field
	// forType is the filter by type that the fields were picked under.
	forType  string
	counts   session.Counts
	failure  error
	counting shell.Task
	// opened has the paths of the fields whose every value is listed.
	opened map[string]bool
	shell.List
}

func (b *Browser) filterQueries() (queries []string) {
	for _, f := range b.filters {
		queries = append(queries, f.query)
	}
	return queries
}

func (b *Browser) filterWords() string {
	labels := make([]string, len(b.filters))
	for i, f := range b.filters {
		labels[i] = f.label
	}
	return strings.Join(labels, " · ")
}

func (b *Browser) isNarrowedBy(query string) bool { return slices.Contains(b.filterQueries(), query) }

func (b *Browser) toggleFilter(ui shell.Context, toggled filter) {
	if b.isNarrowedBy(toggled.query) {
		b.filters = slices.DeleteFunc(b.filters, func(f filter) bool { return f.query == toggled.query })
	} else {
		b.filters = append(b.filters, toggled)
	}
	b.search(ui, 0, "")
}

func (b *Browser) showFacets(ui shell.Context) {
	ui.Push(&FacetScreen{b})
	if !b.facets.isShown {
		b.facets.isShown = true
		b.countFacets(ui)
	}
}

// countFacets keeps the fields while the search is narrowed, so that what has been picked stays in sight.
func (b *Browser) countFacets(ui shell.Context) {
	pane := &b.facets
	if !pane.isShown || b.failure != nil {
		return
	}
	type counted struct {
		session.Counts
		fields []facets.Field
	}
	s, query, types, fields, added := ui.Session(), b.asked, ui.Types(), pane.fields, pane.added
	keepsFields := len(fields) > 0 && len(b.filters) > 0 && pane.forType == b.typeName
	sample := b.sample()
	pane.forType = b.typeName
	shell.Perform(ui, &pane.counting, "Counting", func(ctx context.Context) (out counted, err error) {
		if !keepsFields {
			fields = facets.Suggest(sample, types)
		}
		out.fields = slices.Concat(added, slices.DeleteFunc(slices.Clone(fields), func(f facets.Field) bool { return slices.ContainsFunc(added, f.Is) }))
		out.Counts, err = s.Facets(ctx, query, facets.Paths(out.fields))
		return out, err
	}, func(out counted, err error) {
		before, _ := pane.rowAt(ui, b, pane.Selected)
		pane.fields, pane.counts, pane.failure = out.fields, out.Counts, err
		pane.Selected = max(slices.IndexFunc(pane.rows(ui, b), func(row facetRow) bool { return row.filter.query != "" && row.filter.query == before.filter.query }), 0)
	})
}

// facetRow is a line of the pane: a field's heading, a value, or the way to more values.
type facetRow struct {
	field  facets.Field
	text   string
	count  int
	filter filter
	isMore bool
}

func (r facetRow) isHeading() bool { return r.filter.query == "" && !r.isMore }

// fewBuckets is how many values a field shows until it is opened.
const fewBuckets = 5

func (p *facetPane) rows(ui shell.Context, b *Browser) (rows []facetRow) {
	for i, facet := range p.counts.Facets {
		field := p.fields[i]
		if len(facet.Buckets) > 0 {
			rows = append(rows, facetRow{field: field, text: field.Label})
		}
		for at, bucket := range facet.Buckets {
			if at < fewBuckets || bucket.Value == "" || p.opened[field.Path.String()] || b.isNarrowedBy(bucket.Filter) {
				shown := text.RevealedIfStray(field.Show(bucket.Value, ui.Types(), records.LinkTitles(ui)))
				rows = append(rows, facetRow{field: field, text: shown, count: bucket.Count, filter: filter{bucket.Filter, field.Label + ": " + shown}})
			}
		}
		if facet.ValueCount() > fewBuckets && !p.opened[field.Path.String()] {
			rows = append(rows, facetRow{field: field, text: "more…", isMore: true})
		}
	}
	return rows
}

// rowAt gives the row at or after a position that can be selected.
func (p *facetPane) rowAt(ui shell.Context, b *Browser, at int) (facetRow, int) {
	rows := p.rows(ui, b)
	for at = max(min(at, len(rows)-1), 0); at < len(rows); at++ {
		if !rows[at].isHeading() {
			return rows[at], at
		}
	}
	return facetRow{}, 0
}

func (s *FacetScreen) chooseField(ui shell.Context) {
	b := s.browser
	widget.WithFields(ui, b.Scope(ui).Types, func(fields []widget.NamedField) {
		choices := make([]shell.Choice, len(fields))
		for i, field := range fields {
			counted := facets.Field{Path: field.EveryRepeat, Label: cmp.Or(field.Label, field.Label), Definition: field.Field}
			choices[i] = shell.Choice{Label: field.Label, Detail: field.Path, Path: field.Path, Dimmed: field.Kind == schema.List, Value: func() {
				b.facets.added = append([]facets.Field{counted}, slices.DeleteFunc(slices.Clone(b.facets.added), counted.Is)...)
				b.facets.counts = session.Counts{}
				b.countFacets(ui)
			}}
		}
		ui.Push(shell.NewMenu("Count the values of", slices.DeleteFunc(choices, func(c shell.Choice) bool { return c.Dimmed })))
	})
}
