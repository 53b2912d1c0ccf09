package sample

import "kartotek/schema/jsonschema"

// Schema is the definition of Book, Letter, Photograph, Person or Place.
func Schema(typeName string) *jsonschema.Schema {
	return jsonschema.Compile(load("types", typeName), jsonschema.Options{})
}
