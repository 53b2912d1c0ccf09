package infer

import (
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// draft is the one that every version of Cordra takes.
const draft = "http://json-schema.org/draft-04/schema#"

func (t *table) schemaOf(name string, fields []*column) *jsonschema.Schema {
	root := []*record.Node{word("$schema", draft), word("type", "object"), word("title", name)}
	var properties []*record.Node
	for _, c := range fields {
		properties = append(properties, c.property(name))
		if c.isTitle && c.sense == saysTitle && c.filled == t.rows {
			root = append(root, record.NewTexts([]string{c.Name}).Named("required"))
		}
	}
	source := record.NewObject(append(root, object("properties", properties...))...)
	return jsonschema.Compile(record.MustParse(source.Indented()), jsonschema.Options{})
}

var jsonTypes = map[kind]string{
	plainText: "string", longText: "string", date: "string", link: "string",
	integer: "integer", number: "number", truth: "boolean", list: "array",
}

func (c *column) property(typeName string) *record.Node {
	members := []*record.Node{word("type", jsonTypes[c.kind]), word("title", c.label)}
	switch c.kind {
	case longText:
		members = append(members, word("format", "textarea"))
	case date:
		members = append(members, word("format", "date"))
	case list:
		// Cordra reads its keywords on the values, and not on their list.
		return object(c.Name, append(members, object("items", word("type", "string"), word("title", c.label), c.cordraKeywords(typeName)))...)
	}
	return object(c.Name, append(members, c.ownKeywords(), c.cordraKeywords(typeName))...)
}

func (c *column) ownKeywords() *record.Node {
	var role *record.Node
	if c.isCode {
		role = word("role", string(schema.CodeRole))
	} else if c.kind == link {
		role = word("role", string(schema.ParentRole))
	}
	return object("kartotek", flag("unique", c.isUnique), role)
}

func (c *column) cordraKeywords(typeName string) *record.Node {
	var values *record.Node
	if c.kind == link {
		values = object("handleReference", record.NewTexts([]string{typeName}).Named("types"))
	} else if c.suggestions != nil {
		values = record.NewTexts(c.suggestions).Named("suggestedVocabulary")
	}
	// A bare number or a yes says nothing without its label.
	speaksForItself := c.kind.isText() || c.kind == date || c.sense == saysDate
	preview := object("preview",
		flag("showInPreview", c.isShown), flag("isPrimary", c.isTitle), flag("excludeTitle", c.isShown && !c.isTitle && speaksForItself))
	return object("cordra", object("type", values), preview)
}

func word(name, value string) *record.Node { return record.NewString(value).Named(name) }

// flag is nil unless it is set.
func flag(name string, isSet bool) *record.Node {
	if !isSet {
		return nil
	}
	return record.NewBool(true).Named(name)
}

// object leaves out the members that are nil, and is nil if they all are.
func object(name string, members ...*record.Node) *record.Node {
	var present []*record.Node
	for _, member := range members {
		if member != nil {
			present = append(present, member)
		}
	}
	if present == nil {
		return nil
	}
	return record.NewObject(present...).Named(name)
}
