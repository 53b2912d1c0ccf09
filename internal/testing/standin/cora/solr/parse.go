package solr

import (
	"errors"
	"fmt"
	"slices"
)

// The ways in which a query fails.
var (
	ErrSyntax         = errors.New("the query is not in Solr's syntax")
	ErrLexical        = fmt.Errorf("%w: part of it is no token", ErrSyntax)
	ErrUndefinedField = errors.New("undefined field")
)

const (
	defaultField = "_text_"
	maxClauses   = 1024
)

// Query scores a document: 0 if it does not match, and higher the more clauses do.
type Query func(Document) int

type need int

const (
	optional need = iota
	required
	prohibited
)

type clause struct {
	need  need
	query Query
	// inner is what a clause in brackets is made of.
	inner []clause
}

type parser struct {
	tokens   []token
	operator Operator
}

// Operator is what joins clauses that have nothing written between them.
type Operator int

// The default operators. Cora's Solr has Or today, and And has been proposed.
const (
	Or Operator = iota
	And
)

// Parse reads a query with the default operator Or.
func Parse(text string) (Query, error) { return Or.Parse(text) }

// Parse reads a query.
func (o Operator) Parse(text string) (Query, error) {
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	p := parser{tokens, o}
	clauses, err := p.clauses(defaultField)
	if err != nil {
		return nil, err
	}
	if len(p.tokens) > 0 {
		return nil, ErrSyntax
	}
	for len(clauses) == 1 && clauses[0].need == optional && clauses[0].inner != nil {
		clauses = clauses[0].inner
	}
	// Only at the top does Solr read "not this" as "everything but this".
	if len(clauses) > 0 && !slices.ContainsFunc(clauses, func(c clause) bool { return c.need != prohibited }) {
		clauses = append(clauses, clause{query: func(Document) int { return 1 }})
	}
	return combine(clauses), nil
}

func (p *parser) peek(ahead int) kind {
	if ahead >= len(p.tokens) {
		return end
	}
	return p.tokens[ahead].kind
}

// take consumes the next token if it is of one of these kinds, and else returns the end token.
func (p *parser) take(kinds ...kind) token {
	if !slices.Contains(kinds, p.peek(0)) {
		return token{}
	}
	next := p.tokens[0]
	p.tokens = p.tokens[1:]
	return next
}

func (p *parser) clauses(field string) ([]clause, error) {
	var clauses []clause
	for first := true; first || p.peek(0) != end && p.peek(0) != closing; first = false {
		var conjunction kind
		if !first {
			conjunction = p.take(and, or).kind
		}
		modifier := p.take(plus, not).kind
		next, err := p.clause(field)
		if err != nil {
			return nil, err
		}
		if last := len(clauses) - 1; last >= 0 && clauses[last].need != prohibited {
			switch {
			case conjunction == and:
				clauses[last].need = required
			case conjunction == or && p.operator == And:
				clauses[last].need = optional
			}
		}
		switch {
		case modifier == not:
			next.need = prohibited
		case conjunction == or && p.operator == And:
		case modifier == plus || conjunction == and || p.operator == And:
			next.need = required
		}
		if next.query != nil { // else it held no word, and counts for nothing
			clauses = append(clauses, next)
		}
		if len(clauses) > maxClauses {
			return nil, ErrSyntax
		}
	}
	return clauses, nil
}

func (p *parser) clause(field string) (clause, error) {
	if p.peek(0) == word && p.peek(1) == colon {
		if field = p.take(word).text; !isDefined(field) {
			return clause{}, ErrUndefinedField
		}
		p.take(colon)
	}
	if p.take(opening).kind == end {
		query, err := p.term(field)
		return clause{query: query}, err
	}
	inner, err := p.clauses(field)
	if err != nil {
		return clause{}, err
	}
	if p.take(closing).kind == end {
		return clause{}, ErrSyntax
	}
	if p.take(boost); inner == nil {
		return clause{}, nil
	}
	return clause{query: combine(inner), inner: inner}, nil
}

func combine(clauses []clause) Query {
	return func(d Document) int {
		total := 0
		for _, c := range clauses {
			score := c.query(d)
			if c.need == required && score == 0 || c.need == prohibited && score > 0 {
				return 0
			}
			total += score
		}
		return total
	}
}
