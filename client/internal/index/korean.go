package index

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Korean writes compounds and particles without spaces, so a word is found by its pairs of syllables, wherever it stands.

func isSyllable(r rune) bool { return '가' <= r && r <= '힣' }

// leadingConsonant starts U+1100 to U+113F in UTF-8. In folded text, every syllable begins with one of those.
const leadingConsonant = "\xe1\x84"

// syllablePairs gives each syllable of folded words with the one that follows it, if any, also across a space.
func syllablePairs(folded string) (pairs []string) {
	letters := []rune(norm.NFC.String(strings.ReplaceAll(folded, " ", "")))
	for i, r := range letters {
		switch {
		case !isSyllable(r):
		case i+1 < len(letters) && isSyllable(letters[i+1]):
			pairs = append(pairs, norm.NFD.String(string(letters[i:i+2])))
		default:
			pairs = append(pairs, norm.NFD.String(string(r)))
		}
	}
	return pairs
}

// koreanTerms are what a record has if it holds a folded word that has Hangul in it. Each may be the start of a term.
func koreanTerms(word string) []string {
	if strings.ContainsFunc(norm.NFC.String(word), func(r rune) bool { return !isSyllable(r) }) {
		return []string{word}
	}
	pairs := syllablePairs(word)
	return pairs[:max(len(pairs)-1, 1)] // the last is one syllable, which the pair before it has
}
