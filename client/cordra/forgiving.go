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
	words, err := c.wordRule(ctx)
	if err != nil {
		return nil, err
	}
	// Without sortFields, every version ranks by score.
	page, err := c.page(ctx, url.Values{"query": {words.widenedQuery(query)}}, firstPage(forgiving.Window))
	var hits []client.Record
	for _, hit := range c.hitsIn(ctx, page.results) {
		if forgiving.Related(query.Text, hit.Content) {
			hits = append(hits, hit)
		}
	}
	return hits, err
}

func (w wordRule) widenedQuery(query client.Query) string {
	var clauses []string
	words := forgiving.Words(query.Text)
	for i, patterns := range forgiving.Patterns(query.Text) {
		if w == legacyWords {
			patterns = append(patterns, inPieces(words[i])...)
		}
		clauses = append(clauses, "+("+strings.Join(patterns, " ")+")")
	}
	query.Text, query.Raw = strings.Join(clauses, " "), true
	lucene, _ := luceneQuery(query)
	return lucene
}

// inPieces lists the ways in which 1.0.7 may hold a word that it has split at an apostrophe or an accent.
// Each asks for the first two pieces, of which the second may run to the end.
func inPieces(word []rune) (ways []string) {
	for cut := 1; cut < len(word); cut++ {
		rest := word[cut:]
		seconds := []string{string(rest) + "*"}
		if patterns := forgiving.Patterns(string(rest)); len(rest) > 2 && len(patterns) > 0 {
			seconds = append(seconds, patterns[0][0]) // it may have composed accents of its own
		}
		for end := 1; end < len(rest); end++ {
			seconds = append(seconds, quote(string(rest[:end])))
		}
		ways = append(ways, "(+"+quote(string(word[:cut]))+" +("+strings.Join(seconds, " ")+"))")
	}
	return ways
}
