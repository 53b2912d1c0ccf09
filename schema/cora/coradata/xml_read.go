package coradata

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

func decodeXML(source string) (*record.Node, error) {
	source, err := toUTF8(source)
	if err != nil {
		return nil, err
	}
	top, err := parseXML(source)
	if err != nil {
		return nil, err
	}
	if envelopeData(top, "dataList", "fromNo", "toNo", "totalNo", "containDataOfType") != nil {
		return nil, &ShapeError{Reason: listOfRecords}
	}
	if data := envelopeData(top, "record", "actionLinks", "permissions", "otherProtocols"); data != nil {
		if len(data.children) == 1 {
			top = data.children[0]
		}
	}
	var r xmlReader
	root := r.node(top)
	if root.Kind() != record.Group {
		r.refuse(notGroup)
	}
	if root.RepeatID() != "" {
		r.refuse("has a repeatId on its outermost element, where Cora takes none; remove it")
	}
	if err := r.within(root); err != nil {
		return nil, err
	}
	return root, nil
}

// envelopeData finds the one <data> of an envelope, or gives nil. The name alone cannot tell:
// the root group of Alvin's records is called record too.
func envelopeData(top *element, name string, besideData ...string) *element {
	if top.name != name {
		return nil
	}
	var data *element
	for _, child := range top.children {
		if child.name == "data" && data == nil {
			data = child
		} else if !slices.Contains(besideData, child.name) {
			return nil
		}
	}
	return data
}

type xmlReader struct{ faults }

func (r *xmlReader) node(e *element) *record.Node {
	var children []*record.Node
	for _, child := range e.children {
		if child.name == "actionLinks" {
			continue
		}
		r.enter(len(children))
		children = append(children, r.node(child))
		r.leave()
	}
	value := strings.Trim(string(e.text), xmlSpace)
	node := record.NewString(value)
	switch {
	case len(children) > 0:
		node = record.NewGroup(children...)
		if !IsBlank(value) {
			r.refuse("has the text %q between its elements; move it into one or remove it", text.Shorten(value, 40))
		}
	case IsBlank(value):
		r.refuse(emptyValue)
	}
	for _, attribute := range e.attributes {
		if attribute.Name == "repeatId" {
			node = node.WithRepeatID(attribute.Value)
		} else {
			node = node.WithAttr(attribute.Name, attribute.Value)
		}
	}
	return node.Named(e.name)
}
