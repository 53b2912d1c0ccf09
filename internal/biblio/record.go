package biblio

import (
	_ "embed"
	"encoding/json"
	"sync"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// TypeName is that of a description when it is shown as a record.
const TypeName = "description"

//go:embed description.json
var definition string

// Type labels a description's fields, and gives them the paths that a mapping file names.
var Type = sync.OnceValue(func() *schema.Type {
	return jsonschema.Compile(record.MustParse(definition), jsonschema.Options{}).Type(TypeName)
})

// Node is the description as the content of a record of Type.
func (d Description) Node() *record.Node {
	encoded, _ := json.Marshal(d) // a struct of texts cannot fail
	return record.MustParse(string(encoded))
}

// FromNode is the reverse of Node.
func FromNode(content *record.Node) (Description, error) {
	var d Description
	err := json.Unmarshal([]byte(content.Compact()), &d)
	return d, err
}
