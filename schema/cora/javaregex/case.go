package javaregex

import (
	"sync"
	"unicode"
)

func asciiLower(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}

// fold is the form in which Java compares characters under (?iu).
func fold(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }

// foldedFrom lists, for a folded form, the other characters that have it.
var foldedFrom = sync.OnceValue(func() map[rune]runeSet {
	sources := map[rune]runeSet{}
	for _, cased := range unicode.CaseRanges {
		for r := rune(cased.Lo); r <= rune(cased.Hi); r++ {
			if folded := fold(r); folded != r {
				sources[folded] = append(sources[folded], span{r, r})
			}
		}
	}
	return sources
})

func foldingAlike(r rune) runeSet { return union(between(fold(r), fold(r)), foldedFrom()[fold(r)]) }

// caseVariants gives what one character matches. Standing alone, one with no capital of its own,
// such as ß, matches only itself.
func caseVariants(r rune, f flags) runeSet {
	switch {
	case !f.has(ignoreCase) || !f.has(unicodeCase):
		return rangeVariants(r, r, f)
	case unicode.ToUpper(r) == fold(r):
		return between(r, r)
	}
	return foldingAlike(r)
}

// rangeVariants gives what a range in a class matches.
func rangeVariants(first, last rune, f flags) runeSet {
	plain := between(first, last)
	if !f.has(ignoreCase) {
		return plain
	}
	var variants runeSet
	if f.has(unicodeCase) {
		for _, cased := range unicode.CaseRanges {
			for r := rune(cased.Lo); r <= rune(cased.Hi); r++ {
				if plain.has(unicode.ToUpper(r)) || plain.has(fold(r)) {
					variants = append(variants, span{r, r})
				}
			}
		}
		return union(plain, variants)
	}
	for upper := 'A'; upper <= 'Z'; upper++ {
		if lower := asciiLower(upper); plain.has(upper) || plain.has(lower) {
			variants = append(variants, span{upper, upper}, span{lower, lower})
		}
	}
	return union(plain, variants)
}
