package cordra

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/facets"
	"kartotek/internal/record"
)

// withEmpty adds the last bucket, unless no record has a value.
func withEmpty(buckets []client.Bucket, path record.Path, count int) []client.Bucket {
	if count == 0 || len(buckets) == 0 {
		return buckets
	}
	return append(buckets, client.Bucket{Count: count, Filter: facets.Filter{Path: path}.String()})
}

func isEmptyAt(full *record.Node, path record.Path) bool {
	return len(facets.Values(client.Record{Content: full.Member("content")}, path)) == 0
}

// memberFilter names the part of a hit that holds a path.
func memberFilter(path record.Path) string {
	return "/content" + strings.TrimSuffix(path[:1].Pointer(), "/"+record.Every)
}

// countEmpty is for the server's own facets, which do not tell. The index takes "?" for no value,
// so the hits that have no words at the path are read. It is 0 if they are more than a page.
func (c *Client) countEmpty(ctx context.Context, query client.Query, path record.Path) (count int, err error) {
	n, err := c.narrowerFor(ctx, query)
	if err != nil {
		return 0, err
	}
	if len(n.plain) == len(n.searched) && !slices.ContainsFunc(path, isNumbered) {
		query.Filters = append(slices.Clone(query.Filters), everything+" "+lacksWords(path))
	}
	parameters, _, err := c.selection(ctx, query)
	if err != nil {
		return 0, err
	}
	parameters.Set("filter", textArray([]string{"/type", memberFilter(path)}).Compact())
	page, err := c.page(ctx, parameters, firstPage(countedPageSize))
	if err != nil || page.hasNext || page.isCut {
		return 0, err
	}
	for _, result := range page.results {
		if isEmptyAt(result, path) {
			count++
		}
	}
	return count, nil
}
