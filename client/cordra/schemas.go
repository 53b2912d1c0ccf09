package cordra

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// Schema is a type's JSON Schema as the server holds it, or for "" an object of them all.
func (c *Client) Schema(ctx context.Context, typeName string) (*record.Node, error) {
	got, err := c.call(ctx, transport.Request{Path: schemaPath(typeName)})
	if err != nil {
		return nil, err
	}
	switch source := parse(got.Reply); {
	case isMissing(got):
		return nil, c.noType(typeName)
	case got.OK() && source != nil:
		return source, nil
	}
	return nil, c.failure(got, "read the types")
}

func schemaPath(typeName string) string {
	return strings.TrimSuffix("schemas/"+transport.EscapeSegment(typeName), "/")
}

func (c *Client) noType(name string) error {
	return hint.With(client.Errorf(client.ErrNotFound, `there is no type "%s" on %s`, text.Visible(name), c.http.Host()),
		"%s lists those that there are", hint.Command("types"))
}

// SchemaRecord finds the record that defines a type. The built-in types have none.
func (c *Client) SchemaRecord(ctx context.Context, typeName string) (_ client.Record, found bool, err error) {
	if legacy, err := c.IsLegacy(ctx); err != nil {
		return client.Record{}, false, err
	} else if legacy {
		return c.searchSchemaRecord(ctx, typeName)
	}
	design, err := c.publicDesign(ctx)
	for _, entry := range design.Member("schemaIds").Members() {
		if entry.Text() == typeName {
			held, err := c.Get(ctx, entry.Name())
			return held, err == nil, err
		}
	}
	return client.Record{}, false, err
}

// DraftSchemaRecord implements client.SchemaDrafter.
func (c *Client) DraftSchemaRecord(typeName string) client.Record {
	return client.Record{Type: SchemaType, Content: record.NewObject(record.NewString(typeName).Named("name"))}
}

// searchSchemaRecord is for 1.0.7, whose design garbles names beyond Latin-1. A search also waits for the index,
// without which its route for schemas misses a type that has just been added.
func (c *Client) searchSchemaRecord(ctx context.Context, typeName string) (_ client.Record, found bool, err error) {
	results, _, err := c.search(ctx, url.Values{"query": {"type:" + SchemaType}, "pageSize": {"0"}})
	for _, hit := range c.hitsIn(ctx, results) {
		if hit.Content.Member("name").Text() == typeName {
			held, err := c.Get(ctx, hit.ID)
			return held, err == nil, err
		}
	}
	return client.Record{}, false, err
}

// Judging is the type that the server would make of a schema, beside the others that it has.
func (c *Client) Judging(ctx context.Context, typeName string, definition *jsonschema.Schema) (*schema.Type, error) {
	if err := c.checkSchema(ctx, typeName, definition); err != nil {
		return nil, err
	}
	known, err := c.catalogue.Get(ctx, c.fetchCatalogue)
	if err != nil {
		return nil, err
	}
	neighbours, source := known.schemas, known.source
	if source.ForceDraft { // before 2.1, each type is compiled alone
		neighbours = record.NewObject()
	} else if source.BaseURIs, err = c.baseURIs(ctx); err != nil {
		return nil, err
	}
	judge := compile(neighbours.WithMember(typeName, definition.Source()), source).types.Of(typeName)
	if err := judge.Rules.Err(); err != nil {
		return nil, fmt.Errorf("the server could not use the schema: %w; correct it and try again", err)
	}
	return judge, nil
}

// PutSchema implements client.SchemaStore. There is no dry run: Cordra would make the change.
func (c *Client) PutSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error {
	if err := c.checkSchema(ctx, typeName, definition); err != nil {
		return err
	}
	old, exists, err := c.SchemaRecord(ctx, typeName)
	if err != nil {
		return err
	}
	// The route for schemas drops the rest of a type's record, such as its description.
	if exists && slices.ContainsFunc(old.Content.Members(), func(m *record.Node) bool {
		return !slices.Contains([]string{"identifier", "name", "schema", "javascript"}, m.Name())
	}) {
		_, err := c.Update(ctx, old, old.Content.WithMember("schema", definition.Source()), client.WriteOptions{})
		return err
	}
	defer c.Refresh()
	_, err = c.ask(ctx, jsonRequest(http.MethodPut, schemaPath(typeName), definition.Source()), "define the type "+typeName)
	return err
}

// DeleteSchema removes a type. Its records stay, and can be read but not saved.
func (c *Client) DeleteSchema(ctx context.Context, typeName string) error {
	if strings.Trim(typeName, ".") == "" {
		return c.noType(typeName)
	}
	defer c.Refresh()
	_, err := c.ask(ctx, transport.Request{Method: http.MethodDelete, Path: schemaPath(typeName)}, "remove the type "+typeName)
	if err != nil {
		return err
	}
	// The reply holds nothing that a proxy could not have made up.
	if _, err := c.Schema(ctx, typeName); !errors.Is(err, client.ErrNotFound) {
		return &client.UnknownOutcomeError{Cause: errors.New("the type could not be seen to be gone afterwards")}
	}
	return nil
}

// checkSchema stops what Cordra would accept, only to refuse every record of the type.
func (c *Client) checkSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error {
	switch {
	case strings.Trim(typeName, ".") == "" || strings.Contains(typeName, "/"):
		return fmt.Errorf(`"%s" cannot be the name of a type; choose one with letters and no slash`, text.Visible(typeName))
	case definition.Source().Kind() != record.Object:
		return errors.New("the schema is not a JSON object, which is all that Cordra takes; write {} to allow any record")
	case len(definition.Referenced()) == 0:
		return nil
	}
	release, err := c.findRelease(ctx)
	if err == nil && release != releaseLater {
		return fmt.Errorf(`the schema refers to other files, which %s cannot follow; copy what it needs into its own "definitions"`, release)
	}
	return err
}
