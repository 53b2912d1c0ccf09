package crosswalk

import (
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// asCora gives a Cora record that was harvested as XML its own shape again. Other content comes back as it is.
func asCora(content *record.Node) *record.Node {
	if info := content.Member(recordInfo); content.Kind() != record.Object || info.Kind() != record.Array {
		return content
	}
	return asElement(content).Named("record")
}

// asElement reads XML that is held as JSON: @name is an attribute, #text the text, and an array the children of one name.
func asElement(tree *record.Node) *record.Node {
	if tree.Kind() != record.Object {
		return tree.Bare()
	}
	var children []*record.Node
	for _, member := range tree.Children() {
		for _, child := range member.Children() {
			children = append(children, asElement(child).Named(member.Name()))
		}
	}
	element := record.NewString(tree.Member("#text").Text())
	if len(children) > 0 {
		element = record.NewGroup(children...)
	}
	for _, member := range tree.Children() {
		if name, isAttribute := strings.CutPrefix(member.Name(), "@"); name == "repeatId" {
			element = element.WithRepeatID(member.Text())
		} else if isAttribute {
			element = element.WithAttr(name, member.Text())
		}
	}
	return element
}

// definedBy reads a Cora record that came as bare XML by the definition that it is copied to.
func (s *Source) definedBy(target *schema.Type) *Source {
	recordType := s.Content.Member(recordInfo, "type", "linkedRecordId").Text()
	if s.Type.Root.Members != nil || recordType == "" || recordType != target.Family.Name {
		return s
	}
	s.resolveAll() // while the links still have their targets embedded
	defined := *s
	defined.Type, defined.Content = target, undecorated(s.Content)
	return &defined
}

// isMarkup holds for the attributes of XML and of Cora's decoration, which say nothing of their own.
func isMarkup(attr string) bool {
	return attr == "repeatId" || strings.HasPrefix(attr, "_") || strings.HasPrefix(attr, "xmlns") || strings.HasSuffix(attr, "schemaLocation")
}

func undecorated(node *record.Node) *record.Node {
	for _, attr := range node.Attrs() {
		if isMarkup(attr.Name) {
			node = node.WithoutAttr(attr.Name)
		}
	}
	return node.MapChildren(func(_ int, child *record.Node) *record.Node {
		if child.Name() == "linkedRecord" || child.Name() == "actionLinks" {
			return nil
		}
		return undecorated(child)
	})
}
