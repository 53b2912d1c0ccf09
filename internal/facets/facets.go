// Package facets counts and filters records by their values, for repositories that do not do so themselves.
package facets

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// MaxBuckets is how many of a field's values are given.
const MaxBuckets = 100

// Values lists what a record has at a path, each value once. An empty path is its type.
func Values(r client.Record, path record.Path) []string {
	if len(path) == 0 {
		return []string{r.Type}
	}
	var values []string
	for _, node := range r.Content.Find(path) {
		values = appendValues(values, node)
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func appendValues(values []string, node *record.Node) []string {
	switch linked := node.Member("linkedRecordId"); {
	case node.Kind() == record.Group && linked != nil:
		return append(values, node.Member("linkedRecordType").Text()+"/"+linked.Text())
	case node.IsContainer():
		for _, child := range node.Children() {
			values = appendValues(values, child)
		}
	case node.Kind() != record.Null && node.Text() != "":
		return append(values, node.Text())
	}
	return values
}

// Filter asks for the records that have exactly a value at a path, or with no Value for those that have none.
type Filter struct {
	Path  record.Path
	Value string
}

// String is PATH=VALUE. A path that could be misread is in quotes.
func (f Filter) String() string {
	path := f.Path.String()
	if read, _, _ := record.CutAfterPath(path+"=", "="); read != path || strings.HasPrefix(path, `"`) {
		path = strconv.Quote(path)
	}
	return path + "=" + f.Value
}

// Filters must all hold.
type Filters []Filter

// ParseFilters reads what Filter.String wrote.
func ParseFilters(written []string) (Filters, error) {
	filters := make(Filters, len(written))
	for i, each := range written {
		path, operator, value := record.CutAfterPath(each, "=")
		if quoted, err := strconv.QuotedPrefix(each); err == nil && strings.HasPrefix(each, `"`) && strings.HasPrefix(each[len(quoted):], "=") {
			path, _ = strconv.Unquote(quoted) // it has just been checked
			operator, value = "=", each[len(quoted)+1:]
		}
		if operator == "" {
			return nil, client.Errorf(client.ErrQuery, "%q is not a filter; write PATH=VALUE", text.Shorten(each, 100))
		}
		filters[i] = Filter{record.ParsePath(path), value}
	}
	return filters, nil
}

// Admit reports whether a record passes every filter.
func (filters Filters) Admit(r client.Record) bool {
	return !slices.ContainsFunc(filters, func(f Filter) bool { return !slices.Contains(valuesOrEmpty(r, f.Path), f.Value) })
}

func valuesOrEmpty(r client.Record, path record.Path) []string {
	if values := Values(r, path); len(values) > 0 {
		return values
	}
	return []string{""}
}

// AsksForEmpty reports whether a filter is PATH= and no more, which is in no server's syntax.
func AsksForEmpty(written string) bool {
	filters, err := ParseFilters([]string{written})
	return err == nil && filters[0].Value == ""
}

// Tally is the number of records that have each value at a path.
type Tally struct {
	Path   record.Path
	Counts map[string]int
}

// Tallies count several paths at once.
type Tallies []Tally

// NewTallies starts on some paths.
func NewTallies(paths []record.Path) Tallies {
	tallies := make(Tallies, len(paths))
	for i, path := range paths {
		tallies[i] = Tally{path, map[string]int{}}
	}
	return tallies
}

// Add counts a record.
func (tallies Tallies) Add(r client.Record) {
	for _, tally := range tallies {
		for _, value := range valuesOrEmpty(r, tally.Path) {
			tally.Counts[strings.Clone(value)]++ // lest the key hold on to the whole record
		}
	}
}

// Facets gives the commonest values. counted is as in client.Facet.
func (tallies Tallies) Facets(counted int) []client.Facet {
	all := make([]client.Facet, len(tallies))
	for i, tally := range tallies {
		buckets := make([]client.Bucket, 0, len(tally.Counts))
		for value, count := range tally.Counts {
			if value != "" {
				buckets = append(buckets, client.Bucket{Value: value, Count: count})
			}
		}
		slices.SortFunc(buckets, func(a, b client.Bucket) int { return cmp.Or(b.Count-a.Count, strings.Compare(a.Value, b.Value)) })
		buckets = slices.Clone(buckets[:min(len(buckets), MaxBuckets)])
		if empty := tally.Counts[""]; empty > 0 && len(buckets) > 0 {
			buckets = append(buckets, client.Bucket{Count: empty})
		}
		for j := range buckets {
			buckets[j].Filter = Filter{tally.Path, buckets[j].Value}.String()
		}
		all[i] = client.Facet{Path: tally.Path, Buckets: buckets, Counted: counted}
	}
	return all
}
