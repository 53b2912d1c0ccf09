package lucene

import "slices"

// Query is a parsed query.
type Query interface {
	// Score is 0 if the document does not match, and higher the more clauses do.
	Score(Document) int
}

type everything struct{}

func (everything) Score(Document) int { return 1 }

// anyTerm matches a field that holds an acceptable term.
type anyTerm struct {
	field   string
	accepts func(term string) bool
}

func (q anyTerm) Score(document Document) int {
	if slices.ContainsFunc(document[q.field], func(o occurrence) bool { return q.accepts(o.term) }) {
		return 1
	}
	return 0
}

// phrase matches terms in a row, or up to slop moves away from that.
type phrase struct {
	field string
	terms []string
	slop  int
}

func (q phrase) Score(document Document) int {
	occurrences := document[q.field]
	for _, anchor := range occurrences {
		for i, term := range q.terms {
			if anchor.term == term && q.startsAt(anchor.position-i, occurrences) {
				return 1
			}
		}
	}
	return 0
}

func (q phrase) startsAt(start int, occurrences []occurrence) bool {
	var used []int
	for i, term := range q.terms {
		found := slices.IndexFunc(occurrences, func(o occurrence) bool {
			moves := o.position - i - start
			return 0 <= moves && moves <= q.slop && o.term == term && !slices.Contains(used, o.position)
		})
		if found < 0 {
			return false
		}
		used = append(used, occurrences[found].position)
	}
	return true
}

type need uint8

const (
	should need = iota
	must
	mustNot
)

type clause struct {
	need  need
	query Query
}

// clauses match nothing unless one of them matches, so neither does a lone negation.
type clauses []clause

func (q clauses) Score(document Document) int {
	total := 0
	for _, c := range q {
		score := c.query.Score(document)
		if c.need == must && score == 0 || c.need == mustNot && score > 0 {
			return 0
		}
		total += score
	}
	return total
}
