package alveo

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

func documentRecord(item place, listed *record.Node) client.Record {
	content := listed.Insert(0, record.NewString(item.id()).Named(ItemType))
	return newRecord(item.with(listed.Member(nameMember).Text()), content)
}

func (c *Client) documentsOf(ctx context.Context, item place) (all []client.Record, err error) {
	shown, err := c.readDisplay(ctx, item)
	for _, listed := range shown.documents() {
		all = append(all, documentRecord(item, listed))
	}
	slices.SortFunc(all, func(a, b client.Record) int { return strings.Compare(a.ID, b.ID) })
	return all, err
}

func (c *Client) getDocument(ctx context.Context, p place) (client.Record, error) {
	all, err := c.documentsOf(ctx, p.host())
	if err != nil {
		return client.Record{}, err
	}
	if at := slices.IndexFunc(all, func(r client.Record) bool { return r.ID == p.id() }); at >= 0 {
		return all[at], nil
	}
	return client.Record{}, client.Errorf(client.ErrNotFound, "%s has no document %s", text.Visible(p.host().id()), text.Visible(p.document))
}

// newDocument is uploaded, embedded as text, or with neither of those referenced.
type newDocument struct {
	resource
	name, text string
	upload     *client.Upload
}

func (c *Client) describeDocument(content *record.Node, at record.Path) (newDocument, error) {
	member := func(name string) string { return strings.Join(valuesOf(content.Member(name)), "") }
	d := newDocument{name: member(nameMember), text: member("text")}
	if strings.Trim(d.name, ".") == "" || strings.ContainsFunc(d.name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || strings.ContainsRune(`/\"`, r) }) {
		return d, invalid("must be a name without spaces, slashes or quotes", at.Join(nameMember)...)
	}
	d.resource = resource{"@id": d.name, "@type": "foaf:Document", "dcterms:identifier": d.name}
	for _, name := range []string{"title", "type", "language"} {
		d.set("dcterms:"+name, valuesOf(content.Member(name)))
	}
	if i := slices.IndexFunc(c.uploads, func(u client.Upload) bool { return u.Name == d.name }); i >= 0 {
		d.upload = &c.uploads[i]
	}
	switch source := member("source"); {
	case d.upload != nil && d.text+source == "":
		size, err := sizeOf(*d.upload)
		d.resource["dcterms:extent"] = size
		return d, err
	case d.upload == nil && d.text != "" && source == "":
		// The server adds the line break anyway, and does not count the bytes.
		d.text = strings.TrimSuffix(d.text, "\n") + "\n"
		d.resource["dcterms:extent"] = len(d.text)
		return d, nil
	case d.upload == nil && d.text == "" && source != "":
		address, err := url.Parse(source)
		if err != nil || !slices.Contains([]string{"http", "https", "file"}, address.Scheme) || path.Base(address.Path) != d.name {
			return d, invalid("must be an http, https or file URL that ends in /"+d.name, at.Join("source")...)
		}
		d.resource["dcterms:source"] = reference(source)
		return d, nil
	}
	return d, invalid("or else a source or an uploaded file must be given, and only one of them", at.Join("text")...)
}

func (c *Client) createDocument(ctx context.Context, content *record.Node, dryRun bool) (client.Record, error) {
	item, err := placeOfType(content.Member(ItemType).Text(), ItemType)
	if err != nil {
		return client.Record{}, invalid("must be the id of an item, as COLLECTION/ITEM", ItemType)
	}
	document, err := c.describeDocument(content, nil)
	if err != nil {
		return client.Record{}, err
	}
	p := item.with(document.name)
	siblings, err := c.documentsOf(ctx, item)
	if slices.ContainsFunc(siblings, func(r client.Record) bool { return r.ID == p.id() }) {
		err = taken("is taken, and Alveo cannot replace a document; delete "+p.id()+" first", nameMember)
	}
	if err != nil || dryRun {
		return newRecord(p, content), err
	}
	request, err := document.request(ctx, item)
	if err != nil {
		return client.Record{}, err
	}
	_, err = c.write(ctx, p.id(), request)
	if refused := cmp.Or(refusedWith(err, http.StatusPreconditionFailed), refusedWith(err, http.StatusConflict)); refused != nil {
		err = refusedAt(refused, nameMember)
	}
	return c.readCreated(ctx, p, content, err)
}

func (d newDocument) request(ctx context.Context, item place) (transport.Request, error) {
	d.resource["@context"] = prefixes
	if d.upload != nil {
		metadata, _ := json.Marshal(d.resource) // only plain values get here
		return formRequest(ctx, item.path(), map[string]string{"metadata": string(metadata)}, *d.upload)
	}
	return withJSON(http.MethodPost, item.path(), struct {
		Metadata resource `json:"metadata"`
		Content  string   `json:"document_content,omitempty"`
	}{d.resource, d.text}), nil
}

func (c *Client) deleteDocument(ctx context.Context, p place) error {
	_, outcome := c.write(ctx, p.id(), transport.Request{Method: http.MethodDelete, Path: p.path()})
	if outcome != nil && !isUnknown(outcome) {
		return outcome
	}
	isGone, err := c.await(ctx, func() (bool, error) {
		_, err := c.getDocument(ctx, p)
		if errors.Is(err, client.ErrNotFound) {
			return true, nil
		}
		return false, err
	})
	switch {
	case isGone:
		return nil
	case outcome == nil || err != nil:
		return outcome
	}
	return client.Errorf(client.ErrForbidden, "%s is still there (%s); Alveo 3.6 fails at deleting any document, so use the web application or delete the item",
		text.Visible(p.id()), errors.Unwrap(outcome).Error())
}
