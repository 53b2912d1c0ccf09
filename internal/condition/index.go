package condition

import (
	"kartotek/client"
	"kartotek/schema"
)

// IndexIn names the index that answers the condition, of those of a client.IndexSearcher; or is "".
func (c *Condition) IndexIn(indexes *schema.Type) string {
	if c.IsNegated || c.Test != Equal && c.Test != HasWords {
		return ""
	}
	if paths := indexes.PathsCalled(c.Name); len(paths) > 0 {
		return paths[0].String()
	}
	return ""
}

// Indexed parts the conditions that a repository's indexes answer from the others.
func Indexed(repository client.Repository, where []string) (indexed, others []string) {
	searcher, hasIndexes := repository.(client.IndexSearcher)
	if !hasIndexes {
		return nil, where
	}
	for _, written := range where {
		if c, err := Parse(written); err == nil && c.IndexIn(searcher.Indexes()) != "" {
			indexed = append(indexed, written)
		} else {
			others = append(others, written)
		}
	}
	return indexed, others
}
