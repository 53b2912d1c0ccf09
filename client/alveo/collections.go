package alveo

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

const licenceMember = "licence"

// computed are the labels that the server adds, and that stand for nothing that it stores.
var computed = []string{"RDF Type", "RDF_type", "SPARQL Endpoint", "Owner (Alveo user)"}

// present notes that a member is there, and keeps nothing of it.
type present bool

func (p *present) UnmarshalJSON([]byte) error {
	*p = true
	return nil
}

func (c *Client) collections(ctx context.Context) ([]string, error) {
	var reply struct{ Collections []string }
	// 3.6 crashes on this route if the key is wrong.
	if _, err := c.Whoami(ctx); err != nil {
		return nil, err
	}
	err := c.read(ctx, "the list of collections", transport.Request{Path: "catalog"}, &reply)
	return slices.Sorted(slices.Values(idsIn(reply.Collections))), err
}

// getCollection gives one that is ReadOnly on 3.6, which has no route to edit it and alone lists its items.
func (c *Client) getCollection(ctx context.Context, p place) (client.Record, error) {
	var reply struct {
		Metadata *record.Node
		Items    present
	}
	if err := c.read(ctx, p.id(), transport.Request{Path: p.path(), Limit: listLimit}, &reply); err != nil {
		return client.Record{}, err
	}
	content, rest := texts(nameMember, p.collection), reply.Metadata
	if rest.Kind() != record.Object {
		rest = record.NewObject()
	}
	for _, f := range append(slices.Clone(definitions()[CollectionType].fields), field{name: licenceMember, shownAs: []string{"Licence"}}) {
		for _, label := range f.shownAs {
			if values := valuesOf(rest.Member(label)); len(values) > 0 && content.Member(f.name) == nil {
				content, rest = content.WithMember(f.name, f.node(values)), rest.WithoutMember(label)
			}
		}
	}
	c.titles.Store(p.collection, content.Member("title").Text())
	found := newRecord(p, withOthers(content, rest, nil))
	found.ReadOnly = bool(reply.Items)
	return found, nil
}

// checkFree passes only if the server itself says that there is no such record.
func (c *Client) checkFree(ctx context.Context, p place, member string) error {
	_, err := c.call(ctx, p.id(), transport.Request{Path: p.path(), Limit: listLimit})
	switch {
	case errors.Is(err, client.ErrNotFound):
		return nil
	case err == nil, errors.Is(err, client.ErrForbidden):
		return taken(fmt.Sprintf("is taken: the %s %s is there already", p.typeName(), p.id()), member)
	}
	return err
}

// Terms are what a collection is offered on. Alveo takes them, but never tells them.
type Terms struct {
	// Licence is a name or a number; "" is none.
	Licence string
	Private bool
}

type collectionRequest struct {
	Name      string   `json:"name,omitempty"`
	Metadata  resource `json:"collection_metadata"`
	LicenceID int      `json:"licence_id,omitempty"`
	Private   *bool    `json:"private,omitempty"`
	Replace   bool     `json:"replace,omitempty"`
}

func describeCollection(content *record.Node) resource {
	metadata := describe(CollectionType, "dcmitype:Collection", content)
	metadata["@context"] = prefixes
	return metadata
}

func (c *Client) collectionPost(ctx context.Context, p place, metadata resource, terms Terms) (transport.Request, error) {
	body := collectionRequest{Name: p.collection, Metadata: metadata, Private: &terms.Private}
	if terms.Licence != "" {
		licences, err := c.Licences(ctx)
		if err != nil {
			return transport.Request{}, err
		}
		var known []string
		for _, licence := range licences {
			if strconv.Itoa(licence.ID) == terms.Licence || body.LicenceID == 0 && strings.EqualFold(licence.Name, terms.Licence) {
				body.LicenceID = licence.ID
			}
			known = append(known, fmt.Sprintf("%s (%d)", licence.Name, licence.ID))
		}
		if body.LicenceID == 0 {
			return transport.Request{}, invalid("is none of the server's: "+text.List(known, 8), licenceMember)
		}
	}
	return withJSON(http.MethodPost, "catalog", body), nil
}

func (c *Client) createCollection(ctx context.Context, content *record.Node, dryRun bool) (client.Record, error) {
	p := place{collection: content.Member(nameMember).Text()}
	switch {
	case !newName().MatchString(p.collection):
		return client.Record{}, invalid(nameRule, nameMember)
	case slices.Contains(routes, p.collection):
		return client.Record{}, invalid("is the name of one of Alveo's own pages", nameMember)
	}
	terms := Terms{Licence: strings.Join(valuesOf(content.Member(licenceMember)), ""), Private: content.Member("private").Text() != "false"}
	request, err := c.collectionPost(ctx, p, describeCollection(content), terms)
	if err != nil {
		return client.Record{}, err
	}
	// 3.6 would overwrite a collection of that name, so this comes last before the write.
	if err := c.checkFree(ctx, p, nameMember); err != nil || dryRun {
		return newRecord(p, content), err
	}
	said, err := c.write(ctx, p.id(), request)
	if strings.HasSuffix(said, "updated") {
		return client.Record{}, fmt.Errorf("somebody made the collection %s in the same moment, and the server has replaced its metadata and terms with yours; tell its owner", p.id())
	}
	return c.readCreated(ctx, p, content, err)
}

// Replacing gives a client whose update of a collection replaces all its metadata, with the Losses
// that this brings. That is the only edit that 3.6 has, and there it sets the terms too.
func (c *Client) Replacing(terms Terms) *Client {
	replacing := *c
	replacing.terms = &terms
	return &replacing
}

// Losses says what replacing a collection's metadata with edited content may destroy, although nobody edited it.
func Losses(base client.Record, edited *record.Node) (losses []string) {
	old := base.Content
	if base.ReadOnly && old.Member("subject") != nil {
		losses = append(losses, "subject would be stored as a subject if it is a linguistic field")
	}
	for _, other := range old.Member(otherMember).Members() {
		if !slices.Contains(computed, other.Name()) {
			losses = append(losses, other.Name()+" would go")
		}
	}
	for _, f := range definitions()[CollectionType].fields {
		if value := old.Member(f.name); strings.Contains(value.Text(), ", ") && record.Equal(value, edited.Member(f.name)) {
			losses = append(losses, f.name+" would become one value if it is several")
		}
	}
	return losses
}

func (c *Client) updateCollection(ctx context.Context, p place, base client.Record, content *record.Node, dryRun bool) (client.Record, error) {
	changes := changedFields(CollectionType, base.Content, content)
	request, err := c.collectionEdit(ctx, p, base, content, changes)
	if err != nil || dryRun {
		return newRecord(p, content), err
	}
	if _, err = c.write(ctx, p.id(), request); err != nil {
		if refused := refusedWith(err, http.StatusNotFound); refused != nil && refused.said == "" {
			err = onlyReplaceable(p)
		}
		return client.Record{}, err
	}
	// No index stands between a collection and its reader.
	atOnce := *c
	atOnce.timeout = 0
	return atOnce.readUpdated(ctx, p, changes)
}

func onlyReplaceable(p place) error {
	return hint.With(client.Errorf(client.ErrForbidden, "this Alveo can only replace a collection whole, with its licence and privacy"),
		"use %s", hint.Command("alveo replace-collection %s", text.Visible(p.id())))
}

func (c *Client) collectionEdit(ctx context.Context, p place, base client.Record, content *record.Node, changes []change) (transport.Request, error) {
	whole := describeCollection(content)
	switch {
	case base.ReadOnly && c.terms == nil:
		return transport.Request{}, onlyReplaceable(p)
	case base.ReadOnly && !newName().MatchString(p.collection):
		return transport.Request{}, client.Errorf(client.ErrForbidden, "this Alveo would change the name %s, and so write to another collection; use the web application", text.Visible(p.id()))
	case base.ReadOnly:
		return c.collectionPost(ctx, p, whole, *c.terms)
	}
	removal := slices.IndexFunc(changes, func(c change) bool { return len(c.new) == 0 })
	if removal < 0 && c.terms == nil {
		changed := resource{}
		for _, change := range changes {
			changed.set(change.predicate, change.new)
		}
		return withJSON(http.MethodPut, p.path(), collectionRequest{Metadata: changed}), nil
	}
	if losses := Losses(base, content); len(losses) > 0 && c.terms == nil {
		return transport.Request{}, invalid(fmt.Sprintf("can be removed only by replacing all the metadata, and then %s; the command `alveo replace-collection` does that",
			text.List(losses, 3)), changes[removal].name)
	}
	whole.set(dcTerms+"license", valuesOf(base.Content.Member(licenceMember)))
	return withJSON(http.MethodPut, p.path(), collectionRequest{Metadata: whole, Replace: true}), nil
}
