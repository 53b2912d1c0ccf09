package cordra

import (
	"context"
	"net/url"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/forgiving"
)

// searchWidened finds the records that have the words with other accents or punctuation.
func (c *Client) searchWidened(ctx context.Context, query client.Query) ([]client.Record, error) {
	// Without sortFields, every version ranks by score.
	page, err := c.page(ctx, url.Values{"query": {widenedQuery(query)}}, firstPage(forgiving.Window))
	var hits []client.Record
	for _, hit := range c.hitsIn(ctx, page.results) {
		if forgiving.Related(query.Text, hit.Content) {
			hits = append(hits, hit)
		}
	}
	return hits, err
}

func widenedQuery(query client.Query) string {
	var clauses []string
	for _, patterns := range forgiving.Patterns(query.Text) {
		clauses = append(clauses, "+("+strings.Join(patterns, " ")+")")
	}
	query.Text, query.Raw = strings.Join(clauses, " "), true
	lucene, _ := luceneQuery(query)
	return lucene
}
