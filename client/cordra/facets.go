package cordra

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Limits on facets. Counting stops where Elasticsearch stops paging.
const (
	maxBuckets      = 100
	maxCounted      = 10_000
	countedPageSize = 1000
	maxValueBytes   = 500
	maxExclusions   = 20
	// fewestCut is where a server that ignores maxBuckets may stop.
	fewestCut = 10
)

// Facets implements client.Faceter. The query's Sort, Limit and After do not count.
func (c *Client) Facets(ctx context.Context, query client.Query, paths []record.Path) ([]client.Facet, error) {
	found, err := c.findFeatures(ctx)
	if err != nil || len(paths) == 0 {
		return nil, err
	}
	if !query.Raw {
		query.Text = c.ResolveID(strings.TrimSpace(query.Text))
	}
	parameters, _, err := c.selection(ctx, query)
	if err != nil {
		return nil, err
	}
	types, err := c.Types(ctx)
	if err != nil {
		return nil, err
	}
	var facets []client.Facet
	if indexed := intoLists(types, query, paths); found.facets {
		facets, err = c.askForFacets(ctx, query, parameters, indexed)
	} else {
		facets, err = c.countFacets(ctx, parameters, indexed)
	}
	for i := range facets {
		facets[i].Path = paths[i]
	}
	return facets, err
}

// intoLists has the path of a list stand for its repeats, which are what is indexed.
func intoLists(types schema.Types, query client.Query, paths []record.Path) []record.Path {
	paths = slices.Clone(paths)
	for i, path := range paths {
		for _, indexed := range indexedPaths(types, query, path) {
			if len(indexed) > len(paths[i]) {
				paths[i] = indexed
			}
		}
	}
	return paths
}

func facetField(path record.Path) string {
	if field, _ := indexField(path); field != "" {
		return field
	}
	return "type"
}

func (c *Client) askForFacets(ctx context.Context, query client.Query, parameters url.Values, paths []record.Path) ([]client.Facet, error) {
	limit, _ := record.NewNumber(strconv.Itoa(maxBuckets))
	asked := make([]*record.Node, len(paths))
	for i, path := range paths {
		asked[i] = record.NewObject(member("field", facetField(path)), limit.Named("maxBuckets"))
	}
	parameters.Set("facets", record.NewArray(asked...).Compact())
	// A size of 0 can be set to mean everything.
	parameters.Set("pageSize", "1")
	parameters.Set("ids", "true")
	body, err := c.searchBody(ctx, parameters)
	if err != nil {
		return nil, err
	}
	byField := map[string]*record.Node{}
	for _, facet := range body.Member("facets").Children() {
		byField[facet.Member("field").Text()] = facet.Member("buckets")
	}
	facets := make([]client.Facet, len(paths))
	for i, path := range paths {
		var buckets []client.Bucket
		counted := 0
		for _, bucket := range byField[facetField(path)].Children() {
			count, _ := strconv.Atoi(bucket.Member("count").Text())
			buckets = append(buckets, client.Bucket{Value: bucket.Member("value").Text(), Count: count, Filter: bucket.Member("filterQuery").Text()})
			counted += count
		}
		// The reply does not tell, unless every hit has one value and is counted.
		isWhole := len(buckets) < fewestCut || counted == totalIn(body) && !slices.Contains(path, record.Every) && len(buckets) <= maxBuckets
		hasBlank := slices.ContainsFunc(buckets, isBlank)
		buckets = commonest(slices.DeleteFunc(buckets, isBlank))
		if len(path) > 0 && len(buckets) > 0 && (hasBlank || counted != totalIn(body) || slices.Contains(path, record.Every)) {
			empty, err := c.countEmpty(ctx, query, path)
			if err != nil {
				return nil, err
			}
			buckets = withEmpty(buckets, path, empty)
		}
		facets[i] = client.Facet{Path: path, Buckets: buckets, MayBeCut: !isWhole}
	}
	return facets, nil
}

func isBlank(bucket client.Bucket) bool { return bucket.Value == "" }

func commonest(buckets []client.Bucket) []client.Bucket {
	slices.SortFunc(buckets, func(a, b client.Bucket) int { return cmp.Or(b.Count-a.Count, strings.Compare(a.Value, b.Value)) })
	return buckets[:min(len(buckets), maxBuckets)]
}

// countFacets reads the hits, but only the members that it needs where the server can leave out the rest.
func (c *Client) countFacets(ctx context.Context, parameters url.Values, paths []record.Path) ([]client.Facet, error) {
	needed, tallies := []string{"/type"}, make([]*tally, len(paths))
	for i, path := range paths {
		tallies[i] = &tally{path: path, counts: map[string]int{}}
		if len(path) > 0 {
			needed = append(needed, memberFilter(path))
		}
	}
	parameters.Set("filter", textArray(needed).Compact())
	order, err := c.sortFields(ctx, client.Query{Sort: client.Sort{By: client.ByID}}, false)
	if err != nil {
		return nil, err
	}
	parameters.Set("sortFields", order)
	counted, hasMore := 0, true
	for at := firstPage(countedPageSize); at.offset < maxCounted; {
		page, err := c.page(ctx, parameters, at)
		if err != nil {
			return nil, err
		}
		for _, result := range page.results {
			for _, t := range tallies {
				t.add(result)
			}
		}
		counted, hasMore = counted+len(page.results), page.hasNext || page.isCut
		client.Report(ctx, client.Progress{Doing: "Counting", Done: int64(counted), Total: int64(min(max(page.total, 0), maxCounted)), Unit: "records"})
		if !page.hasNext {
			break
		}
		at = page.next
	}
	facets := make([]client.Facet, len(paths))
	for i, t := range tallies {
		facets[i] = t.facet()
		if hasMore {
			facets[i].Counted = counted
		}
	}
	return facets, nil
}

// tally counts the records that have each value at a path.
type tally struct {
	path   record.Path
	counts map[string]int
	empty  int
}

// add leaves out the values that no query could find.
func (t *tally) add(full *record.Node) {
	nodes := []*record.Node{full.Member("type")}
	if len(t.path) > 0 {
		nodes = full.Member("content").Find(t.path)
		if isEmptyAt(full, t.path) {
			t.empty++
		}
	}
	var values []string
	for _, node := range nodes {
		if value := node.Text(); !node.IsContainer() && node.Kind() != record.Null && len(value) <= maxValueBytes && strings.ContainsFunc(value, isWordRune) {
			values = append(values, value)
		}
	}
	slices.Sort(values)
	for _, value := range slices.Compact(values) {
		t.counts[value]++
	}
}

func (t *tally) facet() client.Facet {
	var buckets []client.Bucket
	for value, count := range t.counts {
		buckets = append(buckets, client.Bucket{Value: value, Count: count})
	}
	buckets = commonest(buckets)
	words := map[string]string{}
	if len(t.path) > 0 && !slices.Contains(t.path, record.Every) {
		for value := range t.counts {
			words[value] = " " + strings.Join(strings.FieldsFunc(strings.ToLower(value), isPunctuation), " ") + " "
		}
	}
	for i := range buckets {
		buckets[i].Filter = t.filter(buckets[i].Value, words)
	}
	return client.Facet{Path: t.path, Buckets: withEmpty(buckets, t.path, t.empty), MayBeCut: len(buckets) < len(t.counts)}
}

// filter is a phrase, since the index holds words and not values. Where a record has but one
// value, the longer ones that hold the phrase can be shut out; words has those of each.
func (t *tally) filter(value string, words map[string]string) string {
	field := "type:"
	if len(t.path) > 0 {
		field = queryField(t.path) + ":"
	}
	var longer []string
	for other, its := range words {
		if own := words[value]; its != own && strings.Contains(its, own) {
			longer = append(longer, other)
		}
	}
	if len(longer) == 0 {
		return field + quote(value)
	}
	slices.SortFunc(longer, func(a, b string) int { return cmp.Or(t.counts[b]-t.counts[a], strings.Compare(a, b)) })
	return "+" + field + quote(value) + " " + terms("-"+field, longer[:min(len(longer), maxExclusions)])
}
