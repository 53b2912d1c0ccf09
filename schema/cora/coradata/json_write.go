package coradata

import "kartotek/internal/record"

// ToJSON writes a tree as Cora JSON. An empty group has no "children" key, as in a server's reply.
func ToJSON(root *record.Node) *record.Node {
	members := []*record.Node{textMember("name", root.Name())}
	switch {
	case !root.IsContainer():
		members = append(members, textMember("value", root.Text()))
	case root.Len() > 0:
		children := make([]*record.Node, root.Len())
		for i, child := range root.Children() {
			children[i] = ToJSON(child)
		}
		members = append(members, record.NewArray(children...).Named("children"))
	}
	if len(root.Attrs()) > 0 {
		attributes := make([]*record.Node, len(root.Attrs()))
		for i, attribute := range root.Attrs() {
			attributes[i] = textMember(attribute.Name, attribute.Value)
		}
		members = append(members, record.NewObject(attributes...).Named("attributes"))
	}
	if root.RepeatID() != "" {
		members = append(members, textMember("repeatId", root.RepeatID()))
	}
	return record.NewObject(members...)
}

func textMember(name, value string) *record.Node { return record.NewString(value).Named(name) }
