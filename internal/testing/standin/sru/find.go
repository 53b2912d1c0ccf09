package sru

import (
	"regexp"
	"slices"
	"strings"

	"kartotek/internal/text"
)

type record struct {
	XML      string  `xml:",innerxml"`
	Controls []field `xml:"controlfield"`
	Fields   []field `xml:"datafield"`
}

type field struct {
	Tag       string   `xml:"tag,attr"`
	Text      string   `xml:",chardata"`
	Subfields []string `xml:"subfield"`
}

// tags has the fields of each index.
var tags = map[string]*regexp.Regexp{
	"":           regexp.MustCompile(`^[1-9]`),
	"bath.isbn":  regexp.MustCompile(`020`),
	"dc.title":   regexp.MustCompile(`245`),
	"dc.creator": regexp.MustCompile(`[17][01]0`),
	"rec.id":     regexp.MustCompile(`001`),
}

func (s *Server) has(index string) bool {
	return tags[index] != nil && (index != "rec.id" || !s.options.NoIDIndex)
}

func (r record) matches(index, term string) bool {
	var words []string
	for _, f := range slices.Concat(r.Controls, r.Fields) {
		if tags[index].MatchString(f.Tag) {
			words = append(words, text.Words(f.Text+" "+strings.Join(f.Subfields, " "))...)
		}
	}
	return !slices.ContainsFunc(text.Words(term), func(word string) bool { return !slices.Contains(words, word) })
}

var clause = regexp.MustCompile(`^\(?(?:([\w.]+)=)?("(?:[^"\\]|\\.)*"|\w+)\)?( and | or |$)`)

// find lets "or" bind tighter than "and", whatever the brackets.
func (s *Server) find(query string) (hits []record, refusal string) {
	hits = slices.Clone(s.records)
	var either [][]string
	for rest := query; ; {
		match := clause.FindStringSubmatch(rest)
		if match == nil {
			return nil, diagnostic(10, "Query syntax error", rest)
		}
		if !s.has(match[1]) {
			return nil, diagnostic(16, "Unsupported index", match[1])
		}
		rest, either = rest[len(match[0]):], append(either, match)
		if match[3] == " or " {
			continue
		}
		hits = slices.DeleteFunc(hits, func(r record) bool {
			return !slices.ContainsFunc(either, func(one []string) bool { return r.matches(one[1], one[2]) })
		})
		if either = nil; match[3] == "" {
			return hits, ""
		}
	}
}
