package data

import (
	"encoding/xml"
	"slices"
	"strings"
)

// Declaration must begin every XML request, byte for byte.
const Declaration = `<?xml version="1.0" encoding="UTF-8"?>`

const unconvertible = "Unable to convert from xml to dataElement"

type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Text       string     `xml:",chardata"`
	Children   []element  `xml:",any"`
}

// ParseXML reads the root group of a request.
func ParseXML(text string) (*Node, error) {
	var root element
	if xml.Unmarshal([]byte(text), &root) != nil {
		return nil, Message(unconvertible + " due to malformed XML: " + text)
	}
	if !strings.HasPrefix(text, Declaration) {
		return nil, Message(unconvertible + ": Document must be: version 1.0 and UTF-8")
	}
	n, err := root.node()
	switch {
	case err != nil:
		return nil, err
	case n.RepeatID != "":
		return nil, Message(unconvertible + ": Top dataGroup can not have repeatId")
	case n.Kind == Atomic:
		return nil, Message(unconvertible + ": Root element must be a DataGroup")
	}
	return n, nil
}

// ParseXMLOrder reads a request to validate a record.
func ParseXMLOrder(text string) (order, record *Node, err error) {
	root, err := ParseXML(text)
	if err != nil {
		return nil, nil, err
	}
	order, record = root.Child("order"), root.Child("record")
	if order == nil || record == nil || len(order.Children) != 1 || len(record.Children) != 1 {
		return nil, nil, Message("WorkOrder part 'order' or 'record' not found.")
	}
	return order.Children[0], record.Children[0], nil
}

func (e element) has(name string) bool {
	return slices.ContainsFunc(e.Children, func(child element) bool { return child.XMLName.Local == name })
}

func (e element) node() (*Node, error) {
	n := NewAtomic(e.XMLName.Local, strings.TrimFunc(e.Text, func(r rune) bool { return r <= ' ' }))
	if len(e.Children) > 0 {
		children, err := e.childNodes()
		if err != nil {
			return nil, err
		}
		n = NewGroup(n.Name, children...)
	} else if n.Value == "" {
		return nil, Messagef("%s: Tag %s has no value. Tags without values are not allowed.", unconvertible, n.Name)
	}
	n.Attributes = map[string]string{}
	for _, attribute := range e.Attributes {
		n.Attributes[attribute.Name.Local] = attribute.Value
	}
	n.RepeatID = n.Attributes["repeatId"]
	delete(n.Attributes, "repeatId")
	return n, nil
}

func (e element) childNodes() ([]*Node, error) {
	var children []*Node
	for _, child := range e.Children {
		if child.XMLName.Local == "actionLinks" && e.has(LinkedType) && e.has(LinkedID) {
			continue
		}
		n, err := child.node()
		if err != nil {
			return nil, err
		}
		children = append(children, n)
	}
	return children, nil
}
