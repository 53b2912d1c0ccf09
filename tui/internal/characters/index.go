package characters

import (
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/runenames"

	"kartotek/internal/text"
)

// entry is a character with what it is found by.
type entry struct {
	text string
	// base is what it is spelt with in plain letters.
	base string
	// words has a space on each side of every word, and names a comma on each side of every whole name.
	words, names string
	isCapital    bool
}

// index lists the characters, the likeliest first.
var index = sync.OnceValue(func() []entry {
	var entries []entry
	listed := map[rune]bool{}
	add := func(r rune) {
		if !listed[r] && r > unicode.MaxASCII && nameOf(r) != "" {
			listed[r], entries = true, append(entries, describe(string(r)))
		}
	}
	for _, r := range favourites + common {
		add(r)
		add(unicode.ToUpper(r))
	}
	for _, block := range blocks {
		for r := block.first; r <= block.last; r++ {
			add(r)
		}
	}
	return entries
})

// nameOf gives "" for what is no character, or would act on a terminal.
func nameOf(r rune) string {
	for _, control := range controlNames {
		if control.text == string(r) {
			return control.name
		}
	}
	name := strings.ToLower(runenames.Name(r))
	switch {
	case name == "", !utf8.ValidRune(r), unicode.IsControl(r):
		return ""
	case strings.HasPrefix(name, "<"): // a range that shares a name, as ideographs do
		return fmt.Sprintf("%s %04x", strings.Trim(name, "<>"), r)
	}
	return name
}

func fullName(character string) string {
	var parts []string
	for _, r := range character {
		parts = append(parts, nameOf(r))
	}
	return strings.Join(parts, " + ")
}

func describe(character string) entry {
	name := fullName(character)
	e := entry{text: character, base: baseOf(character, name), isCapital: startsWithCapital(character)}
	names := []string{plain(name)}
	if _, short, isLetter := strings.Cut(names[0], " letter "); isLetter {
		names = append(names, strings.Replace(short, " with ", " ", 1))
	}
	for _, alias := range aliases {
		if alias.text == character || e.isCapital && alias.text == strings.ToLower(character) {
			names = append(names, strings.Split(alias.names, ", ")...)
		}
	}
	e.names, e.words = ","+strings.Join(names, ",")+",", " "+strings.Join(names, " ")+" "
	for _, synonym := range synonyms {
		if strings.Contains(e.words, " "+synonym.phrase+" ") {
			e.words += synonym.words + " "
		}
	}
	return e
}

// baseOf takes from the name what folding does not give, such as the b of ɓ.
func baseOf(character, name string) string {
	folded := strings.ReplaceAll(text.Fold(character), "⁄", "/")
	if !strings.HasPrefix(name, "latin ") || utf8.RuneCountInString(folded) == len(folded) {
		return folded
	}
	letter, _, _ := strings.Cut(name, " with ")
	for word := range strings.FieldsSeq(letter) {
		if len(word) == 1 {
			return word
		}
	}
	return folded
}

func plain(name string) string { return strings.Join(text.Words(name), " ") }

func startsWithCapital(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return unicode.IsUpper(first) || unicode.IsTitle(first)
}
