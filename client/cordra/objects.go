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
	found, _, err := c.getFull(ctx, id)
	return found, err
}

// getFull also gives the full object that the record was read from.
func (c *Client) getFull(ctx context.Context, id string) (client.Record, *record.Node, error) {
	found, full, err := c.readFull(ctx, id)
	if err != nil || full.Member("metadata", "txnId") != nil {
		found.Extras = extrasIn(full)
		return found, full, err
	}
	if legacy, err := c.IsLegacy(ctx); err != nil || !legacy {
		return found, full, err
	}
	return c.withNulls(ctx, found, full)
}

func (c *Client) readFull(ctx context.Context, id string) (client.Record, *record.Node, error) {
	got, err := c.callObject(ctx, id, "read", transport.Request{Query: inFull(client.WriteOptions{})})
	if err != nil {
		return client.Record{}, nil, err
	}
	full := parse(got.Reply)
	found, err := c.recordIn(got, full)
	return found, full, err
}

// withNulls reads the content by itself, since 1.0.7 leaves nulls out of a full object.
// A save between the two requests must not pair one version with another's content.
func (c *Client) withNulls(ctx context.Context, found client.Record, full *record.Node) (client.Record, *record.Node, error) {
	for {
		got, err := c.callObject(ctx, found.ID, "read", transport.Request{})
		if err != nil {
			return client.Record{}, nil, err
		}
		content := parse(got.Reply)
		if content == nil {
			return client.Record{}, nil, c.http.Unexpected(got.Reply, "")
		}
		version := found.Version
		if !record.Equal(content, found.Content) {
			if found, full, err = c.readFull(ctx, found.ID); err != nil {
				return client.Record{}, nil, err
			}
		}
		if found.Version == version {
			found.Content = content
			return found, full, nil
		}
	}
}

// ChoosesIDs implements client.IDChooser.
func (c *Client) ChoosesIDs() {}

// Create implements client.Creator.
func (c *Client) Create(ctx context.Context, typeName string, content *record.Node, options client.WriteOptions) (client.Record, error) {
	return c.CreateWithFiles(ctx, typeName, content, nil, options)
}

// CreateWithFiles implements client.FileCreator.
func (c *Client) CreateWithFiles(ctx context.Context, typeName string, content *record.Node, uploads []client.Upload, options client.WriteOptions) (_ client.Record, err error) {
	request := jsonRequest(http.MethodPost, objectsPath, content)
	if options.Extras.Len()+len(uploads) > 0 {
		if request, err = c.multipartCreate(ctx, content, options.Extras, uploads); err != nil {
			return client.Record{}, err
		}
	}
	request.Query = inFull(options)
	request.Query.Set("type", typeName)
	if options.ID != "" {
		request.Query.Set("handle", options.ID)
	} else if options.Suffix != "" {
		request.Query.Set("suffix", options.Suffix)
	}
	return c.store(ctx, request, client.Record{Type: typeName, Content: content}, options)
}

// Recreate implements client.Recreator.
func (c *Client) Recreate(ctx context.Context, deleted client.Record, options client.WriteOptions) (client.Record, error) {
	options.ID = deleted.ID
	return c.Create(ctx, deleted.Type, deleted.Content, options)
}

// replace sends the whole content.
func (c *Client) replace(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	path, err := c.pathToChange(base)
	if err != nil {
		return client.Record{}, err
	}
	request := jsonRequest(http.MethodPut, path, content)
	request.Query = inFull(options)
	if options.Type != "" && options.Type != base.Type {
		if err := c.needModern(ctx, "change a record's type"); err != nil {
			return client.Record{}, err
		}
		request.Query.Set("type", options.Type)
	}
	return c.store(ctx, request, client.Record{ID: base.ID, Type: cmp.Or(options.Type, base.Type), Content: content}, options)
}

// pathToChange is objectPath for a write.
func (c *Client) pathToChange(r client.Record) (string, error) {
	if strings.HasPrefix(r.Version, publishedMark) {
		return "", client.Errorf(client.ErrForbidden, "%s is a published version, which must stay as it is; edit the current record instead", text.Visible(r.ID))
	}
	return c.objectPath(r.ID)
}

// store sends a request that saves a record. sent is the record as it is meant to be, without an id if it is new.
func (c *Client) store(ctx context.Context, request transport.Request, sent client.Record, options client.WriteOptions) (client.Record, error) {
	stored, _, err := c.storeFull(ctx, request, sent, options)
	return stored, err
}

func (c *Client) storeFull(ctx context.Context, request transport.Request, sent client.Record, options client.WriteOptions) (client.Record, *record.Node, error) {
	legacy, err := c.IsLegacy(ctx)
	switch {
	case err != nil:
		return client.Record{}, nil, err
	case options.DryRun && legacy:
		rehearsed, err := c.rehearse(ctx, sent, options)
		return rehearsed, nil, err
	case options.DryRun:
		// It stores nothing, so its outcome is never in doubt.
		request.Effect = transport.Harmless
	case slices.Contains(systemTypes, sent.Type):
		defer c.Refresh()
	}
	got, err := c.call(ctx, request)
	if err != nil {
		return client.Record{}, nil, err
	}
	if !got.OK() {
		return client.Record{}, nil, c.refusal(ctx, got, sent)
	}
	full := parse(got.Reply)
	stored, err := c.recordIn(got, full)
	if err == nil && legacy {
		stored.Content = withNullsOf(sent.Content, stored.Content)
	}
	return stored, full, err
}

// Delete implements client.Deleter.
func (c *Client) Delete(ctx context.Context, id string) error {
	return c.deleteAt(ctx, id, "delete", nil)
}

func (c *Client) deleteAt(ctx context.Context, id, verb string, part url.Values) error {
	got, err := c.callObject(ctx, id, verb, transport.Request{Method: http.MethodDelete, Query: part})
	if err == nil && len(got.Body) > 0 && !record.Equal(parse(got.Reply), record.NewObject()) {
		return c.http.Unexpected(got.Reply, "")
	}
	return err
}

// callObject sends a request to a record's own address, and takes nothing but success.
func (c *Client) callObject(ctx context.Context, id, verb string, request transport.Request) (got answer, err error) {
	if request.Path, err = c.objectPath(id); err != nil {
		return got, err
	}
	return c.callAbout(ctx, id, verb, request)
}

// callAbout is callObject for a request that has its address already.
func (c *Client) callAbout(ctx context.Context, id, verb string, request transport.Request) (got answer, err error) {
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

func (c *Client) recordIn(got answer, full *record.Node) (client.Record, error) {
	found, ok := toRecord(full)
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
