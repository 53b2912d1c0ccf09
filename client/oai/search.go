package oai

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// cursor is a Page's Next: one of the provider's pages, and how much of that has been given.
type cursor struct {
	Page  position `json:"page"`
	Given int      `json:"given,omitempty"`
}

// browsing is the latest search, kept so that its next page needs no second fetch and a list without end is noticed.
type browsing struct {
	*list
	at   cursor
	hits []client.Record
	// deleted counts entries of the list that are no hits.
	deleted int
}

// Search implements client.Repository. It only lists, in the provider's order, and leaves deleted records out.
func (p *Provider) Search(ctx context.Context, query client.Query) (client.Page, error) {
	b, skip, err := p.browse(ctx, query)
	if err != nil {
		return client.Page{}, err
	}
	for len(b.hits) == 0 && !b.isDone {
		from := b.position
		entries, err := b.next(ctx)
		p.warnOf(b.takeWarnings())
		if err != nil {
			return client.Page{}, err
		}
		hits, deleted := sortOut(entries, b.Request.Prefix)
		if b.restarts > 0 {
			skip = 0 // this is not the page that the cursor meant
		}
		given := min(skip, len(hits))
		b.at, b.hits, b.deleted, skip = cursor{from, given}, hits[given:], b.deleted+len(deleted), 0
	}
	count := min(max(query.Limit, 1), len(b.hits))
	page := client.Page{Hits: b.hits[:count:count], Total: max(b.total()-b.deleted, -1)}
	b.hits, b.at.Given = b.hits[count:], b.at.Given+count
	if len(b.hits) == 0 {
		b.at = cursor{Page: b.position}
	}
	if len(b.hits) > 0 || !b.isDone {
		page.Next = encode(b.at)
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.browsing = b
	}
	return page, nil
}

// browse finds a search's place. If that was not kept, it says how many hits of the next page have been given already.
func (p *Provider) browse(ctx context.Context, query client.Query) (b *browsing, skip int, err error) {
	if query.After == "" {
		l, err := p.open(ctx, listRecords, client.Harvest{Query: query})
		return &browsing{list: l}, 0, err
	}
	var at cursor
	if json.Unmarshal([]byte(query.After), &at) != nil || at.Given < 0 {
		return nil, 0, errors.New("the place in the list cannot be read; list the records again")
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.browsing != nil && p.browsing.at == at {
		b, p.browsing = p.browsing, nil
		return b, 0, nil
	}
	return &browsing{list: p.newList(at.Page)}, at.Given, nil
}

// maxSuggestedPages keeps a provider with tens of thousands of sets from holding the form up.
const maxSuggestedPages = 5

// SearchForms implements client.FormSearcher, with one form that narrows the list.
func (p *Provider) SearchForms(ctx context.Context) (schema.Types, error) {
	types, err := p.Types(ctx)
	if err != nil {
		return nil, err
	}
	// A set can be typed without the suggestions.
	sets, err := p.sets(ctx, maxSuggestedPages)
	if ctx.Err() != nil {
		return nil, cmp.Or(err, ctx.Err())
	}
	set := &schema.Field{Name: "set", Label: "Set", Kind: schema.Text, Help: "Only the records in this set and its subsets."}
	for _, one := range sets {
		set.Choices = append(set.Choices, schema.Option{Value: record.NewString(one.Spec), Label: cmp.Or(one.Name, one.Spec)})
	}
	prefix := &schema.Field{Name: "prefix", Label: "Format", Kind: schema.Choice, Default: record.NewString(p.prefix), Help: "The format to read the records in."}
	for _, one := range types {
		prefix.Choices = append(prefix.Choices, schema.Option{Value: record.NewString(one.Name), Label: one.Label})
	}
	fields := []*schema.Field{set, dateField("from", "Changed from"), dateField("until", "Changed until"), prefix}
	return schema.Types{{Name: "list", Label: "Records by set and date", Root: &schema.Field{
		Kind: schema.Group, Members: func() []*schema.Field { return fields },
	}}}, nil
}

func dateField(name, label string) *schema.Field {
	return &schema.Field{
		Name: name, Label: label, Kind: schema.Text, Placeholder: "YYYY-MM-DD", Help: text.Capitalise(dateForms) + ". It counts in.",
		Decode: func(typed string) (*record.Node, error) {
			if _, err := parseBound(name, typed, 0); err != nil {
				return nil, errors.New("must be " + dateForms)
			}
			return record.NewString(typed), nil
		},
	}
}

func readForm(form *record.Node) (slice client.Slice, prefix string) {
	value := func(name string) string { return strings.TrimSpace(form.Member(name).Text()) }
	return client.Slice{Set: value("set"), From: value("from"), Until: value("until")}, value("prefix")
}
