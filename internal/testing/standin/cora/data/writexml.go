package data

import (
	"bytes"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// XML is the Format of the +xml media types.
type XML struct{}

var (
	textEscapes      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	attributeEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\r", "&#13;", "\n", "&#10;", "\t", "&#9;")
)

// OutsideXML reports whether XML 1.0 cannot hold a character.
func OutsideXML(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }

// Record writes one record in its envelope.
func (XML) Record(r Record, follow Follow) ([]byte, error) { return document(r.tree(follow)) }

// List writes a list in its envelope.
func (XML) List(l List, follow Follow) ([]byte, error) {
	items := wrap("data")
	for _, r := range l.Records {
		items.Children = append(items.Children, r.tree(follow))
	}
	for _, group := range l.Groups {
		items.Children = append(items.Children, withActions(group, follow))
	}
	number := func(name string, value int) *Node { return NewAtomic(name, strconv.Itoa(value)) }
	return document(wrap("dataList",
		number("fromNo", l.From), number("toNo", l.To), number("totalNo", l.Total), NewAtomic("containDataOfType", l.Of), items))
}

func wrap(name string, children ...*Node) *Node {
	return &Node{Kind: Group, Name: name, Children: children}
}

// addFilled appends the children that hold anything.
func (n *Node) addFilled(children ...*Node) *Node {
	for _, child := range children {
		if child.Value != "" || len(child.Children) > 0 {
			n.Children = append(n.Children, child)
		}
	}
	return n
}

func (r Record) tree(follow Follow) *Node {
	permissions := func(name string, parts []string) *Node {
		group := wrap(name)
		for _, part := range parts {
			group.addFilled(NewAtomic("permission", part))
		}
		return group
	}
	return wrap("record", wrap("data", withActions(r.Data, follow))).addFilled(
		actionTree(r.Actions),
		wrap("permissions").addFilled(permissions("read", r.Readable), permissions("write", r.Writable)),
		wrap("otherProtocols").addFilled(wrap("iiif").addFilled(NewAtomic("server", r.IIIFServer), NewAtomic("identifier", r.IIIFIdentifier))))
}

func withActions(n *Node, follow Follow) *Node {
	twin := *n
	twin.Children = make([]*Node, len(n.Children))
	for i, child := range n.Children {
		twin.Children[i] = withActions(child, follow)
	}
	return twin.addFilled(actionTree(follow.actions(n)))
}

func actionTree(actions []Action) *Node {
	links := wrap("actionLinks")
	for _, a := range actions {
		link := wrap(a.Rel).addFilled(NewAtomic("requestMethod", a.Method), NewAtomic("rel", a.Rel),
			NewAtomic("url", a.URL), NewAtomic("contentType", a.ContentType), NewAtomic("accept", a.Accept))
		if a.Body != nil {
			link.addFilled(wrap("body", a.Body))
		}
		links.addFilled(link)
	}
	return links
}

func document(root *Node) ([]byte, error) {
	if root.HasRune(OutsideXML) {
		return nil, Message("Unable to convert from dataElement to xml")
	}
	out := bytes.NewBufferString(Declaration)
	root.writeXML(out)
	return out.Bytes(), nil
}

func (n *Node) writeXML(out *bytes.Buffer) {
	attributes := map[string]string{}
	maps.Copy(attributes, n.Attributes)
	if n.RepeatID != "" {
		attributes["repeatId"] = n.RepeatID
	}
	out.WriteString("<" + n.Name)
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		out.WriteString(" " + name + `="` + attributeEscapes.Replace(attributes[name]) + `"`)
	}
	if n.Value == "" && len(n.Children) == 0 {
		out.WriteString("/>")
		return
	}
	out.WriteString(">" + textEscapes.Replace(n.Value))
	for _, child := range n.Children {
		child.writeXML(out)
	}
	out.WriteString("</" + n.Name + ">")
}
