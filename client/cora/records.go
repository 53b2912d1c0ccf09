package cora

import (
	"bytes"
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

// envelope is a record as the server sends it.
type envelope struct {
	content *record.Node
	info    cora.Info
	links   *record.Node
	parts   cora.Parts
	to      *pass
}

func (e envelope) id() string { return e.info.RecordType + "/" + e.info.ID }

func (e envelope) offers(action string) bool { return e.links.Member(action) != nil }

func readEnvelope(entry *record.Node) (envelope, bool) {
	outer := entry.Member("record")
	content, err := coradata.FromReply(outer.Member("data"))
	if err != nil {
		return envelope{}, false
	}
	read := envelope{content: content, info: cora.InfoOf(content), links: outer.Member("actionLinks")}
	read.parts.Read, read.parts.Write = texts(outer.Member("permissions", "read")), texts(outer.Member("permissions", "write"))
	return read, read.info.ID != "" && read.info.RecordType != ""
}

func texts(list *record.Node) []string {
	var all []string
	for _, item := range list.Children() {
		all = append(all, item.Text())
	}
	slices.Sort(all)
	return all
}

func (c *Client) envelopeIn(got answer) (envelope, error) {
	read, ok := readEnvelope(parse(got.Reply))
	if !ok {
		return envelope{}, c.http.Unexpected(got.Reply, "")
	}
	read.to = got.to
	return read, nil
}

func (c *Client) toRecord(known *definitions, read envelope) client.Record {
	name, options := cmp.Or(read.info.ValidationType, read.info.RecordType), c.typeOptions()
	options.Parts = &read.parts
	definition, found := known.find(read.info.ValidationType, options)
	if !found {
		definition = schema.Untyped(name)
		definition.Family = schema.Family{Name: read.info.RecordType, Label: read.info.RecordType}
	}
	return client.Record{
		ID: read.id(), Type: name, Content: read.content, Version: read.info.Updated, Definition: definition,
		Created:  client.Stamp{By: read.info.CreatedBy, At: parseTime(read.info.Created)},
		Modified: client.Stamp{By: read.info.UpdatedBy, At: parseTime(read.info.Updated)},
		// A guest's lack of rights says nothing: signing in is the way out, and a save says so.
		ReadOnly:    read.to != guest && !read.offers("update"),
		Undeletable: !read.offers("delete"),
	}
}

// parseTime gives the zero time for what it cannot read.
func parseTime(stamp string) time.Time {
	at, _ := time.Parse(time.RFC3339, stamp)
	return at
}

// Get implements client.Repository.
func (c *Client) Get(ctx context.Context, id string) (client.Record, error) {
	read, err := c.read(ctx, id)
	if err != nil {
		return client.Record{}, err
	}
	known, err := c.definitionsFor(ctx, read)
	if err != nil {
		return client.Record{}, err
	}
	return c.toRecord(known, read), nil
}

func (c *Client) read(ctx context.Context, id string) (envelope, error) {
	got, err := c.callRecord(ctx, id, "read", fetching("", recordJSON))
	if err != nil {
		return envelope{}, err
	}
	return c.envelopeIn(got)
}

// callRecord sends a request to a path below a record's own, and takes nothing but success.
func (c *Client) callRecord(ctx context.Context, id, verb string, r request) (answer, error) {
	path, err := c.recordPath(id)
	if err != nil {
		return answer{}, err
	}
	r.Path = path + r.Path
	got, err := c.call(ctx, r)
	switch {
	case err != nil || got.OK():
		return got, err
	case got.isMissing():
		return got, c.notFound(id)
	case got.isLinkedTo():
		return got, c.linkedTo(ctx, id, "deleted")
	}
	return got, c.failure(got, verb+" "+id)
}

// Delete implements client.Deleter.
func (c *Client) Delete(ctx context.Context, id string) error {
	got, err := c.callRecord(ctx, id, "delete", request{Request: transport.Request{Method: http.MethodDelete}})
	if err == nil && len(bytes.TrimSpace(got.Body)) > 0 {
		return c.http.Unexpected(got.Reply, "")
	}
	return err
}

// Referrers implements client.ReferrerLister. It includes records that the user may not read.
func (c *Client) Referrers(ctx context.Context, id string) ([]string, error) {
	got, err := c.callRecord(ctx, id, "see what links to", fetching("/incomingLinks", listJSON))
	if err != nil {
		return nil, err
	}
	list := parse(got.Reply).Member("dataList", "data")
	if list.Kind() != record.Array {
		return nil, c.http.Unexpected(got.Reply, "")
	}
	var ids []string
	for _, entry := range list.Children() {
		link, err := coradata.FromReply(entry)
		if err != nil {
			return nil, c.http.Unexpected(got.Reply, "")
		}
		if from := targetOf(link.Member("from")); from != id && from != "" {
			ids = append(ids, from)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// CountReferrers implements client.ReferrerCounter.
func (c *Client) CountReferrers(ctx context.Context, id string) (int, error) {
	ids, err := c.Referrers(ctx, id)
	return len(ids), err
}

// linkedTo words the refusal to remove a record that is linked to. The fate continues "cannot be".
func (c *Client) linkedTo(ctx context.Context, id, fate string) error {
	who := "other records link"
	// Without their ids the refusal still stands.
	ids, _ := c.Referrers(ctx, id)
	switch {
	case len(ids) == 1:
		who = ids[0] + " links"
	case len(ids) > 1:
		who = text.List(ids, 5) + " link"
	}
	refusal := client.Errorf(client.ErrForbidden, "%s cannot be %s while %s to it", text.Visible(id), fate, text.Visible(who))
	if c.areFilesOf(ctx, id, ids) {
		return hint.With(refusal, "its files have to go with it, which %s offers", hint.Command("delete %s --with-files", id))
	}
	return hint.With(refusal, "remove the links first")
}

// Reindex implements client.Reindexer.
func (c *Client) Reindex(ctx context.Context, id string) error {
	read, err := c.read(ctx, id)
	if err != nil {
		return err
	}
	// The server takes an order from someone without the right, and then does nothing.
	order := read.links.Member("index", "body")
	if order == nil {
		return denial(read.to, "index "+id)
	}
	indexing := posting(typePath("workOrder"), order)
	indexing.Effect = transport.Harmless
	got, err := c.call(ctx, indexing)
	if err == nil && got.Status != http.StatusCreated {
		return c.failure(got, "index "+id)
	}
	return err
}
