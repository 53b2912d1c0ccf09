package spelling

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/text"
)

// phrase is a value taken apart.
type phrase struct {
	// words are folded, and in spoken order: "Lindqvist, Erik" has erik first.
	words []string
	// isLower tells which of the words were written without a capital.
	isLower []bool
	// numbers are the other words, in their order. Phrases that differ in them are never a pair.
	numbers string
}

var romanNumeral = regexp.MustCompile(`^x{0,3}(ix|iv|v?i{0,3})$`)

func parse(value string) (p phrase) {
	var numbers strings.Builder
	surnames := 0
	for i, part := range strings.SplitN(value, ",", 2) {
		if i == 1 {
			surnames = len(p.words)
		}
		for piece := range strings.SplitAfterSeq(part, ".") {
			written := strings.FieldsFunc(piece, isSeparator)
			for at, word := range written {
				folded := text.Fold(word)
				hasStop := at == len(written)-1 && strings.HasSuffix(piece, word+".")
				if isNumber(folded, hasStop) {
					numbers.WriteString(folded + "\x00")
				} else if folded != "" {
					p.words = append(p.words, folded)
					p.isLower = append(p.isLower, word == strings.ToLower(word))
				}
			}
		}
	}
	p.numbers = numbers.String()
	p.words = slices.Concat(p.words[surnames:], p.words[:surnames])
	p.isLower = slices.Concat(p.isLower[surnames:], p.isLower[:surnames])
	return p
}

func isSeparator(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r)
}

// isNumber takes the V of "Gustaf V" for a number, and that of "Susan V. Berg" for an initial.
func isNumber(word string, hasStop bool) bool {
	if word != "" && strings.Trim(word, "ivx") == "" {
		return romanNumeral.MatchString(word) && (len(word) > 1 || !hasStop)
	}
	return strings.ContainsFunc(word, unicode.IsNumber)
}
