package javaregex

import (
	"unicode"
	"unicode/utf16"
)

// escape reads what follows a backslash outside a class: a node or a literal character.
func (p *parser) escape() (*node, rune) {
	letter := p.raw(0)
	p.at++
	if set, isClass := p.classEscape(letter); isClass {
		if letter == 'p' || letter == 'P' {
			return p.composable(set), end
		}
		return oneOf(set), end
	}
	switch letter {
	case 'A', 'G':
		return anchored(textStart), end
	case 'z':
		return anchored(textEnd), end
	case 'Z':
		return p.anchorBy(unixLines, unixLastLineEnd, lastLineEnd), end
	case 'b':
		return p.boundary(), end
	case 'B':
		return p.anchorBy(unicodeClasses, noUnicodeWordEdge, noWordEdge), end
	case 'R':
		return &node{kind: lineBreak}, end
	case 'X':
		return &node{kind: grapheme}, end
	case 'k':
		return p.referenceTo(p.namedGroup()), end
	case '1', '2', '3', '4', '5', '6', '7', '8', '9':
		return p.referenceTo(p.numberedGroup(int(letter - '0'))), end
	}
	return nil, p.characterEscape(letter)
}

func (p *parser) boundary() *node {
	if p.peek() != '{' || p.raw(1) != 'g' {
		return p.anchorBy(unicodeClasses, unicodeWordEdge, wordEdge)
	}
	p.at += 2
	if !p.accept('}') {
		p.fail(`a \b{g is never closed`)
	}
	return &node{kind: graphemeBound}
}

func (p *parser) referenceTo(number int) *node {
	return &node{kind: backReference, number: number, caseless: p.flags.has(ignoreCase)}
}

func (p *parser) namedGroup() int {
	if !p.accept('<') {
		p.fail(`a \k is not followed by a name between < and >`)
	}
	name := p.groupName()
	if p.names[name] == 0 {
		p.fail("no earlier group is named %s", name)
	}
	return p.names[name]
}

// numberedGroup takes further digits only while they name a group that has been opened.
func (p *parser) numberedGroup(number int) int {
	for digit, found := p.digit(10); found && number*10+digit <= p.groups; digit, found = p.digit(10) {
		number = number*10 + digit
		p.at++
	}
	return number
}

// classEscape gives the set for an escape such as \d or \p{L}. The capital letter is the complement.
func (p *parser) classEscape(letter rune) (set runeSet, isClass bool) {
	either := func(ascii runeSet, wide func() runeSet) runeSet {
		if p.flags.has(unicodeClasses) {
			return wide()
		}
		return ascii
	}
	switch asciiLower(letter) {
	case 'd':
		set = either(asciiDigit, digits)
	case 's':
		set = either(asciiSpace, whiteSpace)
	case 'w':
		set = either(asciiWord, wordCharacters)
	case 'h':
		set = horizontalSpace
	case 'v':
		set = verticalSpace
	case 'p':
		set = p.property()
	default:
		return nil, false
	}
	if letter != asciiLower(letter) {
		set = set.complement()
	}
	return set, true
}

func (p *parser) property() runeSet {
	var name string
	if p.accept('{') {
		p.peek()
		name = p.braced()
	} else {
		name = string(p.take())
	}
	set, known := property(name, p.flags)
	if !known {
		p.fail("no character property is named %q", name)
	}
	return set
}

var controlEscapes = map[rune]rune{'a': '\a', 'e': 0x1B, 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// characterEscape gives the character for an escape that stands for one.
func (p *parser) characterEscape(letter rune) rune {
	switch {
	case letter == '0':
		return p.octal()
	case letter == 'x':
		return p.hexadecimal()
	case letter == 'u':
		return p.utf16Escape()
	case letter == 'N':
		return p.namedCharacter()
	case letter == 'c' && p.peek() != end:
		return p.take() ^ 0x40
	case controlEscapes[letter] != 0:
		return controlEscapes[letter]
	case letter == end || letter == 'c':
		p.fail("the pattern ends in the middle of an escape")
	case asciiAlphanumeric.has(letter):
		p.fail(`the escape \%c means nothing here`, letter)
	}
	return letter
}

// digits reads a number of the given length, stopping before a digit that would take it past the limit.
func (p *parser) digits(base, fewest, most int, limit rune) rune {
	var value rune
	for count := 0; count < most; count++ {
		digit, found := p.digit(base)
		longer := value*rune(base) + rune(digit)
		if !found || longer > limit {
			if count < fewest {
				p.fail("a character's number lacks a digit")
			}
			break
		}
		value = longer
		p.at++
	}
	return value
}

func (p *parser) octal() rune { return p.digits(8, 1, 3, 0xFF) }

func (p *parser) hexadecimal() rune {
	if !p.accept('{') {
		return p.digits(16, 2, 2, 0xFF)
	}
	value := p.digits(16, 1, len(p.pattern), unicode.MaxRune)
	if !p.accept('}') {
		p.fail(`a \x{ holds no character's number, or is never closed`)
	}
	return value
}

// utf16Escape joins the two halves of a surrogate pair.
func (p *parser) utf16Escape() rune {
	first := p.digits(16, 4, 4, 0xFFFF)
	afterFirst := p.at
	if utf16.IsSurrogate(first) && p.accept('\\') && p.accept('u') {
		if whole := utf16.DecodeRune(first, p.digits(16, 4, 4, 0xFFFF)); whole != unicode.ReplacementChar {
			return whole
		}
	}
	p.at = afterFirst
	return first
}

func (p *parser) namedCharacter() rune {
	if !p.accept('{') {
		p.fail(`a \N is not followed by a name in braces`)
		return end
	}
	name := p.braced()
	r, known := characterNamed(name)
	if !known {
		p.fail("no character is named %q", name)
	}
	return r
}
