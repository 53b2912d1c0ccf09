package session

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/internal/facets"
	"kartotek/internal/record"
	"kartotek/schema"
)

// SearchedTypes are those that a query may find records of.
func SearchedTypes(types schema.Types, query client.Query) schema.Types {
	return slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool {
		isNamed := func(name string) bool {
			return strings.EqualFold(name, t.Name) || strings.EqualFold(name, t.LinkName())
		}
		return !slices.ContainsFunc(query.Types, isNamed) && (len(query.Types) > 0 || t.System)
	})
}

// CheckConditions refuses a filter or a condition that cannot be meant, which would otherwise find nothing or everything.
// It gives the query to run.
func (s *Session) CheckConditions(ctx context.Context, types schema.Types, query client.Query) (client.Query, error) {
	searched := SearchedTypes(types, query)
	query, err := s.checkFilters(ctx, searched, query)
	if err != nil {
		return query, err
	}
	_, others := condition.Indexed(s.Repository, query.Where)
	where, err := condition.ParseAll(others)
	if err != nil {
		return query, err
	}
	having := searched
	for _, c := range where {
		if err := s.checkNotIndex(c, searched); err != nil {
			return query, err
		}
		// A record may have a member that its type lacks, or a code that is no longer listed.
		if doubt := c.Unknown(searched); doubt != nil && !strings.HasPrefix(c.Name, "/") && !s.findsAny(ctx, query, condition.OnLine(c.Name, "!=", "")) {
			return query, client.Errorf(client.ErrQuery, "%w", doubt)
		}
		if doubt := c.Misfit(searched); doubt != nil && (c.Test != condition.Equal || !s.findsAny(ctx, query, condition.OnLine(c.Name, "==", "")+c.Value)) {
			return query, client.Errorf(client.ErrQuery, "%w", doubt)
		}
		// A person is not among the records that lack an ISBN.
		if c.IsNegated && slices.ContainsFunc(having, c.IsDefinedIn) {
			having = slices.DeleteFunc(slices.Clone(having), func(t *schema.Type) bool { return !c.IsDefinedIn(t) })
		}
	}
	// A provider's types are formats of the same records.
	if len(query.Types) == 0 && len(having) < len(searched) && s.HarvestFormat == "" {
		query.Types = having.Names()
	}
	return query, nil
}

// checkFilters leaves alone those in a server's own syntax, and makes conditions of those that are no exact value.
func (s *Session) checkFilters(ctx context.Context, searched schema.Types, query client.Query) (client.Query, error) {
	written := query.Filters
	query.Filters, query.Where = nil, slices.Clone(query.Where)
	for _, filter := range written {
		c, err := condition.Parse(filter)
		if err != nil || c.Test == condition.Filled && !c.IsNegated && c.Operator == "" || s.isServersOwn(ctx, c.Name) {
			query.Filters = append(query.Filters, filter)
			continue
		}
		if s.NeedsServer(client.Query{Where: []string{filter}}) || !isExact(c, searched) {
			query.Where = append(query.Where, filter)
			continue
		}
		query.Filters = append(query.Filters, filter)
		if doubt := cmp.Or(c.Unknown(searched), c.Misfit(searched)); doubt != nil && !s.findsByFilter(ctx, query, c) {
			return query, client.Errorf(client.ErrQuery, "%w", doubt)
		}
	}
	return query, nil
}

// isServersOwn reports whether what looks like a field's name is the start of a query such as /year:[1 TO 2].
func (s *Session) isServersOwn(ctx context.Context, name string) bool {
	_, takesFilters := s.Repository.(client.Faceter)
	facts, _ := s.Repository.Describe(ctx) // the search tells of a failure
	return takesFilters && facts.QuerySyntax != "" && strings.ContainsAny(name, ": (\"")
}

// isExact reports whether a filter has a path and a stored value, as a facet gives them.
func isExact(c *condition.Condition, searched schema.Types) bool {
	if !strings.HasPrefix(c.Operator, "=") || c.IsRange() || c.IsNegated != (c.Test == condition.Filled) || condition.StampNamed(c.Name) != "" {
		return false
	}
	path := record.ParsePath(c.Name)
	return !slices.ContainsFunc(searched, func(t *schema.Type) bool {
		if t.Defines(path) != nil {
			return c.IsDefinedIn(t) && !slices.ContainsFunc(searched, func(other *schema.Type) bool { return other.Defines(path) == nil })
		}
		if skipsRepeat(t, path) {
			return true
		}
		field := t.FieldAt(path)
		if c.Test == condition.Filled || field.Kind != schema.Choice && field.Kind != schema.Boolean {
			return false
		}
		stored, err := field.Parse(c.Value)
		return err == nil && !stored.IsContainer() && stored.Text() != c.Value
	})
}

// skipsRepeat reports whether a path goes through a JSON list without a * or a number, as only a condition's may.
func skipsRepeat(t *schema.Type, path record.Path) bool {
	root := t.Bind(nil)
	for i := 1; i < len(path) && !t.Root.Element; i++ {
		slots, _ := root.Find(path[:i].FirstRepeats())
		_, isIndex := record.ParseIndex(path[i])
		if len(slots) > 0 && slots[0].Field.Kind == schema.List && !isIndex && path[i] != record.Every {
			return true
		}
	}
	return false
}

// findsAny looks no further than a first page, so that a slip does not cost the reading of a whole server.
func (s *Session) findsAny(ctx context.Context, query client.Query, where string) bool {
	page, err := s.Search(ctx, client.Query{Types: query.Types, Slice: query.Slice, Where: []string{where}, Limit: 1})
	return err != nil && !errors.Is(err, client.ErrNeedsTerms) || len(page.Hits) > 0 // the search tells of a failure
}

func (s *Session) findsByFilter(ctx context.Context, query client.Query, c *condition.Condition) bool {
	if facets.AsksForEmpty(c.Written) {
		return s.findsAny(ctx, query, condition.OnLine(c.Name, "!=", ""))
	}
	probe := client.Query{Types: query.Types, Slice: query.Slice, Filters: []string{c.Written}, Limit: 1}
	for {
		page, err := s.Search(ctx, probe)
		if err != nil || len(page.Hits) > 0 || page.Next == "" {
			return err != nil || len(page.Hits) > 0
		}
		probe.After = page.Next
	}
}
