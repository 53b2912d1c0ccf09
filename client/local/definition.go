package local

import (
	"encoding/json"
	"errors"
	"net/url"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// language is what a stored definition is written in.
type language string

const (
	jsonSchemaLanguage language = "json-schema"
	coraLanguage       language = "cora"
)

func compileBundle(typeName string, definition []byte) (*schema.Type, error) {
	var bundle schemaBundle
	if err := json.Unmarshal(definition, &bundle); err != nil || bundle.Schema == nil {
		return nil, errors.New("the definition of " + typeName + " is damaged; add the type again")
	}
	return jsonschema.Compile(bundle.Schema, jsonschema.Options{URI: bundle.URI, Load: bundle.load}).Type(typeName), nil
}

// schemaBundle is a JSON Schema with all that it refers to, so that it compiles without its files.
type schemaBundle struct {
	URI        string                  `json:"uri"`
	Schema     *record.Node            `json:"schema"`
	Referenced map[string]*record.Node `json:"referenced,omitempty"`
}

func bundleSchema(definition *jsonschema.Schema) ([]byte, error) {
	return json.Marshal(schemaBundle{definition.URI(), definition.Source(), definition.Referenced()})
}

func (b schemaBundle) load(uri *url.URL) (*record.Node, error) {
	if root := b.Referenced[uri.String()]; root != nil {
		return root, nil
	}
	return nil, jsonschema.ErrNotAvailable
}
