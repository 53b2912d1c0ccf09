package cora

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
	"kartotek/internal/testing/standin/cora/solr"
)

const defaultRows = 100

func searchedTypes(search *data.Node) []string {
	var types []string
	for _, link := range search.All("recordTypeToSearchIn") {
		types = append(types, link.Target().ID)
	}
	return types
}

func (c *call) search() (reply, error) {
	parameters := c.request.URL.Query()
	if !parameters.Has("searchData") {
		return reply{}, refuse(http.StatusInternalServerError, `Cannot invoke "String.startsWith(String)" because "searchDataAsString" is null`)
	}
	asked, err := parseParameter(parameters.Get("searchData"))
	if err != nil {
		return reply{}, err
	}
	if err := c.signIn(); err != nil {
		return reply{}, err
	}
	search := c.state.get("search", c.key.ID)
	switch {
	case search == nil:
		return reply{}, noRecord(c.key.ID)
	case !c.maySearch(search):
		return reply{}, c.denied()
	}
	if err := invalid(c.state.pool.Validate(search.Target("metadataId").ID, asked)); err != nil {
		return reply{}, err
	}
	start, rows := numberOr(asked, "start", 1), numberOr(asked, "rows", defaultRows)
	hits, err := c.state.find(searchedTypes(search), asked.Child("include", "includePart"), c.options.Operator)
	if err == nil && (start < 1 || rows < 0) {
		err = data.Message("'start' and 'rows' parameters cannot be negative")
	}
	if err != nil {
		return reply{}, refuse(http.StatusInternalServerError, "Error searching for records: %v", err)
	}
	rest := hits[min(start-1, len(hits)):]
	return c.sendList(data.List{From: start, To: start - 1, Total: len(hits), Of: "mix"}, rest[:min(rows, len(rest))])
}

// Remove takes a record out of the storage and the index, unchecked.
func (s *Server) Remove(recordType, id string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	key := data.Key{Type: recordType, ID: id}
	s.state.remove(key)
	delete(s.state.index, key)
}

// MergeSegments puts the records that were indexed last ahead of all others, as Solr
// does when it merges its newest segment with its oldest. None of them changes.
func (s *Server) MergeSegments(records int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	all := selectFrom(s.state.index, func(*entry) bool { return true })
	newest := all[max(len(all)-records, 0):]
	for i, e := range newest {
		moved := *e
		moved.order = all[0].order - len(newest) + i
		s.state.index[e.Key] = &moved
	}
}

// find hands Solr the terms as they were typed, with nothing but the colon escaped. No sort is sent,
// so hits of equal score come in the order of indexing, and an update moves a record behind them.
func (s *State) find(types []string, terms *data.Node, operator solr.Operator) ([]*entry, error) {
	if terms == nil {
		return nil, data.Message("Group not found for childNameInData:includePart")
	}
	var parts []string
	for _, term := range terms.Children {
		field := indexField(s.follow(s.get("searchTerm", term.Name).Child("indexTerm")))
		if field == "" {
			return nil, noRecord(term.Name)
		}
		parts = append(parts, field+":("+strings.ReplaceAll(term.Value, ":", `\:`)+")")
	}
	text := strings.Join(parts, " AND ")
	query, err := operator.Parse(text)
	if errors.Is(err, solr.ErrUndefinedField) {
		return nil, nil
	}
	if err != nil {
		return nil, syntaxError(text, err)
	}
	scores := map[*entry]int{}
	hits := selectFrom(s.index, func(e *entry) bool {
		if slices.Contains(types, e.Type) {
			scores[e] = query(e.document)
		}
		return scores[e] > 0
	})
	slices.SortStableFunc(hits, func(a, b *entry) int { return cmp.Compare(scores[b], scores[a]) })
	return hits, nil
}

// syntaxError has the shape of Solr's two messages, but always blames the end of the query.
func syntaxError(query string, err error) error {
	detail := "Encountered \"<EOF>\" at line 1, column %d.\nWas expecting one of:\n    <NOT> ...\n    <TERM> ...\n    "
	if errors.Is(err, solr.ErrLexical) {
		detail = "Lexical error at line 1, column %d.  Encountered: <EOF> (in lexical state 3)"
	}
	return data.Messagef("org.apache.solr.search.SyntaxError: Cannot parse '%s': "+detail, query, len(query))
}
