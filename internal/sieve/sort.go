package sieve

import (
	"cmp"
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/order"
)

// MaxSorted is the most hits that are fetched to be sorted here.
const MaxSorted = 2000

// SearchInOrder is Search that sorts by a title or a field here, if the hits are few. They then all come on one page.
// Servers sort by spelling, or not at all.
func SearchInOrder(ctx context.Context, repository client.Repository, query client.Query) (Page, error) {
	first, err := Search(ctx, repository, query)
	if err != nil || query.After != "" || collates(repository) || !CanSort(query.Sort) {
		return first, err
	}
	all, isWhole, err := allHits(ctx, repository, query, first)
	if err != nil || !isWhole {
		return first, err
	}
	all.IsSorted = true
	return all, sortHits(ctx, repository, all.Hits, query.Sort)
}

// CanSort reports whether an order can be made here, of few enough hits.
func CanSort(sort client.Sort) bool { return sort.By == client.ByTitle || sort.By == client.ByPath }

// collates reports whether a repository is on this machine, and so has the keys of package order.
func collates(repository client.Repository) bool {
	_, tests := repository.(client.ConditionTester)
	_, isCopy := repository.(client.Copy)
	return tests || isCopy
}

// allHits gives up as soon as the hits, or the records that are tested to find them, prove too many.
func allHits(ctx context.Context, repository client.Repository, query client.Query, first Page) (all Page, isWhole bool, err error) {
	const pageSize = 500
	all = first
	if first.Next != "" && first.Total <= MaxSorted && !first.IsCut {
		// A server's place in a search may depend on the size of its pages, so this starts again.
		query.Limit = pageSize
		all, err = Search(ctx, repository, query)
	}
	for ; err == nil && !all.IsCut && max(all.Total, all.Tested, len(all.Hits)) <= MaxSorted; all, err = withNextPage(ctx, repository, query, all) {
		if all.Next == "" {
			all.Hits = withoutRepeats(all.Hits)
			all.Total = max(all.Total, len(all.Hits))
			return all, true, nil
		}
	}
	return all, false, err
}

func withNextPage(ctx context.Context, repository client.Repository, query client.Query, sofar Page) (Page, error) {
	client.Report(ctx, client.Progress{Doing: "Fetching to sort", Done: int64(len(sofar.Hits)), Total: int64(max(sofar.Total, 0)), Unit: "records"})
	query.After = sofar.Next
	page, err := Search(ctx, repository, query)
	page.Hits = append(sofar.Hits, page.Hits...)
	page.Tested += sofar.Tested
	return page, err
}

// withoutRepeats is for a record that a write has moved from one page to the next.
func withoutRepeats(hits []client.Record) []client.Record {
	isSeen := map[string]bool{}
	return slices.DeleteFunc(hits, func(hit client.Record) bool {
		wasSeen := isSeen[hit.ID]
		isSeen[hit.ID] = true
		return wasSeen
	})
}

// sortHits sorts a link by its target's id, since each title would take a request.
func sortHits(ctx context.Context, repository client.Repository, hits []client.Record, sort client.Sort) error {
	types, err := repository.Types(ctx)
	if err != nil {
		return err
	}
	collation := order.OfUser()
	keyOf := func(hit client.Record) string {
		if sort.By == client.ByTitle {
			return collation.Text(hit.TypeIn(types).Title(hit.Content))
		}
		key, _ := collation.Field(hit.TypeIn(types).Bind(hit.Content), sort.Path)
		return key
	}
	if err := Complete(ctx, repository, hits, func(hit client.Record) bool { return keyOf(hit) == "" }); err != nil {
		return err
	}
	keys, idKeys := map[string]string{}, map[string]string{}
	for _, hit := range hits {
		keys[hit.ID] = keyOf(hit)
		idKeys[hit.ID] = collation.Text(hit.ID) + "\x00\x00" + hit.ID
	}
	slices.SortFunc(hits, func(a, b client.Record) int {
		return cmp.Or(order.Compare(keys[a.ID], keys[b.ID], sort.Descending), order.Compare(idKeys[a.ID], idKeys[b.ID], sort.Descending))
	})
	return nil
}
