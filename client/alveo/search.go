package alveo

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/text"
)

// The limits on plain words, which travel in a URL.
const maxWords, maxWordLength = 20, 100

func wordsOf(typed string) []string {
	words := strings.FieldsFunc(strings.ToLower(typed), func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) })
	words = words[:min(len(words), maxWords)]
	for i, word := range words {
		letters := []rune(word)
		words[i] = string(letters[:min(len(letters), maxWordLength)])
	}
	return words
}

// luceneOf is "" for a query that finds everything.
func luceneOf(query client.Query) string {
	var clauses []string
	if !query.Raw {
		clauses = wordsOf(query.Text)
		if len(clauses) > 0 {
			// A wildcard is not stemmed, so it may miss the whole word.
			last := &clauses[len(clauses)-1]
			*last = "(" + *last + " OR " + *last + "*)"
		}
	} else if raw := strings.TrimSpace(query.Text); raw != "" && len(query.Filters) == 0 {
		return raw
	} else if raw != "" {
		clauses = []string{"(" + raw + ")"}
	}
	for _, filter := range query.Filters {
		clauses = append(clauses, "("+filter+")")
	}
	return strings.Join(clauses, " AND ")
}

func inCollection(name string) string {
	if !newName().MatchString(name) {
		name = `"` + literalEscapes.Replace(name) + `"`
	}
	return "collection_name:" + name
}

// byPlace orders ids by collection first, so that items can be listed one collection at a time.
func byPlace(a, b string) int {
	collectionOfA, restOfA, _ := strings.Cut(a, "/")
	collectionOfB, restOfB, _ := strings.Cut(b, "/")
	if order := strings.Compare(collectionOfA, collectionOfB); order != 0 {
		return order
	}
	return strings.Compare(restOfA, restOfB)
}

// findItems gets every hit in one reply. A later page may use that of the page before.
func (c *Client) findItems(ctx context.Context, lucene string, isLaterPage bool) ([]string, error) {
	c.mutex.Lock()
	last := c.hits
	c.mutex.Unlock()
	if isLaterPage && last.query == lucene {
		return last.ids, nil
	}
	var reply struct{ Items []string }
	err := c.read(ctx, "the search", transport.Request{Path: "catalog/search", Query: url.Values{"metadata": {lucene}}, Limit: listLimit}, &reply)
	if refusedWith(err, http.StatusBadRequest) != nil {
		return nil, client.Errorf(client.ErrQuery, `Alveo cannot read that query; write it as in collection_name:cooee AND full_text:"Port Jackson", with no prefix on a field`)
	} else if err != nil {
		return nil, err
	}
	ids := slices.DeleteFunc(idsIn(reply.Items), func(id string) bool { return strings.Count(id, "/") != 1 })
	slices.SortFunc(ids, byPlace)
	ids = slices.Compact(ids)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.hits.query, c.hits.ids = lucene, ids
	return ids, nil
}

// forgetHits keeps a later page from using what was found before its search began.
func (c *Client) forgetHits() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.hits.query, c.hits.ids = "", nil
}

// Referrers implements client.ReferrerLister: a collection has its items, and an item its documents.
func (c *Client) Referrers(ctx context.Context, id string) (ids []string, err error) {
	p, err := placeOf(id)
	switch {
	case err != nil || p.typeName() == DocumentType:
		return nil, err
	case p.typeName() == CollectionType:
		ids, err = c.findItems(ctx, inCollection(id), false)
		return slices.Clone(ids), err
	}
	documents, err := c.documentsOf(ctx, p)
	for _, document := range documents {
		ids = append(ids, document.ID)
	}
	return ids, err
}

// search gathers one page, and one hit more to show that there is a next. A page ends at an id, and so
// the next is right whatever has been added or deleted meanwhile.
type search struct {
	*Client
	query client.Query
	after place
	hits  []client.Record
	// passed counts the hits of earlier pages, and left those of later ones. isCounted is set while both are whole.
	passed, left int
	isCounted    bool
	byTitle      bool
}

func (s *search) isFull() bool { return len(s.hits) > s.query.Limit }

func (s *search) wants(typeName string) bool {
	isNamed := slices.Contains(s.query.Types, typeName) || len(s.query.Types) == 0 && typeName != DocumentType
	return isNamed && !slices.Contains(s.query.Excluded, typeName)
}

// Search implements client.Repository. Collections come first, and match by name or title; then items, which are Partial.
// Documents come only when they are asked for, as those of the items that match.
func (c *Client) Search(ctx context.Context, query client.Query) (client.Page, error) {
	query.Limit = max(query.Limit, 1)
	// A title costs a request for each collection, so they are read only if collections are asked for or nothing else matches.
	byTitle := slices.Contains(query.Types, CollectionType)
	page, err := c.searchPage(ctx, query, byTitle)
	if err == nil && page.Total == 0 && len(query.Types) == 0 && !query.Raw && len(query.Filters) == 0 {
		query.Types = []string{CollectionType}
		return c.searchPage(ctx, query, true)
	}
	return page, err
}

func (c *Client) searchPage(ctx context.Context, query client.Query, byTitle bool) (client.Page, error) {
	s := &search{Client: c, query: query, isCounted: true, byTitle: byTitle}
	s.after, _ = placeOf(query.After) // the first page is after nothing
	if query.After == "" {
		c.forgetHits()
	}
	if err := s.addCollections(ctx); err != nil {
		return client.Page{}, err
	}
	if err := s.addItems(ctx); err != nil {
		return client.Page{}, err
	}
	page := client.Page{Hits: s.hits, Total: -1}
	if s.isCounted {
		page.Total = s.passed + len(s.hits) + s.left
	}
	if s.isFull() {
		page.Hits = s.hits[:query.Limit]
		page.Next = page.Hits[query.Limit-1].ID
	}
	return page, nil
}

func (s *search) add(hit client.Record) {
	if s.isFull() {
		s.left++
	} else {
		s.hits = append(s.hits, hit)
	}
}

func partial(p place) client.Record {
	hit := client.Record{ID: p.id(), Type: p.typeName(), Partial: true, Content: texts(nameMember, p.collection)}
	if hit.Type == ItemType {
		hit.Content = texts(collectionMember, p.collection, identifierMember, p.item)
	}
	return hit
}

func (s *search) addCollections(ctx context.Context) error {
	if !s.wants(CollectionType) || len(s.query.Filters) > 0 || s.query.Raw && luceneOf(s.query) != "" {
		return nil
	}
	names, err := s.collections(ctx)
	for _, name := range names {
		switch matches, err := s.matches(ctx, name); {
		case err != nil:
			return err
		case !matches:
		case s.after.item != "" || name <= s.after.collection:
			s.passed++
		default:
			s.add(partial(place{collection: name}))
		}
	}
	return err
}

func (s *search) matches(ctx context.Context, collection string) (bool, error) {
	if byName := text.StartsWords(collection, s.query.Text); byName || !s.byTitle {
		return byName, nil
	}
	if _, isKnown := s.titles.Load(collection); !isKnown {
		_, err := s.getCollection(ctx, place{collection: collection})
		if err != nil && !errors.Is(err, client.ErrForbidden) && !errors.Is(err, client.ErrNotFound) {
			return false, err
		}
	}
	title, _ := s.titles.LoadOrStore(collection, "")
	return text.StartsWords(collection+" "+title.(string), s.query.Text), nil
}

func (s *search) addItems(ctx context.Context) error {
	if !s.wants(ItemType) && !s.wants(DocumentType) {
		return nil
	}
	if lucene := luceneOf(s.query); lucene != "" {
		return s.addHitsOf(ctx, lucene)
	}
	// Asking for everything at once would bring a million URLs for the first page.
	names, err := s.collections(ctx)
	for _, name := range names {
		if s.isFull() || s.after.item != "" && name < s.after.collection {
			s.isCounted = false
		} else if err := s.addHitsOf(ctx, inCollection(name)); err != nil {
			return err
		}
	}
	return err
}

func (s *search) addHitsOf(ctx context.Context, lucene string) error {
	ids, err := s.findItems(ctx, lucene, s.query.After != "")
	start := 0
	if s.after.item != "" {
		start, _ = slices.BinarySearchFunc(ids, s.after.host().id(), byPlace)
	}
	s.passed, s.isCounted = s.passed+start, s.isCounted && !s.wants(DocumentType)
	for i, id := range ids[start:] {
		if s.isFull() {
			s.left += len(ids) - start - i
			break
		}
		if err := s.addItem(ctx, id); err != nil {
			return err
		}
	}
	return err
}

func (s *search) addItem(ctx context.Context, id string) error {
	collection, name, _ := strings.Cut(id, "/")
	item := place{collection: collection, item: name}
	isBegun := item == s.after.host()
	if isBegun {
		s.passed++
	} else if s.wants(ItemType) {
		s.add(partial(item))
	}
	if !s.wants(DocumentType) {
		return nil
	}
	documents, err := s.documentsOf(ctx, item)
	if errors.Is(err, client.ErrNotFound) {
		return nil // it has been deleted since it was found
	}
	for _, document := range documents {
		if !isBegun || document.ID > s.query.After {
			s.add(document)
		}
	}
	return err
}
