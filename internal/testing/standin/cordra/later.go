package cordra

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/lucene"
)

// What is in this file follows the specification of a late 2.x. No recording bears it out.

// serveSearch takes the parameters from the query, or from a JSON body.
func (s *Server) serveSearch(c *call) reply {
	if c.request.Method == http.MethodPost && !c.isForm() {
		body, err := parseContent(c.text())
		if err != nil {
			return failure(err)
		}
		for _, member := range body.Members() {
			if c.params.Set(member.Name(), member.Text()); member.IsContainer() {
				c.params.Set(member.Name(), member.Compact())
			}
		}
	}
	if !c.params.Has("query") && !c.params.Has("queryJson") {
		return message(http.StatusBadRequest, "Missing query")
	}
	return s.search(c)
}

// queries are all that a hit must match.
func (s *Server) queries(c *call) ([]string, error) {
	all := []string{c.params.Get("query")}
	if !s.options.Later {
		return all, nil
	}
	if c.params.Has("queryJson") {
		example, err := parseContent(c.params.Get("queryJson"))
		if err != nil {
			return nil, err
		}
		all = append([]string{"*:*"}, queriesLike("", example)...)
	}
	var filters []string
	if err := json.Unmarshal([]byte(cmp.Or(c.params.Get("filterQueries"), "[]")), &filters); err != nil {
		return nil, badRequest("Invalid filterQueries")
	}
	return append(all, filters...), nil
}

func queriesLike(field string, example *record.Node) (queries []string) {
	if !example.IsContainer() {
		return []string{phraseQuery(field, example.Text())}
	}
	for _, child := range example.Children() {
		step := record.Path{child.Name()}.Pointer()
		if example.Kind() == record.Array {
			step = "/_"
		}
		queries = append(queries, queriesLike(field+step, child)...)
	}
	return queries
}

func phraseQuery(field, value string) string {
	return strings.NewReplacer(":", `\:`, " ", `\ `, "-", `\-`, "~", `\~`).Replace(field) + `:"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(value) + `"`
}

// wholeValues starts the name of the field that holds another's values unsplit, as a facet needs them.
const wholeValues = "whole_"

// token spells a value so that no analysis splits or changes it.
func token(value string) string {
	var spelt strings.Builder
	for _, b := range []byte(value) {
		spelt.Write([]byte{'a' + b>>4, 'a' + b&15})
	}
	return "v" + spelt.String()[:min(spelt.Len(), 250)]
}

func (o *object) indexWhole(document lucene.Document) {
	for field, values := range o.values {
		for _, value := range values {
			document.AddVerbatim(wholeValues+field, token(value))
		}
	}
}

type bucket struct {
	Value       string `json:"value"`
	Count       int    `json:"count"`
	FilterQuery string `json:"filterQuery"`
}

type facet struct {
	Field   string   `json:"field"`
	Buckets []bucket `json:"buckets"`
}

// maxBuckets is that of a server which ignores the parameter of that name.
const maxBuckets = 10

func countFacets(asked string, hits []hit) (*record.Node, error) {
	var facets []facet
	if err := json.Unmarshal([]byte(asked), &facets); err != nil {
		return nil, badRequest("Invalid facets")
	}
	for i, f := range facets {
		counts := map[string]int{}
		for _, found := range hits {
			for _, value := range slices.Compact(slices.Sorted(slices.Values(found.values[f.Field]))) {
				counts[value]++
			}
		}
		facets[i].Buckets = []bucket{}
		for _, value := range slices.Sorted(maps.Keys(counts)) {
			facets[i].Buckets = append(facets[i].Buckets, bucket{value, counts[value], phraseQuery(wholeValues+f.Field, token(value))})
		}
		slices.SortStableFunc(facets[i].Buckets, func(a, b bucket) int { return b.Count - a.Count })
		facets[i].Buckets = facets[i].Buckets[:min(len(counts), maxBuckets)]
	}
	return record.MustParse(encode(facets)).Named("facets"), nil
}

func readJSONOrder(sortFields string) (fields order, isJSON bool) {
	var asked []struct {
		Name    string
		Reverse bool
	}
	if json.Unmarshal([]byte(sortFields), &asked) != nil {
		return nil, false
	}
	for _, field := range asked {
		fields = append(fields, sortField{field.Name, field.Reverse})
	}
	return fields, true
}

// batchUpload replaces an object whose id is taken. Unless told to keep the order, it goes backwards.
func (s *Server) batchUpload(c *call) reply {
	if c.request.Method != http.MethodPost {
		return errorPage(http.StatusMethodNotAllowed)
	}
	source := c.text()
	if c.params.Get("format") == "ndjson" {
		source = "[" + strings.ReplaceAll(strings.TrimSpace(source), "\n", ",") + "]"
	}
	body, err := parseContent(source)
	if err != nil {
		return failure(err)
	}
	entries := cmp.Or(body.Member("results"), body).Children()
	inTurn := slices.Backward(entries)
	if c.params.Get("parallel") == "false" {
		inTurn = slices.All(entries)
	}
	results, allWent := []string{}, true
	for position, entry := range inTurn {
		outcome := s.saveEntry(c, entry)
		results = append(results, `{"position":`+strconv.Itoa(position)+`,"responseCode":`+strconv.Itoa(outcome.status)+`,"response":`+cmp.Or(outcome.body, "{}")+"}")
		if allWent = allWent && outcome.status == http.StatusOK; !allWent && c.flag("failFast") {
			break
		}
	}
	return ok(`{"results":[` + strings.Join(results, ",") + `],"success":` + strconv.FormatBool(allWent) + "}")
}

func (s *Server) saveEntry(c *call, entry *record.Node) reply {
	edit, err := s.readEntry(entry, c.caller)
	if err != nil {
		return failure(err)
	}
	if held := s.rightsOf(c.caller); edit.old == nil && !held.mayCreate(edit.typeName) || edit.old != nil && held.over(edit.old) != mayWrite {
		return c.denied()
	}
	saved, err := s.save(edit)
	if err != nil {
		return failure(err)
	}
	return ok(s.full(saved).Compact())
}
