package lucene

import (
	"slices"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// maxWordLength is where Lucene cuts a word in two.
const maxWordLength = 255

// wholeValueFields are matched as they stand, apart from case.
var wholeValueFields = []string{
	"id", KeywordID, "type", "createdBy", "username", "schemaName", "aclRead", "aclWrite", "internal.pointsAt", "isVersion", "versionOf",
}

// Analyser is a way to split text into words.
type Analyser uint8

// The analysers.
const (
	// Standard follows Unicode's word boundaries.
	Standard Analyser = iota
	// Alphanumeric, that of Cordra 1.0.7, splits at all but letters and digits, and so at a combining accent too.
	Alphanumeric
)

// analyse turns a field's value, or a query's text for that field, into terms.
func (a Analyser) analyse(field, text string) []string {
	if slices.Contains(wholeValueFields, field) {
		return []string{strings.ToLower(text)}
	}
	var terms []string
	for _, word := range a.words(text) {
		for piece := range slices.Chunk([]rune(strings.ToLower(word)), maxWordLength) {
			terms = append(terms, string(piece))
		}
	}
	return terms
}

// words drops spaces and punctuation. A run of a script that is written without spaces stays one word.
func (a Analyser) words(text string) []string {
	if a == Alphanumeric {
		return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	var found []string
	inRun := false
	for state := -1; text != ""; {
		var segment string
		segment, text, state = uniseg.FirstWordInString(text, state)
		unspaced := strings.IndexFunc(segment, isUnspaced) == 0
		switch {
		case unspaced && inRun:
			found[len(found)-1] += segment
		case strings.ContainsFunc(segment, isSearchable):
			found = append(found, segment)
		default:
			unspaced = false
		}
		inRun = unspaced
	}
	return found
}

func isUnspaced(r rune) bool {
	return unicode.IsLetter(r) && unicode.In(r, unicode.Thai, unicode.Lao, unicode.Myanmar, unicode.Khmer)
}

// emoji is close to Unicode's Extended_Pictographic, which Go has no table for.
var emoji = &unicode.RangeTable{
	R16: []unicode.Range16{{Lo: '©', Hi: '®', Stride: '®' - '©'}, {Lo: '™', Hi: '™', Stride: 1}, {Lo: 0x2600, Hi: 0x2767, Stride: 1}},
	R32: []unicode.Range32{{Lo: 0x1F000, Hi: 0x1FAFF, Stride: 1}},
}

func isSearchable(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Nd, unicode.Nl, emoji) }
