// Package text prepares text from outside for showing, comparing and searching.
package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Visible makes text safe for one line of a terminal: control characters,
// escape sequences and direction overrides are shown, never run.
func Visible(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, isUnsafe) {
		return s
	}
	var shown strings.Builder
	for _, r := range s {
		switch {
		case !isUnsafe(r):
			shown.WriteRune(r)
		case r == '\t':
			shown.WriteRune('⇥')
		case r == '\n':
			shown.WriteRune('↵')
		case r < ' ':
			shown.WriteRune('␀' + r)
		default:
			fmt.Fprintf(&shown, "<U+%04X>", r)
		}
	}
	return shown.String()
}

// VisibleLines is Visible for text that may take several lines.
func VisibleLines(s string) string {
	lines := strings.Split(strings.ReplaceAll(s, "\r\n", "\n"), "\n")
	for i, line := range lines {
		lines[i] = Visible(line)
	}
	return strings.Join(lines, "\n")
}

// VisibleJSON escapes the unsafe characters that JSON allows raw in a string.
// The result means the same as the original.
func VisibleJSON(json string) string {
	var shown strings.Builder
	for _, r := range json {
		if r > ' ' && isUnsafe(r) {
			fmt.Fprintf(&shown, `\u%04x`, r)
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}

func isUnsafe(r rune) bool {
	const lineSeparator, rightToLeftOverride, firstIsolate, lastIsolate = 0x2028, 0x202E, 0x2066, 0x2069
	return unicode.IsControl(r) ||
		lineSeparator <= r && r <= rightToLeftOverride || firstIsolate <= r && r <= lastIsolate
}

var outerSpaces = Pattern(`(?m)^ +| +\r?$|  +`)

// Revealed is Visible for comparing values: it also shows characters that take no
// room or look like a space, and spaces that are doubled or at the end of a line.
func Revealed(s string) string {
	s = outerSpaces().ReplaceAllStringFunc(s, func(spaces string) string { return strings.ReplaceAll(spaces, " ", "␣") })
	var shown strings.Builder
	for _, r := range s {
		if r != ' ' && unicode.In(r, unicode.Cf, unicode.Zs) {
			fmt.Fprintf(&shown, "<U+%04X>", r)
		} else {
			shown.WriteRune(r)
		}
	}
	return Visible(shown.String())
}

// Alone shows one character by itself: an accent on a dotted circle, an invisible one by its code.
func Alone(character string) string {
	if first, _ := utf8.DecodeRuneInString(character); unicode.IsMark(first) {
		return "◌" + character
	}
	return Revealed(character)
}

// RevealedIfStray is Revealed for a value with stray spaces, which would look the same as the value without them.
func RevealedIfStray(s string) string {
	if strings.Join(strings.Fields(s), " ") == s {
		return s
	}
	return Revealed(s)
}
