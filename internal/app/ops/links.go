package ops

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/schema"
)

// Links is a record with its links in both directions.
type Links struct {
	Record    client.Record
	Relations []client.Relation
	// Incomplete says why the incoming links are missing.
	Incomplete error
}

// ListLinks asks the repository if it can tell, and else reads the outgoing links off the record.
func ListLinks(ctx context.Context, s *session.Session, id string) (links Links, err error) {
	if links.Record, err = s.Repository.Get(ctx, id); err != nil {
		return links, err
	}
	if relater, relates := s.Repository.(client.Relater); relates {
		links.Relations, err = relater.Relations(ctx, id)
		return links, err
	}
	types, err := s.Repository.Types(ctx)
	if err != nil {
		return links, err
	}
	for _, link := range links.Record.TypeIn(types).Links(links.Record.Content) {
		if !link.IsControl() {
			label := link.Field.Link.LabelIn(links.Record.Content, link.Path())
			links.Relations = append(links.Relations, client.Relation{From: id, To: link.Target(), Path: link.Path(), Label: label})
		}
	}
	if lister, lists := s.Repository.(client.ReferrerLister); lists {
		var ids []string
		ids, links.Incomplete = lister.Referrers(ctx, id)
		for _, from := range ids {
			links.Relations = append(links.Relations, client.Relation{From: from, To: id})
		}
	}
	return links, ctx.Err()
}

// Referrers is what links to a record.
type Referrers struct {
	// IDs is empty if there are too many to list unasked.
	IDs   []string
	Count int
}

// maxUnaskedReferrers spares a server from listing all that link to a user or a unit, each time that one is looked at.
const maxUnaskedReferrers = 1000

// GlanceAtReferrers finds nothing where the repository cannot tell.
func GlanceAtReferrers(ctx context.Context, s *session.Session, id string) (found Referrers, err error) {
	if counter, counts := s.Repository.(client.ReferrerCounter); counts {
		found.Count, err = counter.CountReferrers(ctx, id)
		if err != nil || found.Count == 0 || found.Count > maxUnaskedReferrers {
			return found, err
		}
	}
	if lister, lists := s.Repository.(client.ReferrerLister); lists {
		found.IDs, err = lister.Referrers(ctx, id)
		found.Count = len(found.IDs)
	}
	return found, err
}

// MaxLinkCandidates is how many records a link picker offers. Typing more narrows them.
const MaxLinkCandidates = 20

// LinkCandidates finds the records that a link could point at. With no words the user's own units are among them.
func LinkCandidates(ctx context.Context, s *session.Session, rule *schema.LinkRule, words string) ([]client.Record, error) {
	query := client.Query{Text: words, Forgiving: true, Search: rule.Search, Types: rule.Types, Excluded: rule.Excluded, Limit: MaxLinkCandidates}
	page, err := s.Repository.Search(ctx, query)
	if err != nil || words != "" {
		return page.Hits, err
	}
	hits := page.Hits
	for _, id := range rule.OwnUnits[:min(len(rule.OwnUnits), MaxLinkCandidates)] {
		if slices.ContainsFunc(hits, func(hit client.Record) bool { return hit.ID == id }) {
			continue
		}
		if unit, err := s.Repository.Get(ctx, id); err == nil {
			hits = append(hits, unit)
		}
	}
	return hits, nil
}
