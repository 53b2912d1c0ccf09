package data

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"unicode"
)

const (
	maxDepth   = 512
	errNotJSON = Message("Unable to parse json string")
)

// object is a JSON object whose shape has yet to be checked.
type object map[string]any

// ParseJSON reads the root group of a request.
func ParseJSON(text string) (*Node, error) {
	root, err := decodeObject(text)
	if err != nil {
		return nil, err
	}
	return root.rootGroup()
}

// ParseJSONOrder reads a request to validate a record.
func ParseJSONOrder(text string) (order, record *Node, err error) {
	root, err := decodeObject(text)
	if err != nil {
		return nil, nil, err
	}
	var groups [2]*Node
	for i, key := range []string{"order", "record"} {
		member, ok := root[key].(object)
		if !ok {
			return nil, nil, missingKey(key)
		}
		if groups[i], err = member.rootGroup(); err != nil {
			return nil, nil, err
		}
	}
	return groups[0], groups[1], nil
}

func decodeObject(text string) (object, error) {
	value, err := decode(json.NewDecoder(strings.NewReader(text)), maxDepth)
	if root, ok := value.(object); ok && err == nil {
		return root, nil
	}
	return nil, errNotJSON
}

// decode differs from json.Unmarshal in that it refuses a repeated key, as Cora does.
func decode(decoder *json.Decoder, depth int) (any, error) {
	token, err := decoder.Token()
	opening, nested := token.(json.Delim)
	if err != nil || !nested {
		return token, err
	}
	if depth == 0 {
		return nil, errNotJSON
	}
	members, items := object{}, []any{}
	for decoder.More() {
		var key json.Token
		if opening == '{' {
			if key, err = decoder.Token(); err != nil {
				return nil, err
			}
		}
		value, err := decode(decoder, depth-1)
		if err != nil {
			return nil, err
		}
		name, named := key.(string)
		switch {
		case !named:
			items = append(items, value)
		case members.has(name):
			return nil, errNotJSON
		default:
			members[name] = value
		}
	}
	_, err = decoder.Token()
	if opening == '[' {
		return items, err
	}
	return members, err
}

func (o object) has(key string) bool {
	_, found := o[key]
	return found
}

func (o object) hasOnly(keys ...string) bool {
	for key := range o {
		if !slices.Contains(keys, key) {
			return false
		}
	}
	return true
}

func missingKey(key string) Message {
	return Message("Json object does not contain requested key: " + key)
}

func (o object) rootGroup() (*Node, error) {
	n, err := o.node()
	if err != nil {
		return nil, err
	}
	return n, n.As(Group)
}

func (o object) node() (*Node, error) {
	var n *Node
	var err error
	switch {
	case o.has("children"):
		n, err = o.group()
	case o.has("value"):
		n, err = o.atomic()
	default:
		return nil, o.asAttribute()
	}
	if err == nil {
		err = o.readCommon(n)
	}
	if err != nil {
		return nil, inObject(err)
	}
	return n, nil
}

func inObject(err error) Message { return Message("Error parsing jsonObject: " + err.Error()) }

// asAttribute explains an object without value or children, which Cora takes for an attribute.
func (o object) asAttribute() error {
	if len(o) != 1 {
		return inObject(Message("Attribute data can only contain one key value pair"))
	}
	for key, value := range o {
		if _, isText := value.(string); !isText {
			return inObject(Messagef("Value of attribute data %q must be a String", key))
		}
	}
	return castFailure("Attribute", "Child")
}

func (o object) atomic() (*Node, error) {
	if !o.hasOnly("name", "value", "repeatId", "attributes") {
		return nil, Message("Atomic data can only contain string value for name, value, repeatId and attributes")
	}
	name, ok := o["name"].(string)
	if !ok {
		return nil, missingKey("name")
	}
	value, ok := o["value"].(string)
	if !ok {
		return nil, missingKey("value")
	}
	if strings.TrimFunc(value, isJavaSpace) == "" {
		return nil, Messagef("Atomic data with nameInData: %s has no value. Empty values are not allowed.", name)
	}
	return NewAtomic(name, value), nil
}

func isJavaSpace(r rune) bool {
	if r == '\u00a0' || r == '\u2007' || r == '\u202f' {
		return false
	}
	return '\t' <= r && r <= '\r' || '\x1c' <= r && r <= '\x1f' || unicode.Is(unicode.Z, r)
}

func (o object) group() (*Node, error) {
	const errKeys = Message("Group data must contain name and children, and may contain attributes or repeatId")
	name, ok := o["name"].(string)
	if !ok || !o.hasOnly("name", "children", "repeatId", "attributes", "actionLinks") {
		return nil, errKeys
	}
	items, ok := o["children"].([]any)
	if !ok {
		return nil, missingKey("children")
	}
	if len(items) == 0 {
		return nil, Messagef("Group data with nameInData: %s has no children. Groups must have at least one child.", name)
	}
	children := make([]*Node, len(items))
	for i, item := range items {
		child, ok := item.(object)
		if !ok {
			return nil, Message("Not an object")
		}
		var err error
		if children[i], err = child.node(); err != nil {
			return nil, err
		}
	}
	n := NewGroup(name, children...)
	if n.Kind == Group && o.has("actionLinks") {
		return nil, errKeys
	}
	return n, nil
}

func (o object) readCommon(n *Node) error {
	var ok bool
	if n.RepeatID, ok = o["repeatId"].(string); !ok && o.has("repeatId") {
		return missingKey("repeatId")
	}
	if !o.has("attributes") {
		return nil
	}
	attributes, ok := o["attributes"].(object)
	if !ok {
		return missingKey("attributes")
	}
	n.Attributes = map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		if n.Attributes[name], ok = attributes[name].(string); !ok {
			return missingKey(name)
		}
	}
	return nil
}
