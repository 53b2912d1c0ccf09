package forgiving

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/text"
)

// Limits on what the server is asked. Related checks the other words and letters.
const (
	maxTyped   = 200
	maxWords   = 4
	maxLetters = 16
)

// shortWord is the length up to which a wildcard for one letter would match too much.
const shortWord = 4

const (
	// accented are the letters that are asked for by name, the Nordic ones first.
	accented = "åäöøæðþéüáàâãāăąçčćďđèêëēėęěğģħíìîïīıķłľļñńňņóòôõōőœřßšśşșťţțúùûūůűýÿžźżḥḍṣṭẓάέήίόύώёй"
	vowels   = "aeiouyαεηιουω"
	// consonants are those that often have an accent or a stroke.
	consonants = "cdglnrstz"
	// sibilants often have accents together, as in Milošević.
	sibilants = "csz"
	// gap stands for a letter with any accents, composed or not.
	gap = "?*"
)

// Patterns has, for the longest words of a text, longest first, the wildcard terms of which
// one should match the word as it is stored. No term starts with a wildcard or needs escaping.
func Patterns(typed string) (all [][]string) {
	for _, word := range Words(typed) {
		all = append(all, patternsOf(word))
	}
	return all
}

// Words are those that Patterns is about, in its order, and without their accents.
func Words(typed string) (all [][]rune) {
	words := text.Words(text.Shorten(typed, maxTyped))
	slices.SortStableFunc(words, func(a, b string) int { return utf8.RuneCountInString(b) - utf8.RuneCountInString(a) })
	for i, word := range words[:min(len(words), maxWords)] {
		letters := []rune(norm.NFC.String(word))
		// A lone letter narrows little, and need not be a word to the index, as in "S:t".
		if i == 0 || len(letters) > 1 {
			all = append(all, letters[:min(len(letters), maxLetters)])
		}
	}
	return all
}

// patternsOf starts with the terms that match most, for a server that takes only a few.
// The narrow ones raise the score of what is likeliest to be related.
func patternsOf(word []rune) []string {
	var patterns []string
	add := func(pattern string) {
		pattern = strings.TrimRight(pattern, "*") + "*"
		if !slices.Contains(patterns, pattern) {
			patterns = append(patterns, pattern)
		}
	}
	// The star is for a decomposed accent or an apostrophe.
	plain := func(open string) string {
		return strings.Replace(string(word[0])+"*"+skeleton(word[1:], open), "*"+gap, gap, 1)
	}
	add(plain(vowels))
	for _, open := range []string{vowels, vowels + consonants} {
		for _, first := range spellings(word) {
			add(first.letter + skeleton(first.rest, open))
		}
	}
	for _, letter := range word[1:] {
		if strings.ContainsRune(consonants, letter) {
			add(plain(vowels + string(letter)))
		}
	}
	add(plain(vowels + sibilants))
	add(string(word))
	for at, letter := range word {
		before, isSpelt := string(word[:at]), at == 0 || len(word) <= shortWord
		for _, each := range spellings(word[at:]) {
			if isSpelt || at+len(each.rest) < len(word)-1 {
				add(before + each.letter + string(each.rest))
			}
		}
		if at > 0 && unicode.IsLetter(letter) {
			add(before + "?" + string(word[at:]))
			if !isSpelt {
				add(before + "?" + string(word[at+1:]))
			}
		}
	}
	return patterns
}

// skeleton puts a gap for each run of the open letters, and of "ss" and σ, which may be ß and ς.
func skeleton(letters []rune, open string) string {
	var pattern string
	for _, letter := range strings.ReplaceAll(string(letters), "ss", "ß") {
		switch {
		case !strings.ContainsRune(open+"ßσ", letter):
			pattern += string(letter)
		case !strings.HasSuffix(pattern, gap):
			pattern += gap
		}
	}
	return pattern
}

// spelling is an accented letter that plain letters may start with, and what is left of them after it.
type spelling struct {
	letter string
	rest   []rune
}

func spellings(letters []rune) []spelling {
	var all []spelling
	for _, letter := range accented {
		plain := []rune(text.Fold(string(letter)))
		if shared := min(len(plain), len(letters)); slices.Equal(plain[:shared], letters[:shared]) {
			all = append(all, spelling{string(letter), letters[shared:]})
		}
	}
	return all
}
