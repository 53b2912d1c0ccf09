package offline

import (
	"context"
	"encoding/base64"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/client/internal/paging"
	"kartotek/internal/facets"
	"kartotek/internal/packing"
)

// maxPage bounds the records on one page, as paging.MaxBytes does their size.
const maxPage = 10_000

// cursor is the last hit of a page. A pull between two pages then skips no record.
type cursor struct {
	rank int
	last *place
}

func (c cursor) String() string {
	return base64.RawURLEncoding.EncodeToString(packing.Texts(packing.Number(nil, c.rank), c.last.key, c.last.id))
}

func parseCursor(after string) (cursor, error) {
	if after == "" {
		return cursor{}, nil
	}
	packed, err := base64.RawURLEncoding.DecodeString(after)
	from := packing.Reader{Rest: string(packed)}
	at := cursor{from.Number(), &place{key: from.Text(), id: from.Text()}}
	if err != nil || from.Failed {
		return at, client.Errorf(client.ErrQuery, "the search cannot go on from there; start it again")
	}
	return at, nil
}

// Search implements client.Repository. Queued new records come first.
func (c *Copy) Search(ctx context.Context, query client.Query) (client.Page, error) {
	at, err := parseCursor(query.After)
	if err != nil {
		return client.Page{}, err
	}
	return readByWords(ctx, c, query, func(v *view, own ownWork) (client.Page, error) {
		hits, named, err := v.hits(ctx, query)
		if err != nil {
			return client.Page{}, err
		}
		queued := own.newHits(v, query)
		page := client.Page{Total: hits.count() + len(queued)}
		if query.After == "" {
			page.Hits = queued
		}
		o, err := c.orderOf(ctx, v, query.Sort)
		if err != nil {
			return page, err
		}
		// One hit more than the page holds shows whether there is another page.
		limit := max(min(query.Limit, maxPage)-len(page.Hits), 1)
		found, err := v.ranked(ctx, query, o, hits, named, at, limit+1)
		if err != nil {
			return page, err
		}
		done := 0
		for bytes := 0; done < min(len(found), limit) && bytes < paging.MaxBytes; done++ {
			r, err := v.numbered(ctx, selectRows, found[done].last.number)
			if err != nil {
				return page, err
			}
			page.Hits = append(page.Hits, own.overlay(v, r.Record))
			bytes += r.bytes
		}
		if done < len(found) {
			page.Next = found[done-1].String()
		}
		return page, nil
	})
}

// hits are all that a query finds. named has the record whose id was typed, if that is among them.
func (v *view) hits(ctx context.Context, query client.Query) (hits, named bitset, err error) {
	if query.Raw || query.Form != nil {
		return nil, nil, client.Errorf(client.ErrQuery, "the offline copy has no query syntax and no search forms; search with plain words")
	}
	filters, err := facets.ParseFilters(query.Filters)
	if err != nil {
		return nil, nil, err
	}
	if hits, err = v.inScope(ctx, query); err != nil {
		return nil, nil, err
	}
	typed, err := v.identified(ctx, selectKeys, strings.TrimSpace(query.Text))
	if err != nil {
		return nil, nil, err
	}
	isNamed := typed.ID != "" && hits.has(typed.number)
	if err = v.keepWords(ctx, hits, index.ParseQuery(query.Text)); isNamed {
		hits.add(typed.number)
	}
	for _, filter := range filters {
		if err == nil {
			err = v.keepValues(ctx, hits, filter.Path, map[string]bool{filter.Value: true})
		}
	}
	if isNamed && hits.has(typed.number) {
		named.add(typed.number)
	}
	return hits, named, err
}

// inScope are the records of a query's types and slice.
func (v *view) inScope(ctx context.Context, query client.Query) (bitset, error) {
	hits, err := v.live(ctx)
	if searched := v.searched(query); err == nil && len(searched) < len(v.Types) {
		err = v.keepValues(ctx, hits, nil, searched)
	}
	if err == nil && query.Slice.Set != "" {
		err = v.keepAny(ctx, hits, index.Term{Text: inSet + query.Slice.Set})
	}
	if err == nil && query.Slice.From+query.Slice.Until != "" {
		err = v.keepModified(ctx, hits, query.Slice)
	}
	return hits, err
}

func (v *view) keepWords(ctx context.Context, hits bitset, words index.Query) error {
	for _, clause := range words {
		clipped := make([]index.Term, len(clause))
		for i, term := range clause {
			clipped[i] = index.Term{Text: clip(term.Text), IsPrefix: term.IsPrefix}
		}
		if err := v.keepAny(ctx, hits, clipped...); err != nil {
			return err
		}
	}
	return nil
}

// ranked gives the hits from a cursor on. By relevance, each rank is worked out only if the better ones leave room.
func (v *view) ranked(ctx context.Context, query client.Query, o order, hits, named bitset, at cursor, limit int) (found []cursor, err error) {
	words, ranks := index.ParseQuery(query.Text), index.Ranks
	if query.Sort.By != client.ByRelevance || len(words) == 0 {
		named, ranks = nil, []index.Rank{index.Anywhere}
	}
	for rank := 0; rank <= len(ranks) && len(found) < limit; rank++ {
		best := named
		if rank > 0 {
			best = slices.Clone(hits)
		}
		if rank > 0 && rank < len(ranks) {
			if err := v.keepWords(ctx, best, words.At(ranks[rank-1])); err != nil {
				return nil, err
			}
		}
		hits = hits.without(best)
		if rank < at.rank {
			continue
		}
		places, err := v.first(ctx, o, best, at.last, limit-len(found))
		if err != nil {
			return nil, err
		}
		for i := range places {
			found = append(found, cursor{rank, &places[i]})
		}
		at.last = nil
	}
	return found, nil
}
