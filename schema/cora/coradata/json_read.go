package coradata

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// FromJSON reads a bare root group as strictly as Cora reads a request. An error is a *ShapeError.
func FromJSON(node *record.Node) (*record.Node, error) {
	return (&jsonReader{strict: true}).root(node)
}

// FromReply reads a root group that a server sent. Unlike FromJSON it takes empty groups,
// which permissions leave behind, blank values and keys that it does not know.
func FromReply(node *record.Node) (*record.Node, error) {
	return (&jsonReader{}).root(node)
}

func decodeJSON(source string) (*record.Node, error) {
	node, err := record.Parse(source)
	if err != nil {
		return nil, err
	}
	if node.Kind() == record.Array || node.Member("dataList") != nil {
		return nil, &ShapeError{Reason: listOfRecords}
	}
	for _, envelope := range []string{"record", "data"} {
		if inner := node.Member(envelope); inner != nil && node.Member("name") == nil {
			node = inner
		}
	}
	return FromJSON(node)
}

type jsonReader struct {
	faults
	strict bool
}

func (r *jsonReader) root(object *record.Node) (*record.Node, error) {
	if !hasName(object) {
		return nil, &ShapeError{Reason: `is not Cora data, which looks like {"name": "…", "children": […]}`}
	}
	root := r.node(object)
	if root.Kind() != record.Group {
		r.refuse(notGroup)
	}
	if err := r.within(root); err != nil {
		return nil, err
	}
	return root, nil
}

func hasName(object *record.Node) bool {
	return object.Kind() == record.Object && object.Member("name").Kind() == record.String
}

func (r *jsonReader) node(object *record.Node) *record.Node {
	if r.strict {
		r.checkKeys(object)
	}
	var node *record.Node
	if value := object.Member("value"); value != nil {
		node = r.atomic(value)
	} else {
		node = r.group(object.Member("children"))
	}
	if object.Member("value") != nil && object.Member("children") != nil {
		r.refuse(`has both "value" and "children"; keep one of them`)
	}
	if r.strict && object.Member("actionLinks") != nil && !isLink(node) {
		r.refuse(`has "actionLinks", which Cora takes only on a link; remove them`)
	}
	if id := object.Member("repeatId"); id != nil {
		if id.Kind() != record.String {
			r.refuse(`has a "repeatId" that is not text; put it in quotes`)
		}
		node = node.WithRepeatID(id.Text())
	}
	return r.withAttributes(node.Named(object.Member("name").Text()), object.Member("attributes"))
}

var knownKeys = []string{"name", "value", "children", "attributes", "repeatId", "actionLinks"}

func (r *jsonReader) checkKeys(object *record.Node) {
	for i, member := range object.Children() {
		switch key := member.Name(); {
		case !slices.Contains(knownKeys, key):
			r.refuse("has the key %q, but Cora takes only name, value or children, attributes and repeatId",
				text.Shorten(key, 40))
			return
		case object.IndexOf(key) != i:
			r.refuse("has the key %q twice; keep one", key)
			return
		}
	}
}

func (r *jsonReader) atomic(value *record.Node) *record.Node {
	switch {
	case value.IsContainer():
		r.refuse(`has a "value" that is not text; fields within a field go in "children"`)
	case value.Kind() == record.Null:
		r.refuse(emptyValue)
	case value.Kind() != record.String:
		r.refuse(`has a "value" that is not text; put it in quotes`)
	case r.strict && IsBlank(value.Text()):
		r.refuse(emptyValue)
	}
	return record.NewString(value.Text())
}

func (r *jsonReader) group(list *record.Node) *record.Node {
	switch {
	case list != nil && list.Kind() != record.Array:
		r.refuse(`has "children" that are not a list; put them in square brackets`)
		return record.NewGroup()
	case r.strict && list == nil:
		r.refuse(`has neither "value" nor "children"; fill it in or remove it`)
	case r.strict && list.Len() == 0:
		r.refuse(emptyGroup)
	}
	children := make([]*record.Node, 0, list.Len())
	for i, child := range list.Children() {
		if !hasName(child) {
			r.refuse(`has a child, number %d, without a name; write it as {"name": "…", "value": "…"}`, i+1)
			continue
		}
		r.enter(len(children))
		children = append(children, r.node(child))
		r.leave()
	}
	return record.NewGroup(children...)
}

func (r *jsonReader) withAttributes(node, attributes *record.Node) *record.Node {
	switch {
	case attributes == nil:
		return node
	case attributes.Kind() != record.Object:
		r.refuse(`has "attributes" in the wrong form; write them as {"type": "…"}`)
		return node
	case attributes.Len() > maxAttributes:
		r.refuse(tooManyAttributes, maxAttributes)
		return node
	}
	for _, attribute := range attributes.Children() {
		if attribute.Kind() != record.String {
			r.refuse("has an attribute, %s, that is not text; put it in quotes", attribute.Name())
		}
		if _, seen := node.Attr(attribute.Name()); seen && r.strict {
			r.refuse("has the attribute %s twice; keep one", attribute.Name())
		}
		node = node.WithAttr(attribute.Name(), attribute.Text())
	}
	return node
}

// linkShapes holds the sorted names of the children by which Cora knows a link or a resource link.
var linkShapes = []string{
	"linkedRecordId linkedRecordType",
	"linkedRecordId linkedRecordType mimeType",
	"linkedRecordId linkedRecordType linkedRepeatId",
	"linkedPath linkedRecordId linkedRecordType",
	"linkedPath linkedRecordId linkedRecordType linkedRepeatId",
}

func isLink(group *record.Node) bool {
	names := make([]string, group.Len())
	for i, child := range group.Children() {
		names[i] = child.Name()
	}
	slices.Sort(names)
	return slices.Contains(linkShapes, strings.Join(names, " "))
}
