// Package characters finds the special characters that cataloguers need, by base letter, name or code.
package characters

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"kartotek/internal/text"
)

const (
	maxResults = 300
	// maxQueryBytes is well beyond the longest name.
	maxQueryBytes = 200
)

// Character is a character and its name in lower case. Text may be a combining mark,
// or invisible, so it is not always fit to be shown as it is.
type Character struct{ Text, Name string }

// Find lists the characters that match a query: a base letter (o, O, th), words of a name in any
// order (o double acute), or a code (U+0151). The recent ones among them come first, in the order
// given, and then the likeliest. An empty query gives the recent ones and a set of favourites.
func Find(query string, recent []string) []Character {
	query = strings.Trim(query, " \t\r\n")
	if len(query) > maxQueryBytes {
		return nil
	}
	recent = slices.DeleteFunc(slices.Clone(recent), func(s string) bool { return !isNamed(s) })
	if query == "" {
		return named(slices.Concat(recent, strings.Split(favourites, "")))
	}
	if r, isCode := parseCode(query); isCode {
		if nameOf(r) == "" {
			return nil
		}
		return named([]string{string(r)})
	}
	q := parseQuery(query)
	matches := q.search()
	recent = slices.DeleteFunc(recent, func(s string) bool {
		e := describe(s)
		return !slices.Contains(q.literal, s) && q.fit(&e) == noFit
	})
	return named(slices.Concat(recent, q.literal, matches))
}

func isNamed(s string) bool {
	return s != "" && utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool { return nameOf(r) == "" })
}

// named drops what is listed twice, and stops at the limit.
func named(texts []string) []Character {
	var found []Character
	listed := map[string]bool{}
	for _, s := range texts {
		if !listed[s] && len(found) < maxResults {
			listed[s], found = true, append(found, Character{s, fullName(s)})
		}
	}
	return found
}

// parseCode reads U+0151, \u0151, 0x151 and 0151.
func parseCode(query string) (r rune, isCode bool) {
	query = strings.ToLower(query)
	digits := query
	for _, prefix := range []string{"u+", `\u`, "0x"} {
		digits = strings.TrimPrefix(digits, prefix)
	}
	// Without a prefix, "face" is a word and "2" a base.
	if digits == query && (len(query) < 4 || !strings.ContainsAny(query, "0123456789")) {
		return 0, false
	}
	code, err := strconv.ParseUint(digits, 16, 31)
	return rune(code), err == nil
}

// fit is how well a character answers a query, from best to worst.
type fit uint8

const (
	byBase fit = iota
	byWholeName
	byWholeWords
	byStartsOfWords
	noFit
)

type query struct {
	// literal are the characters that the query stands for by its look.
	literal       []string
	base, name    string
	words         []word
	wantsCapitals bool
}

// word holds what to look for in an entry's words.
type word struct{ whole, start string }

func parseQuery(typed string) query {
	q := query{base: text.Fold(typed), name: "," + plain(typed) + ",", wantsCapitals: startsWithCapital(typed)}
	for field := range strings.FieldsSeq(typed) {
		q.wantsCapitals = q.wantsCapitals || len(field) == 1 && startsWithCapital(field)
	}
	for _, lookalike := range lookalikes {
		if lookalike.key == typed {
			q.literal = strings.Split(lookalike.texts, "")
		}
	}
	if utf8.RuneCountInString(typed) == 1 {
		if len(typed) > 1 && isNamed(typed) {
			q.literal = []string{typed}
		}
		return q
	}
	words := text.Words(typed)
	for i, w := range words {
		// A single letter means that letter, unless it may be the start of a word that is being typed.
		if len(w) == 1 && (i == 0 || i < len(words)-1) {
			q.words = append(q.words, word{" " + w + " ", " " + w + " "})
		} else {
			q.words = append(q.words, word{" " + w + " ", " " + w})
		}
	}
	return q
}

func (q query) fit(e *entry) fit {
	if q.base != "" && q.base == e.base && q.wantsCapitals == e.isCapital {
		return byBase
	}
	if len(q.words) == 0 {
		return noFit
	}
	result := byWholeWords
	for _, w := range q.words {
		if !strings.Contains(e.words, w.start) {
			return noFit
		}
		if !strings.Contains(e.words, w.whole) {
			result = byStartsOfWords
		}
	}
	if strings.Contains(e.names, q.name) {
		return byWholeName
	}
	return result
}

// search lists the matches by fit, then those in the wanted case, then the likeliest.
func (q query) search() []string {
	var byFit [noFit][2][]string
	entries := index()
	for i := range entries {
		e := &entries[i]
		switch fit := q.fit(e); {
		case fit == noFit:
		case e.isCapital == q.wantsCapitals:
			byFit[fit][0] = append(byFit[fit][0], e.text)
		default:
			byFit[fit][1] = append(byFit[fit][1], e.text)
		}
	}
	var matches []string
	for _, cases := range byFit {
		matches = slices.Concat(matches, cases[0], cases[1])
	}
	return matches
}
