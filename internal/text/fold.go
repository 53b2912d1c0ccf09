package text

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// plainLetters spells the letters that Unicode does not decompose.
var plainLetters = map[rune]string{
	'ł': "l", 'ø': "o", 'ß': "ss", 'æ': "ae", 'œ': "oe", 'đ': "d", 'ð': "d", 'þ': "th",
	'ı': "i", 'ħ': "h", 'ŧ': "t", 'ŋ': "n", 'ǥ': "g", 'ƒ': "f", 'ə': "e", 'ĸ': "k", 'ς': "σ",
	// Apostrophes and marks of transliteration are seldom typed in a search.
	'\'': "", '’': "", 'ʼ': "", 'ʻ': "", 'ʹ': "", 'ʺ': "", 'ʾ': "", 'ʿ': "",
}

// Fold removes case and accents, so that "lodz" equals Fold("Łódź").
func Fold(s string) string {
	var folded strings.Builder
	for _, r := range norm.NFKD.String(s) {
		r = unicode.ToLower(r)
		if plain, special := plainLetters[r]; special {
			folded.WriteString(plain)
		} else if r < unicode.MaxASCII || !isAccent(r) && !unicode.Is(unicode.Cf, r) {
			folded.WriteRune(r)
		}
	}
	return folded.String()
}

// isAccent leaves out the marks that are vowels, as in Devanagari and Thai.
func isAccent(r rune) bool {
	return unicode.Is(unicode.Mn, r) && unicode.In(r, unicode.Inherited, unicode.Hebrew, unicode.Arabic, unicode.Cyrillic)
}

// Words splits text into folded words. In scripts that are written without
// spaces, each character is a word.
func Words(s string) []string {
	var spaced strings.Builder
	for _, r := range Fold(s) {
		switch {
		case r > unicode.MaxLatin1 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai):
			spaced.WriteString(" " + string(r) + " ")
		case unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r):
			spaced.WriteRune(r)
		default:
			spaced.WriteByte(' ')
		}
	}
	return strings.Fields(spaced.String())
}

// StartsWords reports whether each word of a query starts some word of a text.
func StartsWords(s, query string) bool {
	words := Words(s)
	return !slices.ContainsFunc(Words(query), func(start string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, start) })
	})
}
