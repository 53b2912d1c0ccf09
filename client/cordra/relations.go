package cordra

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/schema"
)

// Relations implements client.Relater, with the record's own links first. It does without
// /relationships, which fails as soon as one of the records is invalid.
func (c *Client) Relations(ctx context.Context, id string) ([]client.Relation, error) {
	centre, err := c.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	known, err := c.catalogue.Get(ctx, c.fetchCatalogue)
	if err != nil {
		return nil, err
	}
	var incoming []client.Relation
	err = c.eachReferrer(ctx, id, func(referrer client.Record) {
		links := slices.DeleteFunc(known.linksFrom(referrer), func(r client.Relation) bool { return r.To != id || r.Repository != "" })
		if len(links) == 0 { // a hook hides it, or the type has changed since it was indexed
			links = []client.Relation{{From: referrer.ID, To: id}}
		}
		incoming = append(incoming, links...)
	})
	// 1.0.7 lists them by age.
	slices.SortStableFunc(incoming, func(a, b client.Relation) int { return strings.Compare(a.From, b.From) })
	return append(known.linksFrom(centre), incoming...), err
}

func (known *catalogue) linksFrom(r client.Record) (links []client.Relation) {
	for slot := range r.TypeIn(known.types).Bind(r.Content).Walk() {
		link := client.Relation{From: r.ID}
		if slot.Field.Kind == schema.Link {
			link.To = slot.Target()
		} else if slot.Field.Remote != "" {
			link.To = slot.Node.Text()
			// Cordra 2.x ignores the keyword, and wants the target among its own records.
			if !known.source.Modern {
				link.Repository = slot.Field.Remote
			}
		}
		if link.To != "" {
			link.Path = slot.Path()
			link.Label = slot.Field.Link.LabelIn(r.Content, link.Path)
			links = append(links, link)
		}
	}
	return links
}

// Referrers implements client.ReferrerLister.
func (c *Client) Referrers(ctx context.Context, id string) (ids []string, err error) {
	err = c.eachReferrer(ctx, id, func(referrer client.Record) { ids = append(ids, referrer.ID) })
	slices.Sort(ids)
	return ids, err
}

func (c *Client) eachReferrer(ctx context.Context, id string, visit func(client.Record)) error {
	return c.ReadReferrers(ctx, id, func(batch client.Batch) error {
		for _, referrer := range batch.Records {
			visit(referrer)
		}
		return nil
	})
}
