package cordra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

// DesignID is the record that holds the settings of a Cordra 2.x.
const DesignID = "design"

// LegacyDesignParts are the settings of 1.0.7, each of which is written on its own.
var LegacyDesignParts = []string{"uiConfig", "authConfig", "handleMintingConfig", "remoteRepositories", "replicationCredentials"}

// publicDesign is Latin-1 on 1.0.7, with ? for other letters.
func (c *Client) publicDesign(ctx context.Context) (*record.Node, error) {
	return c.ask(ctx, transport.Request{Path: "design"}, "read the repository's design")
}

// Design is the server's settings: the design record where the user may read one, and else what anyone may see.
func (c *Client) Design(ctx context.Context) (*record.Node, error) {
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return nil, err
	}
	if !legacy {
		if design, err := c.Get(ctx, DesignID); !errors.Is(err, client.ErrForbidden) && !errors.Is(err, client.ErrSignIn) {
			return design.Content, err
		}
	}
	design, err := c.publicDesign(ctx)
	if err != nil {
		return nil, err
	}
	return design.WithoutMember("schemas").WithoutMember("schemaIds"), nil
}

// CheckLegacyDesign says why a value cannot be one of the LegacyDesignParts, or gives nil.
func CheckLegacyDesign(part string, value *record.Node) error {
	switch isConfig := strings.HasSuffix(part, "Config"); {
	case !slices.Contains(LegacyDesignParts, part):
		return fmt.Errorf("this Cordra takes its design in parts; name one of %s", strings.Join(LegacyDesignParts, ", "))
	case isConfig && value.Kind() != record.Object:
		return fmt.Errorf("%s must be a JSON object", part)
	case !isConfig && value.Kind() != record.Array:
		return fmt.Errorf("%s must be a JSON array", part)
	}
	return nil
}

// PutLegacyDesign replaces one of the LegacyDesignParts. It has no dry run.
func (c *Client) PutLegacyDesign(ctx context.Context, part string, value *record.Node) error {
	if err := CheckLegacyDesign(part, value); err != nil {
		return err
	}
	request := jsonRequest(http.MethodPut, part, value)
	request.Secret = value.Kind() == record.Array // both halves of replication hold passwords
	_, err := c.ask(ctx, request, "change "+part)
	return err
}

// Presentation implements client.Presenter.
func (c *Client) Presentation(ctx context.Context) (client.Presentation, error) {
	design, err := c.publicDesign(ctx)
	ui := design.Member("uiConfig")
	return client.Presentation{
		Title: ui.Member("title").Text(), Queries: savedQueries(ui.Member("navBarLinks")), Start: firstView(ui.Member("initialFragment").Text()),
	}, err
}

// firstView reads a place in the web interface. A web page is none that a terminal can show.
func firstView(fragment string) (view client.FirstView) {
	route, rest, _ := strings.Cut(strings.TrimPrefix(fragment, "#"), "/")
	switch parameters, isSearch := strings.CutPrefix(rest, "?"); {
	case route == "create":
		view.NewType = unescaped(rest)
	case route == "objects" && isSearch:
		view.Search = searchIn(parameters)
	case route == "objects":
		view.ID = unescaped(rest)
	}
	return view
}

func searchIn(parameters string) *client.Query {
	query := &client.Query{Raw: true}
	for parameter := range strings.SplitSeq(parameters, "&") {
		switch name, value, _ := strings.Cut(parameter, "="); name {
		case "query":
			query.Text = unescaped(value)
		case "sortFields":
			query.Sort = sortIn(record.NewString(unescaped(value)))
		}
	}
	if query.Text == "" {
		return nil
	}
	return query
}

// unescaped leaves a plus, which Lucene needs, and a bare percent sign as they are.
func unescaped(written string) string {
	if plain, err := url.PathUnescape(written); err == nil {
		return plain
	}
	return written
}

func savedQueries(links *record.Node) (saved []client.SavedQuery) {
	for _, link := range links.Children() {
		if lucene := link.Member("query").Text(); link.Member("type").Text() == "query" && lucene != "" {
			query := client.Query{Text: lucene, Raw: true, Sort: sortIn(link.Member("sortFields"))}
			saved = append(saved, client.SavedQuery{Name: cmp.Or(link.Member("title").Text(), lucene), Query: query})
		}
		saved = append(saved, savedQueries(link.Member("links"))...)
	}
	return saved
}

var sortKeys = map[string]client.SortKey{
	"id": client.ByID, "metadata/createdOn": client.ByCreated, "objcreated": client.ByCreated,
	"metadata/modifiedOn": client.ByModified, "objmodified": client.ByModified,
	legacyCreated: client.ByCreated, legacyModified: client.ByModified,
}

// sortIn reads the first field of an order, in either of its forms.
func sortIn(order *record.Node) client.Sort {
	first, _, _ := strings.Cut(order.Text(), ",")
	name, direction, _ := strings.Cut(strings.TrimSpace(first), " ")
	descending := strings.EqualFold(strings.TrimSpace(direction), "DESC")
	if fields := order.Children(); len(fields) > 0 {
		name, descending = fields[0].Member("name").Text(), fields[0].Member("reverse").IsTrue()
	}
	if !strings.HasPrefix(name, "/") {
		key, isKnown := sortKeys[name]
		return client.Sort{By: key, Descending: descending && isKnown}
	}
	path := record.ParsePath(name)
	for i, segment := range path {
		if segment == "_" {
			path[i] = record.Every
		}
	}
	return client.Sort{By: client.ByPath, Path: path, Descending: descending}
}
