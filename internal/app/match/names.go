package match

import (
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/text"
)

// SharesName reports whether a title or variant of each has just the same words, in any order. Dates do not count.
func (c Card) SharesName(other Card) bool {
	return slices.ContainsFunc(c.names, func(name string) bool {
		words := sortedWords(name)
		return len(words) > 0 && slices.ContainsFunc(other.names, func(theirs string) bool { return slices.Equal(words, sortedWords(theirs)) })
	})
}

func sortedWords(name string) []string {
	words := slices.DeleteFunc(text.Words(name), func(word string) bool { return strings.ContainsFunc(word, unicode.IsDigit) })
	slices.Sort(words)
	return words
}
