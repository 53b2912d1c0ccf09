package local

import (
	"context"
	"iter"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/facets"
	"kartotek/internal/packing"
	"kartotek/internal/record"
	"kartotek/schema"
)

// facetField has the values at a path, as filters and facets take them. No value is one that is empty.
func facetField(path record.Path) field {
	return field{name: "facet " + path.Pointer(), needsContent: len(path) > 0, cell: func(r row, _ *schema.Type) string {
		values := facets.Values(r.Record, path)
		if len(values) == 0 {
			values = []string{""}
		}
		return string(packing.Texts(nil, values...))
	}}
}

// textsIn reads a cell that is a list of texts.
func textsIn(cell string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for from := (packing.Reader{Rest: cell}); from.Rest != ""; {
			if !yield(from.Text()) {
				return
			}
		}
	}
}

func (v *view) keepFiltered(ctx context.Context, revisions []int64, filter facets.Filter) ([]int64, error) {
	return v.keep(ctx, facetField(filter.Path), revisions, func(_ int64, cell string) (bool, error) {
		return strings.Contains(cell, filter.Value) && slices.Contains(slices.Collect(textsIn(cell)), filter.Value), nil
	})
}

// Facets implements client.Faceter.
func (c *Catalogue) Facets(ctx context.Context, query client.Query, paths []record.Path) ([]client.Facet, error) {
	return readColumns(ctx, c, func(v *view) ([]client.Facet, error) {
		f, err := v.filter(ctx, query)
		if err != nil {
			return nil, err
		}
		revisions, err := v.admitted(ctx, f)
		if err != nil {
			return nil, err
		}
		tallies := facets.NewTallies(paths)
		for _, tally := range tallies {
			cells, err := v.cells(ctx, facetField(tally.Path), revisions)
			if err != nil {
				return nil, err
			}
			for _, cell := range cells {
				for value := range textsIn(cell) {
					tally.Counts[value]++
				}
			}
		}
		return tallies.Facets(0), nil
	})
}
