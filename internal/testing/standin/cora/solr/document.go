// Package solr reads the syntax of Solr's standard query parser and matches it
// against documents, as Solr 9 does under Cora's schema. Relevance is cruder than
// Solr's: it counts the clauses that match.
package solr

import (
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Document holds, for each field, the terms of each of its values. As in Cora's
// schema, a field whose name ends in _t is text; any other is matched as it stands.
type Document map[string][][]string

// Add indexes one value.
func (d Document) Add(field, value string) { d[field] = append(d[field], analyse(field, value)) }

// Field is the name in the index of a collect term's indexFieldName and indexType.
func Field(name, indexType string) string {
	if suffix, found := suffixes[indexType]; found {
		return name + suffix
	}
	return name + "_t"
}

var suffixes = map[string]string{"indexTypeString": "_s", "indexTypeBoolean": "_b", "indexTypeDate": "_dt", "indexTypeNumber": "_l"}

func isText(field string) bool { return strings.HasSuffix(field, "_t") }

func isDefined(field string) bool {
	for _, suffix := range suffixes {
		if strings.HasSuffix(field, suffix) {
			return true
		}
	}
	return isText(field) || field == defaultField
}

// fold is all that is done to a term with wildcards: it is not split into words.
func fold(field, term string) string {
	if isText(field) {
		return strings.ToLower(term)
	}
	return term
}

func analyse(field, value string) []string {
	if !isText(field) {
		return []string{value}
	}
	var terms []string
	for state := -1; value != ""; {
		var word string
		word, value, state = uniseg.FirstWordInString(value, state)
		if strings.ContainsFunc(word, func(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Nd, unicode.Nl) }) {
			terms = append(terms, fold(field, word))
		}
	}
	return terms
}
