package cordra

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"

	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// SchemaType is the type of the records that define types.
const SchemaType = "Schema"

const designType = "CordraDesign"

var systemTypes = []string{designType, SchemaType}

// catalogue is the server's types.
type catalogue struct {
	types   schema.Types
	schemas *record.Node
	source  typeSource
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
func (c *Client) Refresh() {
	c.catalogue.Forget()
	c.scripts.Forget()
}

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
	source := typeSource{URL: c.http.URL(), Schemas: schemas.JSON(), ForceDraft: release != releaseLater, Modern: release != release1}
	// The design repeats every schema, so it is fetched only if one needs it.
	if release != release1 && bytes.Contains(got.Body, []byte("prependHandleMintingConfigPrefix")) {
		if source.HandlePrefix, err = c.handlePrefix(ctx); err != nil {
			return nil, err
		}
	}
	if release == releaseLater && outwardReference().Match(got.Body) {
		if source.BaseURIs, err = c.baseURIs(ctx); err != nil {
			return nil, err
		}
	}
	c.keep(source)
	return compile(schemas, source), nil
}

func (c *Client) handlePrefix(ctx context.Context) (string, error) {
	design, err := c.publicDesign(ctx)
	return cmp.Or(design.Member("handleMintingConfig", "prefix").Text(), design.Member("serverPrefix").Text()), err
}

var outwardReference = lazily(`"\$ref"\s*:\s*"[^#]`)

// baseURIs leaves out one that is not absolute, since nothing could be resolved against it.
func (c *Client) baseURIs(ctx context.Context) (map[string]string, error) {
	results, _, err := c.search(ctx, url.Values{"query": {"type:" + SchemaType}, "pageSize": {"-1"}, "filter": {`["/content/name","/content/baseUri"]`}})
	uris := map[string]string{}
	for _, result := range results {
		if uri, err := url.Parse(result.Member("content", "baseUri").Text()); err == nil && uri.IsAbs() {
			uris[result.Member("content", "name").Text()] = uri.String()
		}
	}
	return uris, err
}

func compile(schemas *record.Node, from typeSource) *catalogue {
	options := jsonschema.Options{
		Draft: jsonschema.Draft4, ForceDraft: from.ForceDraft, CordraFormats: true, Load: loaderOf(schemas, from.BaseURIs), HandlePrefix: from.HandlePrefix,
	}
	known := &catalogue{schemas: schemas, source: from, titlePath: map[*schema.Type]func() record.Path{}}
	for _, source := range schemas.Members() {
		options.URI = cmp.Or(from.BaseURIs[source.Name()], "cordra://types/"+url.PathEscape(source.Name()))
		compiled := jsonschema.Compile(source, options).Type(source.Name())
		compiled.System = slices.Contains(systemTypes, compiled.Name)
		known.types = append(known.types, compiled)
		known.titlePath[compiled] = sync.OnceValue(func() record.Path { return findTitlePath(compiled) })
	}
	slices.SortFunc(known.types, func(a, b *schema.Type) int { return strings.Compare(a.Name, b.Name) })
	return known
}

// loaderOf resolves a reference to another type, by its base URI, its declared id or else its name.
func loaderOf(schemas *record.Node, baseURIs map[string]string) jsonschema.Loader {
	return func(uri *url.URL) (*record.Node, error) {
		for _, source := range schemas.Members() {
			if baseURIs[source.Name()] == uri.String() {
				return source, nil
			}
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
