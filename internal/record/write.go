package record

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// JSON writes the tree. What was not edited keeps its source bytes, and what is
// new follows the indentation and line ends around it.
func (n *Node) JSON() string {
	w := writer{keepLayout: true}
	if n.margins != nil {
		w.WriteString(n.margins.before)
	}
	w.value(n, style{colon: ":"})
	if n.margins != nil {
		w.WriteString(n.margins.after)
	}
	return w.String()
}

// Compact writes the tree on one line. Values keep their spelling.
func (n *Node) Compact() string {
	var w writer
	w.Grow(n.roughSize())
	w.value(n, style{colon: ":"})
	return w.String()
}

// roughSize is a little over the length of compact JSON that has few escapes.
func (n *Node) roughSize() int {
	size := len(n.name) + len(n.text) + len(`"":"",`)
	for _, child := range n.children {
		size += child.roughSize()
	}
	return size
}

// Indented writes the tree with two spaces a level. Values keep their spelling.
func (n *Node) Indented() string {
	var w writer
	w.value(n, style{lineStart: "\n", unit: "  ", colon: ": "})
	return w.String()
}

// MarshalJSON lets a Node stand in a struct that encoding/json writes.
func (n *Node) MarshalJSON() ([]byte, error) { return []byte(n.Compact()), nil }

// style is how to lay out what has no layout of its own.
type style struct {
	lineStart string // line end and indentation; "" keeps to one line
	unit      string // one level of indentation
	colon     string
}

type writer struct {
	strings.Builder
	keepLayout bool
}

func (w *writer) value(n *Node, outer style) {
	switch {
	case n.source != "" && (w.keepLayout || !n.IsContainer()):
		w.WriteString(n.source)
	case n.kind == Array:
		w.container(n, outer, '[', ']')
	case n.IsContainer():
		w.container(n, outer, '{', '}')
	case n.kind == String || n.kind == Unfinished:
		w.quote(n.text)
	default:
		w.WriteString(n.text)
	}
}

func (w *writer) container(n *Node, outer style, opener, closer byte) {
	w.WriteByte(opener)
	if len(n.children) > 0 {
		spacing, inner := w.spacing(n, outer)
		comma := spacing.usualComma(inner)
		w.WriteString(spacing.opening)
		for i, child := range n.children {
			if i > 0 && i <= len(spacing.commas) && spacing.commas[i-1] != "" {
				w.WriteString(spacing.commas[i-1])
			} else if i > 0 {
				w.WriteString(comma)
			}
			if n.kind != Array {
				w.key(child, inner)
			}
			w.value(child, inner)
		}
		w.WriteString(spacing.closing)
	}
	w.WriteByte(closer)
}

// spacing gives a container's layout, and the style for what is new inside it.
func (w *writer) spacing(n *Node, outer style) (layout, style) {
	inner := outer
	if n.layout == nil || !w.keepLayout {
		if outer.lineStart != "" {
			inner.lineStart += outer.unit
		}
		return layout{opening: inner.lineStart, closing: outer.lineStart}, inner
	}
	inner.lineStart = lastLineStart(n.layout.opening)
	if inner.lineStart != "" {
		inner.unit = strings.TrimLeft(strings.TrimPrefix(inner.lineStart, lastLineStart(n.layout.closing)), "\r\n")
	}
	for _, child := range n.children {
		if n.kind != Array && child.sourceKey != "" {
			inner.colon = child.sourceKey[strings.LastIndexByte(child.sourceKey, '"')+1:]
			break
		}
	}
	return *n.layout, inner
}

func lastLineStart(space string) string {
	at := strings.LastIndexByte(space, '\n')
	if at < 0 {
		return ""
	}
	if at > 0 && space[at-1] == '\r' {
		at--
	}
	return space[at:]
}

func (l layout) usualComma(inner style) string {
	for _, comma := range l.commas {
		if comma != "" {
			return comma
		}
	}
	if inner.lineStart == "" && strings.HasSuffix(inner.colon, " ") {
		return ", "
	}
	return "," + inner.lineStart
}

func (w *writer) key(member *Node, inner style) {
	if w.keepLayout && member.sourceKey != "" {
		w.WriteString(member.sourceKey)
		return
	}
	w.quote(member.name)
	w.WriteString(inner.colon)
}

var shortEscapes = map[rune]string{'"': `\"`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`}

var isPlainASCII = func() (table [256]bool) {
	for b := ' '; b < 0x7f; b++ {
		table[b] = b != '"' && b != '\\'
	}
	return table
}()

// plainLength measures the start of a text that JSON takes as it is.
func plainLength(text string) int {
	for at := 0; at < len(text); at++ {
		if !isPlainASCII[text[at]] {
			r, size := utf8.DecodeRuneInString(text[at:])
			if r <= 0x9f || size == 1 {
				return at
			}
			at += size - 1
		}
	}
	return len(text)
}

func (w *writer) quote(text string) {
	w.WriteByte('"')
	for plain := plainLength(text); plain < len(text); plain = plainLength(text) {
		w.WriteString(text[:plain])
		r, size := utf8.DecodeRuneInString(text[plain:])
		text = text[plain+size:]
		switch {
		case r == utf8.RuneError:
			w.WriteRune(r)
		case shortEscapes[r] != "":
			w.WriteString(shortEscapes[r])
		default:
			fmt.Fprintf(w, `\u%04x`, r)
		}
	}
	w.WriteString(text)
	w.WriteByte('"')
}
