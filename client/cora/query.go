package cora

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/norm"
)

// Limits that keep typed text within what Lucene and an address can take.
const (
	maxTypedRunes = 200
	maxQueryBytes = 900
)

// plainQuery asks for all the words, of which the last may be unfinished. A search's
// definition may allow only some characters, or only so many, so it says what it accepts.
// If no way to ask is accepted, the result is "".
func plainQuery(typed string, accepts func(query string) bool) string {
	words := splitWords(typed)
	fits := func(query string) bool { return len(query) <= maxQueryBytes && accepts(query) }
	if len(words) == 0 {
		return firstThat(fits, "**", "*", "***")
	}
	composed := mapWords(words, norm.NFC.String)
	masked := mapWords(composed, func(word string) string { return mask(word, accepts) })
	query := firstThat(fits, allOf(words, spellings, "*"), allOf(composed, alone, "*"), allOf(masked, alone, "*"), allOf(composed, alone, ""))
	// What is too long loses words from its end.
	for count := len(words) - 1; query == "" && count > 0; count-- {
		query = firstThat(fits, allOf(masked[:count], alone, ""))
	}
	return query
}

func firstThat(fits func(string) bool, queries ...string) string {
	if at := slices.IndexFunc(queries, fits); at >= 0 {
		return queries[at]
	}
	return ""
}

func mapWords(words []string, change func(string) string) []string {
	changed := make([]string, len(words))
	for i, word := range words {
		changed[i] = change(word)
	}
	return changed
}

// allOf joins with AND and not with +, which a common pattern for search terms does not allow.
func allOf(words []string, ways func(word string) []string, lastSuffix string) string {
	clauses := make([]string, len(words))
	for i, word := range words {
		spelt := mapWords(ways(word), escape)
		if i == len(words)-1 {
			spelt = mapWords(spelt, func(way string) string { return way + lastSuffix })
		}
		clauses[i] = anyOf(spelt)
		if len(spelt) > 1 {
			clauses[i] = "(" + clauses[i] + ")"
		}
	}
	return strings.Join(clauses, " AND ")
}

// anyOf writes the operator out, since Solr's default one is a setting of the server.
func anyOf(clauses []string) string { return strings.Join(clauses, " OR ") }

func alone(word string) []string { return []string{word} }

// spellings has the word with composed and with decomposed accents, which the index keeps apart.
func spellings(word string) []string {
	return slices.Compact([]string{norm.NFC.String(word), norm.NFD.String(word)})
}

// mask puts a wildcard for each character that is not accepted.
func mask(word string, accepts func(string) bool) string {
	return strings.Map(func(r rune) rune {
		if accepts("aaa" + string(r)) {
			return r
		}
		return '?'
	}, word)
}

// escape leaves a colon alone, because the server escapes it, and a question mark, which is mask's.
func escape(word string) string {
	if slices.Contains([]string{"AND", "OR", "NOT"}, word) {
		return strings.ToLower(word)
	}
	var escaped strings.Builder
	for _, r := range word {
		if strings.ContainsRune(`+-!()^[]"{}~*|&/\`, r) || unicode.IsSpace(r) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}

// splitWords cuts text where the index does, since Lucene does not split a word that has a wildcard.
func splitWords(typed string) []string {
	runes := []rune(typed)
	rest := string(runes[:min(len(runes), maxTypedRunes)])
	var words []string
	joins := false
	for state := -1; rest != ""; {
		var piece string
		piece, rest, state = uniseg.FirstWordInString(rest, state)
		word := strings.TrimLeftFunc(piece, func(r rune) bool { return !isWordStart(r) && r != '_' })
		first, _ := utf8.DecodeRuneInString(word)
		// The index keeps a run of these scripts whole.
		isRun := unicode.In(first, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
		switch {
		case joins && isRun:
			words[len(words)-1] += word
		case strings.ContainsFunc(word, isWordStart):
			words = append(words, word)
		default:
			isRun = false
		}
		joins = isRun
	}
	return words
}

func isWordStart(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Nd, unicode.Nl) }
