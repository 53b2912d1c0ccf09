// Package xmlscan reads XML several times as fast as encoding/xml, by handing out parts of
// its input instead of copies. It reads no DTD, and so expands no entity that one defines.
package xmlscan

import (
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/text"
)

// Limits on one document.
const (
	MaxDepth = 200
	// MaxAttrs bounds both the attributes of an element and the namespace declarations in scope.
	MaxAttrs = 256
)

// Kind is a kind of token.
type Kind uint8

// The kinds. Done is the end of the root element, or an error.
const (
	Done Kind = iota
	Start
	End
	Text
)

// Error is a document that is not well-formed, or that is past a limit.
type Error struct {
	What    string
	Line    int
	IsLimit bool
}

func (e *Error) Error() string { return fmt.Sprintf("%s on line %d", e.What, e.Line) }

// Attr is an attribute, under its name as written.
type Attr struct{ Name, Value string }

// Binding declares a namespace. The default one has no prefix.
type Binding struct{ Prefix, Namespace string }

type element struct {
	name string
	// inherited counts the bindings that were in scope before its own.
	inherited int
}

// Scanner reads a document that Clean has passed, from its root element's start to that element's end.
type Scanner struct {
	source     string
	at, tagAt  int
	hasReturns bool
	open       []element
	bindings   []Binding
	attrs      []Attr
	text       string
	isLiteral  bool
	isEmptyTag bool
	isDone     bool
	err        *Error
}

// New starts before the first token.
func New(source string) *Scanner {
	return &Scanner{source: source, hasReturns: strings.IndexByte(source, '\r') >= 0}
}

// Err says why the scanner stopped early, or is nil.
func (s *Scanner) Err() error {
	if s.err == nil {
		return nil
	}
	return s.err
}

func (s *Scanner) fail(format string, args ...any) Kind {
	if s.err == nil {
		s.err = &Error{What: fmt.Sprintf(format, args...), Line: 1 + strings.Count(s.source[:s.at], "\n")}
	}
	s.isDone = true
	return Done
}

// Reject stops the scanner at something that the caller cannot read.
func (s *Scanner) Reject(format string, args ...any) { s.fail(format, args...) }

// Refuse stops the scanner at a limit, which may be the caller's own.
func (s *Scanner) Refuse(format string, args ...any) {
	if s.err == nil {
		s.fail(format, args...)
		s.err.IsLimit = true
	}
}

// Next moves to the next token. It passes over comments and processing instructions.
func (s *Scanner) Next() Kind {
	for !s.isDone {
		rest := s.source[s.at:]
		switch {
		case s.isEmptyTag:
			s.isEmptyTag = false
			return s.pop()
		case len(rest) < 2:
			return s.fail("an early end")
		case rest[0] != '<':
			length := strings.IndexByte(rest, '<')
			if length < 0 {
				length = len(rest)
			}
			s.text, s.isLiteral, s.at = rest[:length], false, s.at+length
			return Text
		case rest[1] == '/':
			return s.endTag()
		case rest[1] != '!' && rest[1] != '?':
			return s.startTag()
		}
		length := literalLength(rest)
		if length <= 0 {
			return s.fail("a declaration, or a comment or CDATA section without an end,")
		}
		s.at += length
		if strings.HasPrefix(rest, cdataStart) {
			s.text, s.isLiteral = rest[len(cdataStart):length-len(cdataEnd)], true
			return Text
		}
	}
	return Done
}

const cdataStart, cdataEnd = "<![CDATA[", "]]>"

// literalLength measures the CDATA section, comment or processing instruction that source
// starts with. It gives 0 if there is none, and -1 for one without an end.
func literalLength(source string) int {
	for _, marks := range [...][2]string{{cdataStart, cdataEnd}, {"<!--", "-->"}, {"<?", "?>"}} {
		if inside, starts := strings.CutPrefix(source, marks[0]); starts {
			if length := strings.Index(inside, marks[1]); length >= 0 {
				return len(marks[0]) + length + len(marks[1])
			}
			return -1
		}
	}
	return 0
}

func (s *Scanner) pop() Kind {
	last := len(s.open) - 1
	s.bindings, s.open, s.isDone = s.bindings[:s.open[last].inherited], s.open[:last], last == 0
	return End
}

// Depth counts the open elements, with one that has just started.
func (s *Scanner) Depth() int { return len(s.open) }

// Child moves to the start of the next child of the element at a depth, or else to that element's end.
func (s *Scanner) Child(depth int) bool {
	for len(s.open) >= depth {
		if kind := s.Next(); kind == Done {
			break
		} else if kind == Start && len(s.open) == depth+1 {
			return true
		}
	}
	return false
}

// Text is the value of a Text token.
func (s *Scanner) Text() string {
	value := s.text
	if s.hasReturns {
		value = lineEnds.Replace(value)
	}
	if s.isLiteral {
		return value
	}
	return Unescape(value)
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Inner reads an element from its start to its end, and gives all the text inside it.
func (s *Scanner) Inner() string {
	var first string
	var joined []byte
	for depth := len(s.open); len(s.open) >= depth && !s.isDone; {
		switch {
		case s.Next() != Text:
		case first == "":
			first = s.Text()
		case joined == nil:
			joined = append([]byte(first), s.Text()...)
		default:
			joined = append(joined, s.Text()...)
		}
	}
	if joined != nil {
		return string(joined)
	}
	return first
}

// Name is that of the element that has just started, as written.
func (s *Scanner) Name() string { return s.open[len(s.open)-1].name }

// Resolved gives that element's namespace and local name. An undeclared prefix stands for itself.
func (s *Scanner) Resolved() (namespace, local string) {
	prefix, local := "", s.Name()
	if colon := strings.IndexByte(local, ':'); colon > 0 && colon < len(local)-1 {
		prefix, local = local[:colon], local[colon+1:]
	}
	for i := len(s.bindings) - 1; i >= 0; i-- {
		if s.bindings[i].Prefix == prefix {
			return s.bindings[i].Namespace, local
		}
	}
	return prefix, local
}

// Attrs are that element's attributes without its namespace declarations. The next tag overwrites them.
func (s *Scanner) Attrs() []Attr { return s.attrs }

// Attr gives the value of one of them, or "".
func (s *Scanner) Attr(name string) string {
	for _, attr := range s.attrs {
		if attr.Name == name {
			return attr.Value
		}
	}
	return ""
}

// AppendOpening appends the start of that element's tag, and declares there the namespaces that it
// inherits. With the document from rest to the element's end, that is a document of its own.
func (s *Scanner) AppendOpening(to []byte) (opening []byte, rest int) {
	top := s.open[len(s.open)-1]
	to = append(append(to, '<'), top.name...)
	for i, binding := range s.bindings[:top.inherited] {
		if slices.ContainsFunc(s.bindings[i+1:], func(later Binding) bool { return later.Prefix == binding.Prefix }) {
			continue
		}
		to = append(to, " xmlns"...)
		if binding.Prefix != "" {
			to = append(append(to, ':'), binding.Prefix...)
		}
		to = append(append(append(to, `="`...), attrEscapes.Replace(binding.Namespace)...), '"')
	}
	return to, s.tagAt + len("<") + len(top.name)
}

var attrEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;")

// Since is the document from an offset to the end of the last token.
func (s *Scanner) Since(offset int) string { return s.source[offset:s.at] }

func shown(name string) string { return text.Visible(text.Shorten(name, 40)) }
