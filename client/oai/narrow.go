package oai

import (
	"context"

	"kartotek/client"
	"kartotek/internal/condition"
)

var _ client.Narrower = (*Provider)(nil)

// Narrow implements client.Narrower. The conditions stay in the query and do not
// become its Slice, since the list must do without them if the provider refuses dates.
func (*Provider) Narrow(_ context.Context, query client.Query, where []string) (client.Query, error) {
	query.Where = where
	_, err := condition.ParseAll(where)
	return query, err
}

// within is the part of a span in which conditions on _modified can hold. It has a day to spare, for a provider that ignores time zones.
func (s span) within(where []string) span {
	all, _ := condition.ParseAll(where) // Narrow has read them
	for _, c := range all {
		if condition.StampNamed(c.Name) != "_modified" || c.IsNegated {
			continue
		}
		from, until := c.Span()
		if first := from.Add(-day); !from.IsZero() && (!s.from.isSet || first.After(s.from.at)) {
			s.from = bound{at: first, isSet: true}
		}
		if !until.IsZero() && (!s.until.isSet || until.Add(day).Before(s.until.at)) {
			s.until = bound{at: until.Add(day), isSet: true}
		}
	}
	return s
}
