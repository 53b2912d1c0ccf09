package lucene

import (
	"errors"
	"slices"
)

// The ways in which a query fails.
var (
	ErrSyntax     = errors.New("the query is not in Lucene's syntax")
	ErrTooComplex = errors.New("the query is too complex to run")
)

const (
	maxClauses = 1024
	maxNesting = 1000
)

// Parse reads a query. Its default operator is OR.
func Parse(text string) (Query, error) { return parser{idField: "id"}.parse(text) }

// ParseLegacy is Parse for documents that are Alphanumeric.
func ParseLegacy(text string) (Query, error) {
	return parser{idField: "id", analyser: Alphanumeric}.parse(text)
}

// ParseElasticsearch is Parse for documents that have a TextID.
func ParseElasticsearch(text string) (Query, error) { return parser{idField: TextID}.parse(text) }

func (p parser) parse(text string) (Query, error) {
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	p.tokens = tokens
	query, err := p.group(DefaultField, end)
	if err == nil && query == nil {
		query = clauses{}
	}
	return query, err
}

// The parser's methods give a nil Query for text that holds no word. Such a
// clause is left out, even if it was required.
type parser struct {
	tokens   []token
	depth    int
	idField  string
	analyser Analyser
}

func (p *parser) peek(ahead int) tokenKind {
	if ahead >= len(p.tokens) {
		return end
	}
	return p.tokens[ahead].kind
}

func (p *parser) next() token {
	if len(p.tokens) == 0 {
		return token{}
	}
	first := p.tokens[0]
	p.tokens = p.tokens[1:]
	return first
}

func (p *parser) accept(kinds ...tokenKind) bool {
	found := slices.Contains(kinds, p.peek(0))
	if found {
		p.next()
	}
	return found
}

// group reads one or more clauses and the token that closes them.
func (p *parser) group(field string, closer tokenKind) (Query, error) {
	if p.depth++; p.depth > maxNesting {
		return nil, ErrTooComplex
	}
	if first := p.peek(0); first == and || first == or {
		return nil, ErrSyntax
	}
	var group clauses
	for closed := false; !closed; closed = p.accept(closer) {
		read := p.addClause
		if p.peek(0) == word && p.isPlainWord(1) {
			read = p.addWords
		}
		if err := read(&group, field); err != nil {
			return nil, err
		}
	}
	p.depth--
	switch {
	case len(group) == 0:
		return nil, nil
	case len(group) > maxClauses:
		return nil, ErrSyntax
	}
	return group, nil
}

func (p *parser) isPlainWord(ahead int) bool {
	return p.peek(ahead) == word && !slices.Contains([]tokenKind{colon, star, slop, boost, and, or}, p.peek(ahead+1))
}

// addWords analyses a run of plain words as one text, so that type:(A B) seeks
// the one type "A B".
func (p *parser) addWords(group *clauses, field string) error {
	run := p.next().text
	for p.isPlainWord(0) {
		run += " " + p.next().text
	}
	text, err := unescape(run)
	*group = append(*group, p.analyser.eitherTerm(field, text)...)
	return err
}

func (p *parser) addClause(group *clauses, field string) error {
	wanted := should
	if p.peek(0) == and {
		wanted = must
		if last := len(*group) - 1; last >= 0 && (*group)[last].need != mustNot {
			(*group)[last].need = must
		}
	}
	p.accept(and, or)
	if p.accept(plus) {
		wanted = must
	} else if p.accept(minus, not) {
		wanted = mustNot
	}
	query, err := p.fielded(field)
	if query != nil {
		*group = append(*group, clause{wanted, query})
	}
	return err
}

func (p *parser) fielded(field string) (query Query, err error) {
	if (p.peek(0) == word || p.peek(0) == star) && p.peek(1) == colon {
		if field, err = unescape(p.next().text); err != nil {
			return nil, err
		}
		p.next()
	}
	if field == "id" {
		field = p.idField
	}
	switch first := p.next(); first.kind {
	case openGroup:
		query, err = p.group(field, closeGroup)
		p.accept(boost)
	case interval:
		query, err = intervalQuery(field, first.text)
		p.accept(boost)
	case quoted:
		query, err = p.analyser.phraseQuery(field, first.text, p.slopAndBoost())
	case bareOperator:
		query, err = p.analyser.wordQuery(field, first.text[:1], p.slopAndBoost())
	case word:
		query, err = p.analyser.wordQuery(field, first.text, p.slopAndBoost())
	case prefix:
		p.slopAndBoost()
		query, err = prefixQuery(field, first.text)
	case star, wildcard:
		p.slopAndBoost()
		query, err = wildcardQuery(field, first.text)
	default:
		err = ErrSyntax
	}
	return query, err
}

// slopAndBoost reads ~N and ^N in either order, and returns the former.
func (p *parser) slopAndBoost() (tilde string) {
	boosted := p.accept(boost)
	if p.peek(0) == slop {
		tilde = p.next().text
	}
	if !boosted {
		p.accept(boost)
	}
	return tilde
}
