package session

import (
	"slices"

	"kartotek/client"
	"kartotek/internal/condition"
	"kartotek/schema"
)

// WithIndexes gives all that a condition may name: the fields of some types, and the repository's indexes.
func (s *Session) WithIndexes(searched schema.Types) schema.Types {
	if searcher, hasIndexes := s.Repository.(client.IndexSearcher); hasIndexes {
		return slices.Concat(schema.Types{searcher.Indexes()}, searched)
	}
	return searched
}

// NeedsServer reports whether a query asks for what an offline copy does not have.
func (s *Session) NeedsServer(query client.Query) bool {
	indexed, _ := condition.Indexed(s.Repository, query.Where)
	return len(indexed) > 0 || query.NeedsServer()
}

// checkNotIndex refuses what would have to be tested here, on an index that is no field.
func (s *Session) checkNotIndex(c *condition.Condition, searched schema.Types) error {
	if slices.ContainsFunc(searched, c.IsDefinedIn) || !slices.ContainsFunc(s.WithIndexes(nil), c.IsDefinedIn) {
		return nil
	}
	return client.Errorf(client.ErrQuery, "the index %s can only be searched for a value; write %[1]s=VALUE", c.Name)
}
