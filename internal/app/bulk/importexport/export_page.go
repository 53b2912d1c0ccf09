package importexport

import (
	"cmp"
	"context"
	"io"
	"slices"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/webpage"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/record"
	"kartotek/schema"
)

// pageOfRecords is the format html.
type pageOfRecords struct {
	page   *webpage.Page
	output io.Writer
	paths  []record.Path
	tree   *hierarchy.Reader
	// treeTypes names the types whose records are wholes or parts.
	treeTypes []string
}

func (x Export) writePage(ctx context.Context, e *bulk.Engine, selection bulk.Selection, output io.Writer) (int, error) {
	page, err := webpage.New(x.Heading, x.Language)
	if err != nil {
		return 0, err
	}
	defer page.Discard()
	// Placing a record that is at hand takes no session.
	tree := hierarchy.NewReader(nil, e.Types)
	return x.writeTo(ctx, e, selection, pageOfRecords{page, output, x.chosen(), tree, hierarchy.Types(e.Types).Names()})
}

func (p pageOfRecords) prepare(r bulk.Selected, source *crosswalk.Source) func() ([]string, error) {
	fields, leftovers := source.Labelled(p.paths)
	entry := webpage.Entry{ID: r.ID, Kind: labelOfType(r.Type), Title: cmp.Or(source.Heading(), r.ID), Fields: fields}
	var node *hierarchy.Node
	if slices.Contains(p.treeTypes, r.Type.Name) {
		node = p.tree.NodeOf(r.Record)
	}
	return func() ([]string, error) { return missed(leftovers), p.page.Add(entry, node) }
}

func labelOfType(t *schema.Type) string { return cmp.Or(t.Label, t.Name) }

func (p pageOfRecords) finish(ctx context.Context) error { return p.page.Write(ctx, p.output) }
