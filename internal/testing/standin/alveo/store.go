package alveo

import (
	"maps"
	"net/http"
	"slices"
)

// Values are the objects of one subject's triples, by the predicate's URI.
type Values map[string][]string

func (v Values) first(predicate string) string {
	if len(v[predicate]) == 0 {
		return ""
	}
	return v[predicate][0]
}

// Collection is a collection as it is stored.
type Collection struct {
	Name string
	// Owner is a key; Accepted are those of the users who have accepted the licence.
	Owner              string
	Accepted           []string
	Values             Values
	Licence            int
	Private            bool
	Finalised, IsDraft bool
	Items              []*Item
}

// Item is an item as it is stored.
type Item struct {
	Name   string
	Values Values
	// Legacy holds what older ingests left in the index, as it is displayed.
	Legacy    map[string]string
	Documents []Document
	// Primary names the document that is the primary text.
	Primary     string
	Annotations []Annotation

	uploads []string
	// indexed is what reads and searches see; nil until the first indexing.
	indexed *Item
	pending int
}

// Document is a file of an item. One with a Source lies elsewhere.
type Document struct {
	Name, Content, Source string
	Values                Values
}

// Annotation has the members of one in a reply.
type Annotation map[string]string

// Add stores a collection, with its items indexed.
func (s *Server) Add(collection Collection) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, item := range collection.Items {
		item.Values[DC+"identifier"] = []string{item.Name}
		item.index()
	}
	s.collections = append(s.collections, &collection)
}

// Inspect shows a stored collection, which is nil if there is none, and lets it be changed.
func (s *Server) Inspect(name string, look func(*Collection)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	look(s.collection(name))
}

func (s *Server) collection(name string) *Collection {
	return find(s.collections, func(c *Collection) bool { return c.Name == name })
}

// Item gives nil if there is none of that name.
func (c *Collection) Item(name string) *Item {
	if c == nil {
		return nil
	}
	return find(c.Items, func(item *Item) bool { return item.Name == name })
}

func find[T any](all []*T, matches func(*T) bool) *T {
	if at := slices.IndexFunc(all, matches); at >= 0 {
		return all[at]
	}
	return nil
}

func (c *Collection) admits(user string) bool {
	return c.Owner == user || slices.Contains(c.Accepted, user)
}

func (item *Item) document(name string) int {
	return slices.IndexFunc(item.Documents, func(d Document) bool { return d.Name == name })
}

func (item *Item) index() {
	item.indexed = &Item{Name: item.Name, Values: maps.Clone(item.Values), Legacy: item.Legacy, Documents: slices.Clone(item.Documents), Primary: item.Primary}
}

func (s *Server) queueIndexing(item *Item) {
	if item.pending = s.options.Lag; item.pending == 0 {
		item.index()
	}
}

// seen is the item as the index has it now. Each look brings the indexing a step nearer.
func (item *Item) seen() *Item {
	before := item.indexed
	if item.pending > 0 {
		if item.pending--; item.pending == 0 {
			item.index()
		}
	}
	return before
}

func (c *call) readableItem() (*Collection, *Item) {
	collection := c.collection(c.at[0])
	item := collection.Item(c.at[1])
	if item == nil {
		refuse(http.StatusNotFound, "not-found")
	}
	if !collection.admits(c.user) {
		refuse(http.StatusForbidden, "access-denied")
	}
	return collection, item
}

func (c *call) ownCollection() *Collection {
	collection := c.collection(c.at[0])
	if collection == nil {
		refuse(http.StatusNotFound, "Requested collection not found")
	}
	if collection.Owner != c.user {
		refuse(http.StatusForbidden, "User is unauthorised")
	}
	return collection
}

func (c *call) ownItem() (*Collection, *Item) {
	collection := c.ownCollection()
	item := collection.Item(c.at[1])
	if item == nil {
		refuse(http.StatusNotFound, "Requested item not found")
	}
	return collection, item
}
