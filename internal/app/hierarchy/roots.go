package hierarchy

import (
	"context"
	"maps"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/condition"
	"kartotek/internal/hint"
	"kartotek/schema"
)

// ErrNone is a repository in which no type links to a parent.
var ErrNone = hint.With(session.Usagef("no type here links to a parent, so there is no tree"),
	`name a link parent or partOf, or give it "kartotek": {"role": "parent"}`)

// Roots are the records of the Types that have no parent, or one that is gone or closed. The members of a cycle are not among them.
func (h *Reader) Roots(ctx context.Context) ([]*Node, error) {
	types := Types(h.types)
	if len(types) == 0 {
		return nil, ErrNone
	}
	found := &rootFinder{Reader: h, roots: map[string]*Node{}, parts: map[string][]string{}, isThere: map[string]bool{}}
	err := found.list(ctx, types)
	if err == nil {
		err = found.followParents(ctx)
	}
	return slices.SortedFunc(maps.Values(found.roots), Compare), err
}

// RootsAbove gives the top of each record's path once, and nothing for a record that is gone.
func (h *Reader) RootsAbove(ctx context.Context, ids []string) ([]*Node, error) {
	roots := map[string]*Node{}
	for _, id := range ids {
		path, err := h.PathTo(ctx, id)
		if err != nil && !isAbsent(err) {
			return nil, err
		}
		if err == nil && !path.IsCycle {
			roots[path.Nodes[0].ID] = path.Nodes[0]
		}
	}
	return slices.SortedFunc(maps.Values(roots), Compare), nil
}

type rootFinder struct {
	*Reader
	roots map[string]*Node
	// parts has the ids of the records that have been met, by that of their parent.
	parts   map[string][]string
	isThere map[string]bool
}

// list meets every record that may be a root. That is all of them, unless the repository knows its broken links.
func (f *rootFinder) list(ctx context.Context, types schema.Types) error {
	lister, knows := f.session.Repository.(client.BrokenLinkLister)
	_, tests := f.session.Repository.(client.ConditionTester)
	if !knows || !tests || slices.ContainsFunc(types, linksToAnyType) {
		return f.search(ctx, client.Query{Types: types.Filters().Names()})
	}
	for _, t := range types.Filters() {
		query := client.Query{Types: []string{t.Name}}
		if link := t.ParentLink(); link != nil && t.Family.Name == "" {
			query.Where = []string{condition.OnLine(link.Path.String(), "=", "")}
		}
		if err := f.search(ctx, query); err != nil {
			return err
		}
	}
	ids, err := lister.WithBrokenLinks(ctx)
	if err != nil {
		return err
	}
	return f.meet(ctx, unread(ids), func(r client.Record) bool { return f.parentOf(r) != "" })
}

// linksToAnyType is true of a type whose parents only its records can name.
func linksToAnyType(t *schema.Type) bool {
	link := t.ParentLink()
	return link != nil && len(link.Field.Link.Types) == 0
}

func (f *rootFinder) search(ctx context.Context, query client.Query) error {
	progress := client.Progress{Doing: "Looking for the top of the tree", Unit: "records"}
	return client.ListByPages(ctx, f.session.Repository, client.Harvest{Query: query}, func(batch client.Batch) error {
		progress.Done, progress.Total = progress.Done+int64(len(batch.Records)), int64(max(batch.Total, 0))
		client.Report(ctx, progress)
		return f.meet(ctx, batch.Records, func(client.Record) bool { return true })
	})
}

func (f *rootFinder) meet(ctx context.Context, records []client.Record, counts func(client.Record) bool) error {
	if err := f.complete(ctx, records); err != nil {
		return err
	}
	for _, r := range records {
		if r.Partial || f.isThere[r.ID] || !counts(r) {
			continue
		}
		// An id may be part of a reply, which must not be kept for its sake.
		id, parent := strings.Clone(r.ID), strings.Clone(f.parentOf(r))
		f.isThere[id] = true
		if parent == "" {
			f.roots[id] = f.NodeOf(r)
		} else {
			f.parts[parent] = append(f.parts[parent], id)
		}
	}
	return nil
}

// followParents reads the parents that have not been met. One without a parent is a root, and so are the parts of one that is gone.
func (f *rootFinder) followParents(ctx context.Context) error {
	parents := unread(slices.DeleteFunc(slices.Collect(maps.Keys(f.parts)), func(id string) bool { return f.isThere[id] }))
	if err := f.complete(ctx, parents); err != nil {
		return err
	}
	var roots []client.Record
	for _, parent := range parents {
		if parent.Partial {
			roots = append(roots, unread(f.parts[parent.ID])...)
		} else if f.parentOf(parent) == "" {
			roots = append(roots, parent)
		}
	}
	err := f.complete(ctx, roots)
	for _, r := range roots {
		if !r.Partial {
			f.roots[r.ID] = f.NodeOf(r)
		}
	}
	return err
}
