// Package lucene reads Lucene's classic query syntax and matches it against
// documents, as Lucene 7 does when Cordra sets it up. Relevance is cruder than
// Lucene's: it counts the clauses that match.
package lucene

// DefaultField is searched when a query names none.
const DefaultField = "internal.all"

// With Elasticsearch an id is indexed twice: as words, which a query asks for as id, and whole.
const (
	TextID    = "id as text"
	KeywordID = "sort_id"
)

// valueGap keeps a phrase from running across two values of one field.
const valueGap = 10_000

type occurrence struct {
	term     string
	position int
}

// Document is the terms of one object, by field.
type Document map[string][]occurrence

// Add analyses a value and adds it to a field.
func (d Document) Add(field, text string) { d.AddAs(Standard, field, text) }

// AddAs is Add with another analyser.
func (d Document) AddAs(analyser Analyser, field, text string) {
	d.add(field, analyser.analyse(field, text))
}

// AddVerbatim adds a value as it is. Queries are still put in lower case, so a
// value with capitals is never found.
func (d Document) AddVerbatim(field, text string) { d.add(field, []string{text}) }

func (d Document) add(field string, terms []string) {
	start := 0
	if known := d[field]; len(known) > 0 {
		start = known[len(known)-1].position + 1 + valueGap
	}
	for i, term := range terms {
		d[field] = append(d[field], occurrence{term, start + i})
	}
}
