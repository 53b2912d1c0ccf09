package alveo

import (
	"context"
	"embed"
	"sync"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// The schemas define new records. stored.json has the keywords that differ once a record is stored;
// null removes one. The keyword "alveo" gives a field's predicate, and the keys that it is displayed under.
//
//go:embed schemas/*.json
var schemas embed.FS

// The members of a record that are no predicates.
const (
	collectionMember = "collection"
	identifierMember = "identifier"
	nameMember       = "name"
	documentsMember  = "documents"
	otherMember      = "other"
	readFromMember   = "read_from"
)

// field is a member of a record that is one predicate on the server.
type field struct {
	name, predicate string
	shownAs         []string
	isList          bool
}

type definition struct {
	*schema.Type
	fields []field
}

var definitions = sync.OnceValue(func() map[string]definition {
	all, stored := map[string]definition{}, shipped("stored")
	for _, name := range []string{CollectionType, DocumentType, ItemType} {
		source := shipped(name)
		made := definition{Type: compile(name, asStored(source, stored.Member(name)))}
		made.ForNew = compile(name, source)
		for _, property := range source.Member("properties").Members() {
			if mapping := property.Member("alveo"); mapping != nil {
				made.fields = append(made.fields, field{
					name: property.Name(), predicate: mapping.Member("predicate").Text(),
					shownAs: valuesOf(mapping.Member("shownAs")), isList: property.Member("type").Text() == "array",
				})
			}
		}
		made.Conventions, made.ForNew.Conventions = conventions(name), conventions(name)
		all[name] = made
	}
	return all
})

func shipped(name string) *record.Node {
	source, _ := schemas.ReadFile("schemas/" + name + ".json") // it is part of the program
	return record.MustParse(string(source))
}

func compile(name string, source *record.Node) *schema.Type {
	return jsonschema.Compile(source, jsonschema.Options{}).Type(name)
}

// asStored requires nothing, since most stored items lack even a title.
func asStored(source, differences *record.Node) *record.Node {
	properties := source.Member("properties")
	for _, changed := range differences.Members() {
		property := properties.Member(changed.Name())
		if property == nil {
			property = record.NewObject()
		}
		for _, keyword := range changed.Members() {
			property = property.WithMember(keyword.Name(), keyword)
			if keyword.Kind() == record.Null {
				property = property.WithoutMember(keyword.Name())
			}
		}
		properties = properties.WithMember(changed.Name(), property)
	}
	return source.WithoutMember("required").WithMember("properties", properties)
}

func allTypes() schema.Types {
	all := definitions()
	return schema.Types{all[CollectionType].Type, all[DocumentType].Type, all[ItemType].Type}
}

// Types implements client.Repository. They are ours, so the server is not asked.
func (c *Client) Types(context.Context) (schema.Types, error) { return allTypes(), nil }

// KeptTypes implements client.TypeKeeper.
func (c *Client) KeptTypes(context.Context) (schema.Types, bool) { return allTypes(), true }

// Definitions implements client.Definer. A copy need keep nothing, since the types are part of the program.
func (c *Client) Definitions(context.Context) ([]byte, error) { return []byte("{}"), nil }

// TypesFrom gives today's types, whichever version made the copy.
func (c *Client) TypesFrom([]byte) (schema.Types, error) { return allTypes(), nil }

// valuesOf lists the texts of a field, or of its repeats. An empty one is no value to Alveo.
func valuesOf(node *record.Node) (values []string) {
	nodes := []*record.Node{node}
	if node.Kind() == record.Array {
		nodes = node.Children()
	}
	for _, each := range nodes {
		if each.Kind() != record.Null && each.Text() != "" {
			values = append(values, each.Text())
		}
	}
	return values
}

// node is a list also where the schema expects one value, if several are stored.
func (f field) node(values []string) *record.Node {
	if len(values) == 1 && !f.isList {
		return record.NewString(values[0]).Named(f.name)
	}
	repeats := make([]*record.Node, len(values))
	for i, value := range values {
		repeats[i] = record.NewString(value)
	}
	return record.NewArray(repeats...).Named(f.name)
}

// texts makes an object of names and values in turn, without those that are empty.
func texts(pairs ...string) *record.Node {
	var members []*record.Node
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			members = append(members, record.NewString(pairs[i+1]).Named(pairs[i]))
		}
	}
	return record.NewObject(members...)
}
