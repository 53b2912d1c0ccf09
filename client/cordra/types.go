package cordra

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"

	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

var systemTypes = []string{"CordraDesign", "Schema"}

// catalogue is the server's types.
type catalogue struct {
	types schema.Types
	// titlePath finds a type's title field when a search is first sorted by it.
	titlePath map[*schema.Type]func() record.Path
}

// Types implements client.Repository.
func (c *Client) Types(ctx context.Context) (schema.Types, error) {
	known, err := c.catalogue.Get(ctx, c.fetchCatalogue)
	if err != nil {
		return nil, err
	}
	return known.types, nil
}

// Refresh implements client.Refresher.
func (c *Client) Refresh() { c.catalogue.Forget() }

func (c *Client) fetchCatalogue(ctx context.Context) (*catalogue, error) {
	got, err := c.call(ctx, transport.Request{Path: "schemas"})
	if err != nil {
		return nil, err
	}
	schemas := parse(got.Reply)
	if !got.OK() || schemas.Kind() != record.Object {
		return nil, c.failure(got, "read the types")
	}
	release, err := c.findRelease(ctx)
	if err != nil {
		return nil, err
	}
	source := typeSource{URL: c.http.URL(), Schemas: schemas.JSON(), ForceDraft: release != releaseLater}
	// The design repeats every schema, so it is fetched only if one needs it.
	if release != release1 && bytes.Contains(got.Body, []byte("prependHandleMintingConfigPrefix")) {
		if source.HandlePrefix, err = c.handlePrefix(ctx); err != nil {
			return nil, err
		}
	}
	c.keep(source)
	return compile(schemas, source), nil
}

func (c *Client) handlePrefix(ctx context.Context) (string, error) {
	got, err := c.call(ctx, transport.Request{Path: "design"})
	if err != nil {
		return "", err
	}
	design := parse(got.Reply)
	if !got.OK() || design == nil {
		return "", c.failure(got, "read the repository's design")
	}
	return design.Member("handleMintingConfig", "prefix").Text(), nil
}

func compile(schemas *record.Node, from typeSource) *catalogue {
	options := jsonschema.Options{
		Draft: jsonschema.Draft4, ForceDraft: from.ForceDraft, CordraFormats: true, Load: loaderOf(schemas), HandlePrefix: from.HandlePrefix,
	}
	known := &catalogue{titlePath: map[*schema.Type]func() record.Path{}}
	for _, source := range schemas.Members() {
		options.URI = "cordra://types/" + url.PathEscape(source.Name())
		compiled := jsonschema.Compile(source, options).Type(source.Name())
		compiled.System = slices.Contains(systemTypes, compiled.Name)
		known.types = append(known.types, compiled)
		known.titlePath[compiled] = sync.OnceValue(func() record.Path { return findTitlePath(compiled) })
	}
	slices.SortFunc(known.types, func(a, b *schema.Type) int { return strings.Compare(a.Name, b.Name) })
	return known
}

// loaderOf resolves a reference to another type, by its declared id or else by its name.
func loaderOf(schemas *record.Node) jsonschema.Loader {
	return func(uri *url.URL) (*record.Node, error) {
		for _, source := range schemas.Members() {
			for _, keyword := range []string{"$id", "id"} {
				if strings.TrimSuffix(source.Member(keyword).Text(), "#") == uri.String() {
					return source, nil
				}
			}
		}
		name := path.Base(uri.Path)
		for _, ending := range []string{"", ".schema.json", ".json"} {
			if source := schemas.Member(strings.TrimSuffix(name, ending)); source != nil {
				return source, nil
			}
		}
		return nil, errors.New("it is not a type on this server")
	}
}

// PutSchema implements client.SchemaStore. There is no dry run: Cordra would make the change.
func (c *Client) PutSchema(ctx context.Context, typeName string, definition *jsonschema.Schema) error {
	if err := c.allowWrite(ctx); err != nil {
		return err
	}
	if err := c.checkSchema(ctx, typeName, definition); err != nil {
		return err
	}
	defer c.Refresh()
	got, err := c.call(ctx, jsonRequest(http.MethodPut, "schemas/"+transport.EscapeSegment(typeName), definition.Source()))
	if err == nil && (!got.OK() || parse(got.Reply) == nil) {
		return c.failure(got, "define the type "+typeName)
	}
	return err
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
	if err == nil && release == release2 {
		return errors.New(`the schema refers to other files, which Cordra 2.0 cannot follow; copy what it needs into its own "definitions"`)
	}
	return err
}
