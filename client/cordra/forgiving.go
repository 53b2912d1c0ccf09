package cordra

import (
	"context"
	"net/url"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/forgiving"
)

// searchWidened finds the records that have the words with other accents or punctuation.
func (c *Client) searchWidened(ctx context.Context, query client.Query) ([]client.Record, error) {
	// Without sortFields, every version ranks by score.
	results, _, err := c.search(ctx, url.Values{
		"query": {widenedQuery(query)}, "pageNum": {"0"}, "pageSize": {strconv.Itoa(forgiving.Window)},
	})
	var hits []client.Record
	for _, hit := range c.hitsIn(ctx, results) {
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
