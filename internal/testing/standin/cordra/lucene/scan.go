package lucene

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

type tokenKind uint8

const (
	end tokenKind = iota
	and
	or
	not
	plus
	minus
	bareOperator // +, - or ! before a space, which is taken for a word
	openGroup
	closeGroup
	colon
	star
	boost
	quoted
	word
	slop
	prefix
	wildcard
	interval
)

type token struct {
	kind tokenKind
	text string
}

const (
	spaces    = " \t\n\r\u3000"
	wordStart = `(?:[^` + spaces + `+\-!():^\[\]"{}~*?\\/]|\\.)`
	wordRest  = `(?:` + wordStart + `|[+-])`
	bound     = `("(?:[^"]|\\")+"|[^ \]}]+)`
)

func anchored(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?s)^(?:` + pattern + `)`) }

var intervalParts = anchored(`([\[{])[` + spaces + `]*` + bound + ` +TO +` + bound + ` *([\]}])`)

// The longest match wins, and of equally long ones the first.
var tokenPatterns = []struct {
	kind    tokenKind
	pattern *regexp.Regexp
}{
	{and, anchored(`AND|&&`)},
	{or, anchored(`OR|\|\|`)},
	{not, anchored(`NOT|!`)},
	{plus, anchored(`\+`)},
	{minus, anchored(`-`)},
	{bareOperator, anchored(`[+\-!][` + spaces + `]`)},
	{openGroup, anchored(`\(`)},
	{closeGroup, anchored(`\)`)},
	{colon, anchored(`:`)},
	{star, anchored(`\*`)},
	{boost, anchored(`\^\d+(?:\.\d+)?`)},
	{quoted, anchored(`"(?:[^"\\]|\\.)*"`)},
	{word, anchored(wordStart + wordRest + `*`)},
	{slop, anchored(`~` + wordRest + `*`)},
	{prefix, anchored(wordStart + wordRest + `*\*`)},
	{wildcard, anchored(`(?:` + wordStart + `|[*?])(?:` + wordRest + `|[*?])*`)},
	{interval, intervalParts},
}

func scan(query string) ([]token, error) {
	// Cordra escapes every slash that has no backslash before it.
	query = strings.NewReplacer(`\/`, `\/`, `/`, `\/`).Replace(query)
	var tokens []token
	for {
		if query = strings.TrimLeft(query, spaces); query == "" {
			return tokens, nil
		}
		var longest token
		for _, candidate := range tokenPatterns {
			if text := candidate.pattern.FindString(query); len(text) > len(longest.text) {
				longest = token{candidate.kind, text}
			}
		}
		if longest.text == "" {
			return nil, ErrSyntax
		}
		tokens, query = append(tokens, longest), query[len(longest.text):]
	}
}

// unescape removes backslashes and reads \uXXXX.
func unescape(text string) (string, error) {
	var units []uint16
	for runes := []rune(text); len(runes) > 0; runes = runes[1:] {
		if runes[0] != '\\' {
			units = utf16.AppendRune(units, runes[0])
			continue
		}
		if runes = runes[1:]; len(runes) == 0 {
			return "", ErrSyntax
		}
		if runes[0] != 'u' {
			units = utf16.AppendRune(units, runes[0])
			continue
		}
		unit, err := strconv.ParseUint(string(runes[1:min(5, len(runes))]), 16, 16)
		if err != nil || len(runes) < 5 {
			return "", ErrSyntax
		}
		units, runes = append(units, uint16(unit)), runes[4:]
	}
	return string(utf16.Decode(units)), nil
}
