package javaregex

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// maxSource bounds a translation, in which each \p{…} is spelt out.
const maxSource = 4 << 20

// writer writes the syntax that both engines share.
type writer struct {
	strings.Builder
	inexact bool
}

func (w *writer) finish() (source string, exact bool) {
	return `\A(?:` + w.String() + `)\z`, !w.inexact && w.Len() <= maxSource
}

func (w *writer) writeSet(set runeSet) {
	if w.Len() <= maxSource {
		w.WriteString(classSource(set))
	}
}

func classSource(set runeSet) string {
	if len(set) == 1 && set[0].first == set[0].last && !surrogates.has(set[0].first) {
		return runeSource(set[0].first)
	}
	// No value holds half a surrogate pair, and no source can.
	set = set.without(surrogates)
	if len(set) == 0 {
		return `[^\s\S]`
	}
	var class strings.Builder
	for _, members := range set {
		class.WriteString(runeSource(members.first))
		if members.last > members.first {
			class.WriteString("-" + runeSource(members.last))
		}
	}
	return "[" + class.String() + "]"
}

func runeSource(r rune) string {
	if r >= utf8.RuneSelf || asciiAlphanumeric.has(r) {
		return string(r)
	}
	return fmt.Sprintf(`\x%02X`, r)
}

func countSource(least, most int) string {
	if most == unbounded {
		return fmt.Sprintf("{%d,}", least)
	}
	return fmt.Sprintf("{%d,%d}", least, most)
}

func lineBreakSource() string { return `(?:\r\n|` + classSource(verticalSpace) + `)` }
