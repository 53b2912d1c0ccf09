package alveo

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// fields holds the words of an indexed item, by each name that a query may use; "" has all its metadata.
type fields map[string][]string

type matcher func(fields) bool

func words(text string) []string { return strings.FieldsFunc(strings.ToLower(text), isSeparator) }

func fieldsOf(collection *Collection, item *Item) fields {
	all := fields{"collection_name": {collection.Name}, "": words(collection.Name)}
	if text, has := item.fullText(); has {
		all["full_text"] = words(text)
	}
	for predicate, values := range item.Values {
		for _, name := range []string{"", localName(predicate), indexName(predicate) + "_tesim"} {
			if predicate != rdf+"type" {
				all[name] = append(all[name], words(strings.Join(values, " "))...)
			}
		}
	}
	return all
}

func (c *call) search() {
	matches := parseQuery(c.text("metadata"))
	addresses := []string{}
	for _, collection := range c.collections {
		for _, stored := range collection.Items {
			if item := stored.seen(); item != nil && collection.admits(c.user) && matches(fieldsOf(collection, item)) {
				addresses = append(addresses, c.address(collection.Name, item.Name))
			}
		}
	}
	c.send(object{"num_results": len(addresses), "items": addresses})
}

var (
	queryToken = regexp.MustCompile(`[()]|"[^"]*"|[^\s()":]+:|[^\s()":]+|\S`)
	// unsupported is syntax that is wrong in Lucene, or that the stand-in lacks.
	unsupported = regexp.MustCompile(`^("|:|AND|OR|NOT|\))$|:$|^[^"]*[\[\]{}^~!/\\]`)
)

type queryParser struct{ tokens []string }

func parseQuery(query string) matcher {
	p := &queryParser{queryToken.FindAllString(query, -1)}
	if len(p.tokens) == 0 {
		return func(fields) bool { return true }
	}
	matches := p.anyOf("")
	if len(p.tokens) > 0 {
		refuse(http.StatusBadRequest, "bad-query")
	}
	return matches
}

func (p *queryParser) takes(token string) bool {
	if len(p.tokens) == 0 || p.tokens[0] != token {
		return false
	}
	p.tokens = p.tokens[1:]
	return true
}

// anyOf also joins terms that have no operator between them, as Lucene does.
func (p *queryParser) anyOf(field string) matcher {
	left := p.allOf(field)
	if !p.takes("OR") && (len(p.tokens) == 0 || p.tokens[0] == ")") {
		return left
	}
	right := p.anyOf(field)
	return func(f fields) bool { return left(f) || right(f) }
}

func (p *queryParser) allOf(field string) matcher {
	left := p.term(field)
	if !p.takes("AND") {
		return left
	}
	right := p.allOf(field)
	return func(f fields) bool { return left(f) && right(f) }
}

func (p *queryParser) term(field string) matcher {
	if p.takes("NOT") {
		inner := p.term(field)
		return func(f fields) bool { return !inner(f) }
	}
	if len(p.tokens) > 0 && len(p.tokens[0]) > 1 && strings.HasSuffix(p.tokens[0], ":") {
		field, p.tokens = strings.TrimSuffix(p.tokens[0], ":"), p.tokens[1:]
	}
	if p.takes("(") {
		inner := p.anyOf(field)
		if !p.takes(")") {
			refuse(http.StatusBadRequest, "bad-query")
		}
		return inner
	}
	if len(p.tokens) == 0 || unsupported.MatchString(p.tokens[0]) {
		refuse(http.StatusBadRequest, "bad-query")
	}
	token := p.tokens[0]
	p.tokens = p.tokens[1:]
	wanted := words(token)
	if field == "collection_name" {
		wanted = []string{strings.Trim(token, `"*`)}
	}
	return func(f fields) bool { return hasPhrase(f[field], wanted, strings.HasSuffix(token, "*")) }
}

func hasPhrase(all, wanted []string, isPrefix bool) bool {
	if len(wanted) == 0 {
		return isPrefix
	}
	last := len(wanted) - 1
	for start := 0; start+last < len(all); start++ {
		word := all[start+last]
		if slices.Equal(all[start:start+last], wanted[:last]) && (word == wanted[last] || isPrefix && strings.HasPrefix(word, wanted[last])) {
			return true
		}
	}
	return false
}
