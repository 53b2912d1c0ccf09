package alveo

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The stand-in knows only SELECT over plain triple patterns, with whole URIs and a LIMIT.
var (
	selectQuery = regexp.MustCompile(`(?is)^\s*select\s+(.*?)\s*where\s*\{(.*)\}\s*(?:limit\s+(\d+))?\s*$`)
	sparqlTerm  = regexp.MustCompile(`\?\w+|<[^>\s]*>|"(?:[^"\\]|\\.)*"|[^\s.]+`)
)

type (
	triple   [3]string
	solution map[string]string
)

func (c *call) graph(collection *Collection) (all []triple) {
	describe := func(subject string, values Values) {
		for _, predicate := range slices.Sorted(maps.Keys(values)) {
			for _, value := range values[predicate] {
				all = append(all, triple{subject, predicate, value})
			}
		}
	}
	for _, item := range collection.Items {
		subject := c.address(collection.Name, item.Name)
		describe(subject, item.Values)
		all = append(all, triple{subject, DC + "isPartOf", c.address(collection.Name)})
		for _, document := range item.Documents {
			address := c.address(collection.Name, item.Name, "document", document.Name)
			all = append(all, triple{subject, AusNC + "document", address})
			describe(address, document.Values)
		}
	}
	return all
}

func (c *call) sparql() {
	collection, query := c.collection(c.at[0]), c.text("query")
	parts := selectQuery.FindStringSubmatch(query)
	switch {
	case query == "":
		refuse(http.StatusPreconditionFailed, "Parameter 'query' is required.")
	case strings.Contains(strings.ToLower(query), "service"):
		refuse(http.StatusPreconditionFailed, "Service keyword is forbidden in queries.")
	case collection == nil:
		refuse(http.StatusNotFound, "collection not-found")
	case !collection.admits(c.user):
		refuse(http.StatusForbidden, "access-denied")
	case c.options.NoSPARQL:
		refuse(http.StatusInternalServerError, "Repository is not available")
	case parts == nil:
		refuse(http.StatusBadRequest, "MALFORMED QUERY")
	}
	terms := sparqlTerm.FindAllString(parts[2], -1)
	solutions := solve(c.graph(collection), terms)
	if limit, err := strconv.Atoi(parts[3]); err == nil {
		solutions = solutions[:min(limit, len(solutions))]
	}
	if parts[1] != "*" {
		terms = strings.Fields(parts[1])
	}
	variables, bindings := []string{}, []object{}
	for _, term := range terms {
		if name, is := strings.CutPrefix(term, "?"); is && !slices.Contains(variables, name) {
			variables = append(variables, name)
		}
	}
	for _, found := range solutions {
		bindings = append(bindings, found.binding(variables))
	}
	c.send(object{"head": object{"vars": variables}, "results": object{"bindings": bindings}})
}

func (s solution) binding(variables []string) object {
	row := object{}
	for _, name := range variables {
		if value, isBound := s["?"+name]; isBound && strings.HasPrefix(value, "http") {
			row[name] = object{"type": "uri", "value": value}
		} else if isBound {
			row[name] = object{"type": "literal", "value": value}
		}
	}
	return row
}

func solve(graph []triple, terms []string) []solution {
	solutions := []solution{{}}
	for pattern := range slices.Chunk(terms, 3) {
		if len(pattern) < 3 {
			refuse(http.StatusBadRequest, "MALFORMED QUERY")
		}
		var next []solution
		for _, known := range solutions {
			for _, candidate := range graph {
				if extended := known.extend(pattern, candidate); extended != nil {
					next = append(next, extended)
				}
			}
		}
		solutions = next
	}
	return solutions
}

func (s solution) extend(pattern []string, candidate triple) solution {
	extended := solution{}
	for i, term := range pattern {
		wanted, isBound := s[term]
		switch {
		case term[0] == '?' && !isBound:
			extended[term], wanted = candidate[i], candidate[i]
		case term[0] == '<':
			wanted = strings.Trim(term, "<>")
		case term[0] == '"':
			wanted, _ = strconv.Unquote(term) // what cannot be read matches nothing of interest
		case term == "a":
			wanted = rdf + "type"
		case !isBound:
			refuse(http.StatusBadRequest, "MALFORMED QUERY")
		}
		if wanted != candidate[i] {
			return nil
		}
	}
	maps.Copy(extended, s)
	return extended
}
