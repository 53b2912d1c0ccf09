package cordra

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// publishedMark starts the Version of a published version of a record, which
// Cordra would let a PUT rewrite.
const publishedMark = "published "

// Get implements client.Repository.
func (c *Client) Get(ctx context.Context, id string) (client.Record, error) {
	got, err := c.callObject(ctx, id, "read", transport.Request{Query: inFull(client.WriteOptions{})})
	if err != nil {
		return client.Record{}, err
	}
	found, err := c.recordIn(got)
	if err != nil {
		return client.Record{}, err
	}
	if legacy, err := c.isLegacy(ctx); err != nil || !legacy {
		return found, err
	}
	// 1.0.7 leaves nulls out of a full object.
	if got, err = c.callObject(ctx, id, "read", transport.Request{}); err != nil {
		return client.Record{}, err
	}
	if found.Content = parse(got.Reply); found.Content == nil {
		return client.Record{}, c.http.Unexpected(got.Reply, "")
	}
	return found, nil
}

// Create implements client.Creator.
func (c *Client) Create(ctx context.Context, typeName string, content *record.Node, options client.WriteOptions) (client.Record, error) {
	request := jsonRequest(http.MethodPost, objectsPath, content)
	request.Query = inFull(options)
	request.Query.Set("type", typeName)
	return c.store(ctx, request, client.Record{Type: typeName, Content: content}, options)
}

// Recreate implements client.Recreator.
func (c *Client) Recreate(ctx context.Context, deleted client.Record, options client.WriteOptions) (client.Record, error) {
	request := jsonRequest(http.MethodPost, objectsPath, deleted.Content)
	request.Query = inFull(options)
	request.Query.Set("type", deleted.Type)
	request.Query.Set("handle", deleted.ID)
	return c.store(ctx, request, client.Record{Type: deleted.Type, Content: deleted.Content}, options)
}

// Update implements client.Updater. Cordra has no way to make it depend on the base being current.
func (c *Client) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	if strings.HasPrefix(base.Version, publishedMark) {
		return client.Record{}, client.Errorf(client.ErrForbidden, "%s is a published version, which must stay as it is; edit the current record instead", text.Visible(base.ID))
	}
	path, err := c.objectPath(base.ID)
	if err != nil {
		return client.Record{}, err
	}
	request := jsonRequest(http.MethodPut, path, content)
	request.Query = inFull(options)
	return c.store(ctx, request, client.Record{ID: base.ID, Type: base.Type, Content: content}, options)
}

func (c *Client) store(ctx context.Context, request transport.Request, sent client.Record, options client.WriteOptions) (client.Record, error) {
	if err := c.allowWrite(ctx); err != nil {
		return client.Record{}, err
	}
	if options.DryRun {
		// It stores nothing, so its outcome is never in doubt.
		request.Effect = transport.Harmless
	} else if slices.Contains(systemTypes, sent.Type) {
		defer c.Refresh()
	}
	got, err := c.call(ctx, request)
	if err != nil {
		return client.Record{}, err
	}
	if !got.OK() {
		return client.Record{}, c.refusal(ctx, got, sent)
	}
	return c.recordIn(got)
}

// Delete implements client.Deleter.
func (c *Client) Delete(ctx context.Context, id string) error {
	if err := c.allowWrite(ctx); err != nil {
		return err
	}
	got, err := c.callObject(ctx, id, "delete", transport.Request{Method: http.MethodDelete})
	if err == nil && len(got.Body) > 0 && parse(got.Reply) == nil {
		return c.http.Unexpected(got.Reply, "")
	}
	return err
}

// callObject sends a request to a record's own address, and takes nothing but success.
func (c *Client) callObject(ctx context.Context, id, verb string, request transport.Request) (got answer, err error) {
	if request.Path, err = c.objectPath(id); err != nil {
		return got, err
	}
	switch got, err = c.call(ctx, request); {
	case err != nil || got.OK():
		return got, err
	case isMissing(got):
		return got, c.notFound(id)
	}
	return got, c.failure(got, verb+" "+id)
}

// isMissing tells Cordra's own 404 from that of a proxy, which says nothing about the record.
func isMissing(got answer) bool { return got.Status == http.StatusNotFound && parse(got.Reply) != nil }

func inFull(options client.WriteOptions) url.Values {
	query := url.Values{"full": {"true"}}
	if options.DryRun {
		query.Set("dryRun", "true")
	}
	return query
}

func (c *Client) recordIn(got answer) (client.Record, error) {
	found, ok := toRecord(parse(got.Reply))
	if !ok {
		return client.Record{}, c.http.Unexpected(got.Reply, "")
	}
	// A guest's lack of rights says nothing: signing in is the way out, and a save says so.
	if permission := got.Header.Get("X-Permission"); !got.to.IsGuest() && permission != "" && permission != "WRITE" {
		found.ReadOnly = true
	}
	return found, nil
}

// toRecord reads a full object. The content keeps the bytes that it came in.
func toRecord(full *record.Node) (client.Record, bool) {
	id, metadata := full.Member("id"), full.Member("metadata")
	if id.Kind() != record.String || full.Member("type").Kind() != record.String {
		return client.Record{}, false
	}
	found := client.Record{
		ID:       id.Text(),
		Type:     full.Member("type").Text(),
		Content:  cmp.Or(full.Member("content"), record.NewNull()).Named(""),
		Version:  cmp.Or(metadata.Member("txnId"), metadata.Member("modifiedOn")).Text(),
		Created:  stamp(metadata, "created"),
		Modified: stamp(metadata, "modified"),
	}
	if metadata.Member("isVersion").IsTrue() {
		found.Version, found.ReadOnly = publishedMark+found.Version, true
	}
	return found, true
}

func stamp(metadata *record.Node, event string) client.Stamp {
	made := client.Stamp{By: metadata.Member(event + "By").Text()}
	if millis, err := strconv.ParseInt(metadata.Member(event+"On").Text(), 10, 64); err == nil && millis > 0 {
		made.At = time.UnixMilli(millis)
	}
	return made
}
