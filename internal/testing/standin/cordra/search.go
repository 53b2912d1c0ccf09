package cordra

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/lucene"
)

type hit struct {
	*object
	score int
}

func (s *Server) search(c *call) reply {
	if s.options.GuestsRefusal != 0 && c.caller.isAnonymous() {
		return reply{status: s.options.GuestsRefusal}
	}
	clear(s.unindexedTypes)
	wanted, err := s.readPage(c)
	if err != nil {
		return failure(err)
	}
	kept, err := c.filter()
	if err != nil {
		return failure(err)
	}
	hits, err := s.sortedHits(c)
	if err != nil {
		return failure(err)
	}
	if s.isPastWindow(wanted) {
		return failure(errUnexpected)
	}
	var results []*record.Node
	for _, found := range wanted.of(hits) {
		switch shown, err := s.resolve(found.object); {
		case err != nil: // hidden by a hook, but counted
		case c.flag("ids"):
			results = append(results, record.NewString(shown.id))
		case c.params.Has("full") && !c.flag("full"):
			results = append(results, kept.prune(shown.content))
		default:
			results = append(results, kept.prune(s.full(shown)))
		}
	}
	members := []*record.Node{integer("pageNum", wanted.number), integer("pageSize", wanted.size), integer("size", int64(len(hits)))}
	if s.options.Later && c.params.Has("facets") {
		facets, err := countFacets(c.params.Get("facets"), hits)
		if err != nil {
			return failure(err)
		}
		members = append(members, facets)
	}
	return ok(record.NewObject(append(members, record.NewArray(results...).Named("results"))...).Indented())
}

// searchKey is all that the hits of a search, and their order, depend on besides the objects.
type searchKey struct{ queries, order, userID string }

const maxKeptSearches = 8

// sortedHits are kept until the next write, so that a page costs no more in a large repository.
func (s *Server) sortedHits(c *call) ([]hit, error) {
	queries, err := s.queries(c)
	if err != nil {
		return nil, err
	}
	key := searchKey{encode(queries), c.params.Get("sortFields"), c.caller.userID}
	if hits, isKept := s.searches[key]; isKept {
		return hits, nil
	}
	hits, err := s.find(queries, c.caller)
	if err != nil {
		return nil, err
	}
	fields, isJSON := readJSONOrder(key.order)
	if !isJSON || !s.options.Later {
		fields = readOrder(key.order)
	}
	compare, err := s.comparison(fields)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(hits, compare)
	if len(s.searches) == maxKeptSearches {
		clear(s.searches)
	}
	s.searches[key] = hits
	return hits, nil
}

func integer(name string, value int64) *record.Node {
	return record.MustParse(strconv.FormatInt(value, 10)).Named(name)
}

// find ranks by the first query alone.
func (s *Server) find(texts []string, who caller) ([]hit, error) {
	parse := lucene.Parse
	if s.options.Elasticsearch {
		parse = lucene.ParseElasticsearch
	} else if s.options.Legacy {
		parse = lucene.ParseLegacy
	}
	queries := make([]lucene.Query, len(texts))
	for i, queryText := range texts {
		if queryText == "*" {
			queryText = "*:*"
		}
		var err error
		if queries[i], err = parse(queryText); errors.Is(err, lucene.ErrSyntax) {
			return nil, badRequest("Query parse failure")
		} else if err != nil {
			return nil, err
		}
	}
	var hits []hit
	held := s.rightsOf(who)
	for _, o := range s.objects {
		misses := func(filter lucene.Query) bool { return filter.Score(o.terms) == 0 }
		if score := queries[0].Score(o.terms); score > 0 && o.id != designID && !o.isVersion() && !slices.ContainsFunc(queries[1:], misses) && held.over(o) != mayNot {
			hits = append(hits, hit{o, score})
		}
	}
	return hits, nil
}

type page struct {
	number, size int64
	isAll        bool
}

func (s *Server) readPage(c *call) (wanted page, err error) {
	allSize := int64(-1)
	if s.options.Legacy {
		allSize = 0
	}
	if wanted.number, err = c.integer("pageNum", 0); err != nil {
		return page{}, err
	}
	wanted.size, err = c.integer("pageSize", allSize)
	wanted.isAll = wanted.size <= allSize
	return wanted, err
}

func (c *call) integer(name string, otherwise int64) (int64, error) {
	if !c.params.Has(name) {
		return otherwise, nil
	}
	value, err := strconv.ParseInt(c.params.Get(name), 10, 32)
	if err != nil {
		return 0, badRequest(`For input string: "%s"`, c.params.Get(name))
	}
	return value, nil
}

func (p page) of(hits []hit) []hit {
	if p.isAll {
		return hits
	}
	start := min(max(p.number, 0)*p.size, int64(len(hits)))
	return hits[start:min(start+p.size, int64(len(hits)))]
}

type sortField struct {
	name       string
	descending bool
}

// order sorts as text, a missing value first. Without fields it sorts by relevance.
type order []sortField

func readOrder(sortFields string) order {
	var fields order
	for field := range strings.SplitSeq(sortFields, ",") {
		if words := strings.Fields(field); len(words) > 0 {
			fields = append(fields, sortField{words[0], len(words) > 1 && strings.EqualFold(words[1], "DESC")})
		}
	}
	return fields
}

// compare leaves ties in the order of writing, so an edit moves an object behind its equals.
func (fields order) compare(a, b hit) int {
	if len(fields) == 0 && a.score != b.score {
		return b.score - a.score
	}
	for _, field := range fields {
		if result := compareKeys(a, b, field.name); result != 0 && field.descending {
			return -result
		} else if result != 0 {
			return result
		}
	}
	return cmp.Compare(a.metadata.ModifiedOn, b.metadata.ModifiedOn)
}

// compareKeys tells a missing value from an empty one.
func compareKeys(a, b hit, field string) int {
	if field == "score" {
		return a.score - b.score
	}
	x, hasX := a.sortKeys[field]
	y, hasY := b.sortKeys[field]
	switch {
	case hasX == hasY:
		return strings.Compare(x, y)
	case hasX:
		return 1
	}
	return -1
}
