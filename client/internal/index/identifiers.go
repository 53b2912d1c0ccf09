package index

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// minDigits is how many an ISSN has if it ends in X. Shorter numbers, such as the pages 4-5, are not joined.
const minDigits = 7

// grouping is a way to write one identifier in parts.
type grouping struct {
	isPart, isGap func(string) bool
}

// Letters count only between hyphens, as in M-2306-7118-7: between spaces they would be the words around a number.
var groupings = [...]grouping{{hasAnything, isHyphen}, {isNumber, isSpacing}}

func hasAnything(part string) bool { return part != "" }

// isNumber allows the check digit X.
func isNumber(part string) bool {
	rest := strings.TrimLeftFunc(part, unicode.IsDigit)
	return rest == "" || rest == "x" || rest == "X"
}

func isHyphen(gap string) bool {
	r, size := utf8.DecodeRuneInString(gap)
	return size == len(gap) && isDash(r)
}

func isSpacing(gap string) bool {
	return strings.TrimLeftFunc(gap, func(r rune) bool { return isDash(r) || unicode.Is(unicode.Zs, r) }) == ""
}

func isDash(r rune) bool { return r == '-' || r > unicode.MaxLatin1 && unicode.Is(unicode.Dash, r) }

// identifiers gives the start and end of each number that is written in parts, such as an ISBN. They may overlap.
func identifiers(s string) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		if !hasManyDigits(s) {
			return
		}
		for _, g := range groupings {
			for at := 0; at < len(s); {
				start, end, parts := g.next(s, at)
				if parts > 1 && hasManyDigits(s[start:end]) && !yield(start, end) {
					return
				}
				at = end
			}
		}
	}
}

// next finds the parts that belong with the first one after an offset.
func (g grouping) next(s string, at int) (start, end, parts int) {
	start, end = nextPart(s, at)
	if !g.isPart(s[start:end]) {
		return start, end, 0
	}
	for parts = 1; ; parts++ {
		from, to := nextPart(s, end)
		if from == to || !g.isGap(s[end:from]) || !g.isPart(s[from:to]) {
			return start, end, parts
		}
		end = to
	}
}

// nextPart finds a run of digits and plain letters. It is empty at the end of the text.
func nextPart(s string, at int) (start, end int) {
	isInPart := func(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || unicode.IsDigit(r) }
	rest := strings.TrimLeftFunc(s[at:], func(r rune) bool { return !isInPart(r) })
	return len(s) - len(rest), len(s) - len(strings.TrimLeftFunc(rest, isInPart))
}

func hasManyDigits(s string) bool {
	digits := 0
	for _, r := range s {
		if unicode.IsDigit(r) {
			digits++
		}
	}
	return digits >= minDigits
}

// appendJoined adds a text's words as one term.
func appendJoined(spaced []byte, mark, s string) []byte {
	spaced = append(append(spaced, ' '), mark...)
	start := len(spaced)
	spaced = appendWords(spaced, "", s)
	joined := slices.DeleteFunc(spaced[start:], func(b byte) bool { return b == ' ' })
	return spaced[:start+len(joined)]
}
