package index

import (
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"kartotek/internal/text"
)

// appendWords adds text.Words, each after a space and a mark. It spares most text the Unicode tables.
func appendWords(spaced []byte, mark, s string) []byte {
	for s != "" {
		var chunk string
		chunk, s, _ = strings.Cut(s, " ")
		if longer, isPlain := appendPlain(spaced, mark, chunk); isPlain {
			spaced = longer
			continue
		}
		for _, word := range text.Words(chunk) {
			spaced = append(append(append(spaced, ' '), mark...), word...)
		}
	}
	return spaced
}

// appendPlain gives up at a character whose folding depends on its neighbours, or may.
func appendPlain(spaced []byte, mark, chunk string) (_ []byte, isPlain bool) {
	inWord := false
	for _, r := range chunk {
		if 'A' <= r && r <= 'Z' {
			r += 'a' - 'A'
		}
		if r < utf8.RuneSelf && (r < 'a' || r > 'z') && (r < '0' || r > '9') {
			inWord = inWord && r == '\''
			continue
		}
		if !inWord {
			spaced, inWord = append(append(spaced, ' '), mark...), true
		}
		if r < utf8.RuneSelf {
			spaced = append(spaced, byte(r))
		} else if letter := foldLetter(r); letter != "" {
			spaced = append(spaced, letter...)
		} else {
			return nil, false
		}
	}
	return spaced, true
}

// foldedLetters remembers the Latin, Greek and Cyrillic letters that have been met.
var foldedLetters [0x530]atomic.Pointer[string]

// foldLetter gives "" for anything but a letter that folds to a part of a word.
func foldLetter(r rune) string {
	if int(r) >= len(foldedLetters) {
		return ""
	}
	if known := foldedLetters[r].Load(); known != nil {
		return *known
	}
	folded := ""
	if words := text.Words("a" + string(r) + "a"); unicode.IsLetter(r) && len(words) == 1 {
		folded = strings.TrimSuffix(strings.TrimPrefix(words[0], "a"), "a")
	}
	foldedLetters[r].Store(&folded)
	return folded
}
