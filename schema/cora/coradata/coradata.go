// Package coradata carries records between Cora's two formats, JSON and XML, and the record tree.
//
// In the tree a group, a link and a resource link are each a record.Group, and an atomic is a
// record.String. Every node has its name, its attributes and its repeat id.
package coradata

import (
	"strings"
	"unicode"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

const byteOrderMark = "\uFEFF"

// Decode reads a user's file: one record in Cora JSON or Cora XML, with or without the envelope
// that a server puts around it. An error is a *record.SyntaxError or a *ShapeError.
func Decode(source string) (*record.Node, error) {
	source = strings.TrimPrefix(source, byteOrderMark)
	if len(source) > record.MaxBytes {
		return nil, syntaxError("", "the text is larger than the limit of %d MB", record.MaxBytes>>20)
	}
	content := strings.TrimLeft(source, xmlSpace)
	switch {
	case content == "":
		return nil, syntaxError("", "there is no record here, the text is empty")
	case content[0] == '<':
		return decodeXML(source)
	case content[0] == '{' || content[0] == '[':
		return decodeJSON(source)
	}
	return nil, syntaxError(source[:len(source)-len(content)],
		"this is neither Cora JSON, which starts with {, nor Cora XML, which starts with <")
}

// IsBlank is Java's String.isBlank, by which Cora calls a value empty.
// Unlike Go, Java counts U+001C to U+001F as white space, but not U+0085 or the no-break spaces.
func IsBlank(value string) bool {
	return !strings.ContainsFunc(value, func(r rune) bool {
		switch r {
		case 0x85, 0xA0, 0x2007, 0x202F:
			return true
		case 0x1C, 0x1D, 0x1E, 0x1F:
			return false
		}
		return !unicode.IsSpace(r)
	})
}

// ShapeError reports data that Cora's reader would refuse, whatever the record's type.
type ShapeError struct {
	Path record.Path
	// Reason continues a sentence about the node: "is empty, and ...".
	Reason string
}

func (e *ShapeError) Error() string {
	subject := "the record"
	if len(e.Path) > 0 {
		subject = e.Path.String()
	}
	return text.Visible(subject + " " + e.Reason)
}
