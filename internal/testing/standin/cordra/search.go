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
	wanted, err := s.readPage(c)
	if err != nil {
		return failure(err)
	}
	kept, err := c.filter()
	if err != nil {
		return failure(err)
	}
	hits, err := s.find(c.params.Get("query"), c.caller)
	if err != nil {
		return failure(err)
	}
	slices.SortFunc(hits, readOrder(c.params.Get("sortFields")).compare)
	var results []*record.Node
	for _, found := range wanted.of(hits) {
		switch {
		case c.flag("ids"):
			results = append(results, record.NewString(found.id))
		case c.params.Has("full") && !c.flag("full"):
			results = append(results, kept.prune(found.content))
		default:
			results = append(results, kept.prune(found.full()))
		}
	}
	return ok(record.NewObject(
		integer("pageNum", wanted.number), integer("pageSize", wanted.size), integer("size", int64(len(hits))),
		record.NewArray(results...).Named("results"),
	).Indented())
}

func integer(name string, value int64) *record.Node {
	return record.MustParse(strconv.FormatInt(value, 10)).Named(name)
}

func (s *Server) find(queryText string, who caller) ([]hit, error) {
	if queryText == "*" {
		queryText = "*:*"
	}
	query, err := lucene.Parse(queryText)
	if errors.Is(err, lucene.ErrSyntax) {
		return nil, badRequest("Query parse failure")
	}
	if err != nil {
		return nil, err
	}
	var hits []hit
	held := s.rightsOf(who)
	for _, o := range s.objects {
		if score := query.Score(o.terms); score > 0 && o.id != designID && held.over(o) != mayNot {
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
		if result := strings.Compare(a.sortKey(field.name), b.sortKey(field.name)); result != 0 && field.descending {
			return -result
		} else if result != 0 {
			return result
		}
	}
	return cmp.Compare(a.metadata.ModifiedOn, b.metadata.ModifiedOn)
}

// sortKey tells a missing value from an empty one.
func (o *object) sortKey(field string) string {
	if key, isSet := o.sortKeys[field]; isSet {
		return "=" + key
	}
	return ""
}
