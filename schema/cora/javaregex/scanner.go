package javaregex

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

type flags int

const (
	ignoreCase flags = 1 << iota
	unicodeCase
	dotAll
	multiline
	comments
	unixLines
	unicodeClasses
	canonical
)

func (f flags) has(flag flags) bool { return f&flag != 0 }

var flagLetters = map[rune]flags{
	'i': ignoreCase, 'u': unicodeCase, 's': dotAll, 'm': multiline, 'x': comments,
	'd': unixLines, 'U': unicodeClasses | unicodeCase, 'c': canonical,
}

// end is what the scanner gives past the pattern, and after a fault, so that every loop stops.
const end rune = -1

type scanner struct {
	pattern []rune
	at      int
	flags   flags
	err     error
}

// fail keeps the first fault.
func (s *scanner) fail(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf(format, args...)
	}
}

// raw looks at a character near the current one, even if it is part of a comment.
func (s *scanner) raw(offset int) rune {
	if s.err != nil || s.at+offset >= len(s.pattern) {
		return end
	}
	return s.pattern[s.at+offset]
}

// peek moves past the white space and comments that the flag x allows, and looks at what follows.
func (s *scanner) peek() rune {
	for s.flags.has(comments) {
		switch r := s.raw(0); {
		case asciiSpace.has(r):
			s.at++
		case r == '#':
			for s.raw(0) > 0 && !s.lineEnds().has(s.raw(0)) {
				s.at++
			}
		default:
			return r
		}
	}
	return s.raw(0)
}

func (s *scanner) lineEnds() runeSet {
	if s.flags.has(unixLines) {
		return setOf("\n")
	}
	return lineTerminators
}

func (s *scanner) take() rune {
	r := s.peek()
	s.at++
	return r
}

func (s *scanner) accept(wanted rune) bool {
	found := s.peek() == wanted
	if found {
		s.at++
	}
	return found
}

// braced reads a name and its closing brace.
func (s *scanner) braced() string {
	start := s.at
	for !s.accept('}') {
		if s.take() == end {
			s.fail("a name in braces is never closed")
			return ""
		}
	}
	return string(s.pattern[start : s.at-1])
}

// digit gives the value of the next character as a digit, without taking it.
func (s *scanner) digit(base int) (int, bool) {
	r := s.peek()
	if r == end || r >= utf8.RuneSelf {
		return 0, false
	}
	value := strings.IndexRune("0123456789abcdef"[:base], asciiLower(r))
	return value, value >= 0
}

// unquote replaces each \Q…\E by escapes. Java does so before it parses, so a quotation
// can stand anywhere, even as one end of a range.
func unquote(pattern string) string {
	var out strings.Builder
	for {
		before, after, found := strings.Cut(pattern, `\`)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		if !strings.HasPrefix(after, "Q") {
			escaped := min(len(after), 1)
			out.WriteString(`\` + after[:escaped])
			pattern = after[escaped:]
			continue
		}
		var quoted string
		quoted, pattern, _ = strings.Cut(after[1:], `\E`)
		for i, r := range quoted {
			switch {
			case i == 0 && asciiDigit.has(r): // it must not lengthen a number before it
				fmt.Fprintf(&out, `\x%x`, r)
			case r >= utf8.RuneSelf || asciiAlphanumeric.has(r):
				out.WriteRune(r)
			default:
				out.WriteString(`\` + string(r))
			}
		}
	}
}
