package record

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"
)

const byteOrderMark = "\uFEFF"

// SyntaxError says where a text stops being JSON. Lines and columns count from 1.
type SyntaxError struct {
	Line, Column int
	Reason       string
	// IsLimit is set when the text may be sound, but is more than can be read.
	IsLimit bool
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Reason)
}

// Parse reads one JSON document. Unless it is edited, JSON gives it back byte for byte.
func Parse(source string) (*Node, error) {
	p := parser{source: source}
	if len(source) > MaxBytes {
		return nil, p.exceed("the text is larger than the limit of %d MB", MaxBytes>>20)
	}
	if strings.HasPrefix(source, byteOrderMark) {
		p.at = len(byteOrderMark)
	}
	p.skipSpace()
	if p.atEnd() {
		return nil, p.fail("there is no JSON here, the text is empty")
	}
	start := p.at
	root, err := p.value(0)
	if err != nil {
		return nil, err
	}
	end := p.at
	p.skipSpace()
	if !p.atEnd() {
		return nil, p.unexpected("nothing more after the first JSON value")
	}
	if start > 0 || end < len(source) {
		root.margins = &margins{source[:start], source[end:]}
	}
	return root, nil
}

// MustParse is Parse for JSON that is part of the program.
func MustParse(source string) *Node {
	node, err := Parse(source)
	if err != nil {
		panic(err)
	}
	return node
}

// UnmarshalJSON lets a Node stand in a struct that encoding/json fills.
func (n *Node) UnmarshalJSON(data []byte) error {
	parsed, err := Parse(string(data))
	if err == nil {
		*n = *parsed
	}
	return err
}

type parser struct {
	source string
	at     int
	values int
}

func (p *parser) atEnd() bool { return p.at >= len(p.source) }

func (p *parser) peek() byte {
	if p.atEnd() {
		return 0
	}
	return p.source[p.at]
}

func (p *parser) skipSpace() {
	for c := p.peek(); c == ' ' || c == '\n' || c == '\r' || c == '\t'; c = p.peek() {
		p.at++
	}
}

func (p *parser) exceed(format string, limit int) error {
	err := p.fail(format, limit)
	err.IsLimit = true
	return err
}

func (p *parser) fail(format string, args ...any) *SyntaxError {
	read := strings.TrimPrefix(p.source[:p.at], byteOrderMark)
	read = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(read)
	line := read[strings.LastIndexByte(read, '\n')+1:]
	return &SyntaxError{
		Line:   strings.Count(read, "\n") + 1,
		Column: utf8.RuneCountInString(line) + 1,
		Reason: fmt.Sprintf(format, args...),
	}
}

func (p *parser) unexpected(wanted string) error {
	if p.atEnd() {
		return p.fail("the text ends too early; expected %s", wanted)
	}
	found, _ := utf8.DecodeRuneInString(p.source[p.at:])
	switch {
	case strings.ContainsRune("'‘’“”„", found):
		return p.fail(`found %c, but JSON takes straight double quotes (")`, found)
	case found == '/' || found == '#':
		return p.fail("JSON has no comments; remove this one")
	}
	return p.fail("expected %s, found %q", wanted, found)
}

func (p *parser) value(depth int) (*Node, error) {
	p.values++
	if p.values > MaxValues {
		return nil, p.exceed("there are more values than the limit of %d", MaxValues)
	}
	start, node := p.at, &Node{}
	var err error
	switch c := p.peek(); {
	case c == '{':
		node.kind = Object
		err = p.children(node, '}', depth)
	case c == '[':
		node.kind = Array
		err = p.children(node, ']', depth)
	case c == '"':
		node.kind = String
		node.text, err = p.quoted()
	case c == '-' || isDigit(c):
		node.kind = Number
		node.text, err = p.number()
	default:
		node.kind, node.text, err = p.literal()
	}
	if err != nil {
		return nil, err
	}
	node.source = p.source[start:p.at]
	return node, nil
}

func (p *parser) literal() (Kind, string, error) {
	for _, word := range [...]string{"true", "false", "null"} {
		if strings.HasPrefix(p.source[p.at:], word) {
			p.at += len(word)
			if word == "null" {
				return Null, word, nil
			}
			return Bool, word, nil
		}
	}
	return Absent, "", p.unexpected("a value")
}

func (p *parser) number() (string, error) {
	length := numberLength(p.source[p.at:])
	if end := p.at + length; length == 0 || end < len(p.source) && isDigit(p.source[end]) {
		return "", p.fail("this is not a JSON number; put it in quotes if it is text")
	}
	p.at += length
	return p.source[p.at-length : p.at], nil
}

func (p *parser) children(parent *Node, closer byte, depth int) error {
	if depth >= MaxDepth {
		return p.exceed("values are nested deeper than the limit of %d levels", MaxDepth)
	}
	p.at++
	gap := p.at
	p.skipSpace()
	if p.peek() == closer {
		p.at++
		return nil
	}
	parent.layout = &layout{opening: p.source[gap:p.at]}
	for {
		child, err := p.child(parent.kind, depth+1)
		if err != nil {
			return err
		}
		parent.children = append(parent.children, child)
		gap = p.at
		p.skipSpace()
		if p.peek() == closer {
			parent.holding(parent.children).layout.closing = p.source[gap:p.at]
			p.at++
			return nil
		}
		if p.peek() != ',' {
			return p.unexpected(fmt.Sprintf("',' or '%c'", closer))
		}
		comma := p.at
		p.at++
		p.skipSpace()
		if p.peek() == closer {
			p.at = comma
			return p.fail("JSON allows no comma before '%c'; remove it", closer)
		}
		parent.layout.commas = append(parent.layout.commas, p.source[gap:p.at])
	}
}

func (p *parser) child(parent Kind, depth int) (*Node, error) {
	if parent == Array {
		return p.value(depth)
	}
	start := p.at
	if p.peek() != '"' {
		return nil, p.unexpected("a name in double quotes")
	}
	name, err := p.quoted()
	if err != nil {
		return nil, err
	}
	p.skipSpace()
	if p.peek() != ':' {
		return nil, p.unexpected("':' after the name")
	}
	p.at++
	p.skipSpace()
	key := p.source[start:p.at]
	member, err := p.value(depth)
	if err != nil {
		return nil, err
	}
	member.name, member.sourceKey = name, key
	return member, nil
}

func (p *parser) quoted() (string, error) {
	start, escaped := p.at, false
	for p.at++; !p.atEnd(); {
		switch c := p.peek(); {
		case c == '"':
			p.at++
			if !escaped {
				return p.source[start+1 : p.at-1], nil
			}
			var text string
			err := json.Unmarshal([]byte(p.source[start:p.at]), &text)
			return text, err
		case c == '\\':
			length := escapeLength(p.source[p.at:])
			if length == 0 {
				return "", p.fail(`this is not a JSON escape; write a backslash as \\`)
			}
			p.at, escaped = p.at+length, true
		case c == '\n' || c == '\r':
			return "", p.fail(`the text has no closing quote on this line; write a line break as \n`)
		case c < ' ':
			return "", p.fail(`a control character must be written as \u%04x`, c)
		case c < utf8.RuneSelf:
			p.at++
		default:
			r, size := utf8.DecodeRuneInString(p.source[p.at:])
			if r == utf8.RuneError && size == 1 {
				return "", p.fail("the byte 0x%02X is not UTF-8; save the file as UTF-8", c)
			}
			p.at += size
		}
	}
	return "", p.unexpected("a closing quote")
}

func escapeLength(s string) int {
	switch {
	case len(s) >= 2 && strings.IndexByte(`"\/bfnrt`, s[1]) >= 0:
		return 2
	case len(s) >= 6 && s[1] == 'u' && strings.Trim(s[2:6], "0123456789abcdefABCDEF") == "":
		return 6
	}
	return 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// numberLength measures the JSON number that s starts with; 0 if there is none.
func numberLength(s string) int {
	at := 0
	accept := func(set string) bool {
		found := at < len(s) && strings.IndexByte(set, s[at]) >= 0
		if found {
			at++
		}
		return found
	}
	digits := func() bool {
		start := at
		for at < len(s) && isDigit(s[at]) {
			at++
		}
		return at > start
	}
	accept("-")
	if !accept("0") && !digits() {
		return 0
	}
	if accept(".") && !digits() {
		return 0
	}
	if accept("eE") {
		accept("+-")
		if !digits() {
			return 0
		}
	}
	return at
}
