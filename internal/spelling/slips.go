package spelling

import (
	"cmp"
	"context"
	"hash/maphash"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// The longer of two words needs minLetters, since Berg and Borg, or Maria and Marie, are both right. Past maxLetters it is no word.
const minLetters, maxLetters = 6, 64

// entry files one word of a phrase under a hash.
type entry struct {
	hash         uint64
	phrase, word int32
}

// misspelt pairs phrases that have the same words but for one slip in one of them.
func misspelt(ctx context.Context, phrases []phrase, leaders []int) (pairs []Pair) {
	seed := maphash.MakeSeed()
	var byOtherWords []entry
	for i, p := range phrases {
		if leaders[i] != i {
			continue
		}
		// A sum is the same in any order, and lets one word be taken out.
		sum := maphash.String(seed, p.numbers)
		for _, word := range p.words {
			sum += maphash.String(seed, word)
		}
		for at, word := range p.words {
			if mayHaveSlip(word) {
				byOtherWords = append(byOtherWords, entry{sum - maphash.String(seed, word), int32(i), int32(at)})
			}
		}
	}
	for alike := range sharingHash(byOtherWords) {
		if ctx.Err() != nil {
			return nil
		}
		pairs = append(pairs, slipsAmong(alike, phrases, seed)...)
	}
	return pairs
}

// slipsAmong relies on this: two words that are one slip apart become the same when each loses at most one letter.
func slipsAmong(entries []entry, phrases []phrase, seed maphash.Seed) (pairs []Pair) {
	wordOf := func(e entry) string { return phrases[e.phrase].words[e.word] }
	var byRemainder []entry
	for _, e := range entries {
		word := wordOf(e)
		byRemainder = append(byRemainder, entry{maphash.String(seed, word), e.phrase, e.word})
		for at, letter := range word {
			remainder := word[:at] + word[at+utf8.RuneLen(letter):]
			byRemainder = append(byRemainder, entry{maphash.String(seed, remainder), e.phrase, e.word})
		}
	}
	for near := range sharingHash(byRemainder) {
		for i, a := range near {
			for _, b := range near[i+1:] {
				if isSlip(wordOf(a), wordOf(b)) {
					pairs = append(pairs, Pair{int(b.phrase), int(a.phrase), Misspelling})
				}
			}
		}
	}
	return pairs
}

// sharingHash yields each set of phrases that are filed under one hash, in their order.
func sharingHash(entries []entry) iter.Seq[[]entry] {
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.hash, b.hash), int(a.phrase-b.phrase)) })
	entries = slices.CompactFunc(entries, func(a, b entry) bool { return a.hash == b.hash && a.phrase == b.phrase })
	return func(yield func([]entry) bool) {
		start := 0
		for end := 1; end <= len(entries); end++ {
			if end < len(entries) && entries[end].hash == entries[start].hash {
				continue
			}
			if end-start > 1 && !yield(entries[start:end]) {
				return
			}
			start = end
		}
	}
}

// mayHaveSlip leaves out the scripts in which one character is a word or a number.
func mayHaveSlip(word string) bool {
	letters := utf8.RuneCountInString(word)
	isSyllable := func(r rune) bool { return r > unicode.MaxLatin1 && unicode.In(r, unicode.Han, unicode.Hangul) }
	return letters >= minLetters-1 && letters <= maxLetters && !strings.ContainsFunc(word, isSyllable)
}

// isSlip reports whether one letter is added, lost or wrong, or has changed places with the next.
func isSlip(a, b string) bool {
	if max(utf8.RuneCountInString(a), utf8.RuneCountInString(b)) < minLetters {
		return false
	}
	return levenshtein.ComputeDistance(a, b) == 1 || isSwap([]rune(a), []rune(b))
}

func isSwap(a, b []rune) bool {
	for i := range min(len(a), len(b)) - 1 {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && slices.Equal(a[i+2:], b[i+2:])
		}
	}
	return false
}
