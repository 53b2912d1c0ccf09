package mods

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/hint"
)

const maxDepth = 100

var errTooDeep = hint.With(fmt.Errorf("elements are nested over the limit of %d deep", maxDepth), "check that the file is MODS")

// element is a part of one record, known by its local name.
type element struct {
	name       string
	attributes []xml.Attr
	text       string
	children   []*element
	// isTaken marks what has found its place in the description.
	isTaken bool
}

// inline elements are markup within a text, which some repositories put in titles and abstracts.
var inline = []string{"i", "b", "em", "strong", "sub", "sup", "span", "a", "p", "br"}

func decodeElement(decoder *xml.Decoder, start xml.StartElement, depth int) (*element, error) {
	if depth > maxDepth {
		return nil, errTooDeep
	}
	e := &element{name: start.Name.Local, attributes: start.Attr}
	var content strings.Builder
	for {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.CharData:
			content.Write(token)
		case xml.StartElement:
			child, err := decodeElement(decoder, token, depth+1)
			if err != nil {
				return nil, err
			}
			if slices.Contains(inline, child.name) {
				content.WriteString(child.text)
				if child.name == "p" || child.name == "br" {
					content.WriteByte('\n')
				}
				e.children = append(e.children, child.children...)
			} else {
				e.children = append(e.children, child)
			}
		case xml.EndElement:
			e.text = content.String()
			return e, nil
		}
	}
}

func (e *element) attribute(name string) string {
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

// all lists the elements at a path below this one.
func (e *element) all(path ...string) []*element {
	if len(path) == 0 {
		return []*element{e}
	}
	var found []*element
	for _, child := range e.children {
		if child.name == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

// leaf makes an element to write, or nil if it has no text.
func leaf(name, text string) *element {
	if text == "" {
		return nil
	}
	return &element{name: name, text: text}
}

// group makes an element to write, or nil if all its children are nil.
func group(name string, children ...*element) *element {
	children = slices.DeleteFunc(children, func(child *element) bool { return child == nil })
	if len(children) == 0 {
		return nil
	}
	return &element{name: name, children: children}
}

// with sets an attribute, unless it is empty.
func (e *element) with(name, value string) *element {
	if e != nil && value != "" {
		e.attributes = append(e.attributes, xml.Attr{Name: xml.Name{Local: name}, Value: value})
	}
	return e
}

func (e *element) encode(encoder *xml.Encoder) error {
	start := xml.StartElement{Name: xml.Name{Local: e.name}, Attr: e.attributes}
	if len(e.children) == 0 {
		return encoder.EncodeElement(e.text, start)
	}
	if err := encoder.EncodeToken(start); err != nil {
		return err
	}
	for _, child := range e.children {
		if err := child.encode(encoder); err != nil {
			return err
		}
	}
	return encoder.EncodeToken(start.End())
}

// fitsXML reports whether XML can hold every character. The encoder writes U+FFFD for any other.
func (e *element) fitsXML() bool {
	isBarred := func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF }
	return !strings.ContainsFunc(e.text, isBarred) &&
		!slices.ContainsFunc(e.attributes, func(a xml.Attr) bool { return strings.ContainsFunc(a.Value, isBarred) }) &&
		!slices.ContainsFunc(e.children, func(child *element) bool { return !child.fitsXML() })
}
