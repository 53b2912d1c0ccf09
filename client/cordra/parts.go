package cordra

import (
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Full is a record with all that the server keeps about it, or only the parts at some JSON Pointers into that.
func (c *Client) Full(ctx context.Context, id string, only []string) (*record.Node, error) {
	if len(only) == 0 {
		found, full, err := c.getFull(ctx, id)
		if err != nil {
			return nil, err
		}
		return full.WithMember("content", found.Content), nil
	}
	if err := c.needModern(ctx, "leave parts of a record out"); err != nil {
		return nil, err
	}
	got, err := c.callObject(ctx, id, "read", transport.Request{Query: url.Values{"full": {"true"}, "filter": {textArray(only).Compact()}}})
	if err != nil {
		return nil, err
	}
	if kept := parse(got.Reply); kept != nil {
		return kept, nil
	}
	return nil, c.http.Unexpected(got.Reply, "")
}

// Part fetches one value alone, as JSON. With asText, a text comes bare, in the media type that its field declares.
func (c *Client) Part(ctx context.Context, id string, path record.Path, asText bool) (body []byte, mediaType string, err error) {
	query := url.Values{"jsonPointer": {path.Pointer()}}
	if asText {
		query.Set("text", "true")
	}
	got, err := c.callObject(ctx, id, "read", transport.Request{Query: query})
	if errors.Is(err, client.ErrNotFound) && got.Reply != nil && strings.Contains(messageOf(got.Reply), "jsonPointer") {
		err = client.Errorf(client.ErrNotFound, "%s has no value at %s", text.Visible(id), text.Visible(path.String()))
	}
	if err != nil {
		return nil, "", err
	}
	return got.Body, got.Header.Get("Content-Type"), nil
}

// PointerWriter is a Client whose updates send only the value at one path. The server makes
// such a change under its own lock, and to the stored record rather than to a hook's view of it.
type PointerWriter struct {
	*Client
	Path record.Path
}

// Update is the Client's where a pointer would lose the change, or do harm.
func (w PointerWriter) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	legacy, err := w.IsLegacy(ctx)
	if err != nil {
		return client.Record{}, err
	}
	only := step{path: w.Path}
	if !record.Equal(content, Without(base.Content, w.Path)) {
		only.value = content.At(w.Path)
	}
	if legacy || options.Type != "" || !w.reaches(base.Content) || !record.Equal(content, only.applyTo(base.Content)) {
		return w.Client.Update(ctx, base, content, options)
	}
	v, err := w.veilOf(ctx, base)
	if err != nil {
		return client.Record{}, err
	}
	return w.takeSteps(ctx, base, content, updatePlan{[]step{only}, !v.isClear(nil)}, options)
}

// reaches reports whether Cordra can write at the path: it makes no parent, and cannot append.
func (w PointerWriter) reaches(content *record.Node) bool {
	return len(w.Path) > 0 && !slices.Contains(w.Path, record.Every) && (content.At(w.Path) != nil || content.At(w.Path[:len(w.Path)-1]).Kind() == record.Object)
}

// With sets the value at a path whose parent is there, or gives nil. An index may be one past the end.
func With(content *record.Node, path record.Path, value *record.Node) *record.Node {
	if len(path) == 0 {
		return value
	}
	at, isIndex := record.ParseIndex(path[0])
	switch child := With(content.At(path[:1]), path[1:], value); {
	case child == nil:
		return nil
	case content.Kind() == record.Object:
		return content.WithMember(path[0], child)
	case content.Kind() != record.Array:
		return nil
	case isIndex && at < content.Len():
		return content.WithChild(at, child)
	case len(path) == 1 && (path[0] == "-" || isIndex && at == content.Len()):
		return content.Insert(content.Len(), child)
	}
	return nil
}

// Without removes the value at a path, or gives nil if there is none.
func Without(content *record.Node, path record.Path) *record.Node {
	if len(path) == 0 || content.At(path) == nil {
		return nil
	}
	above, name := path[:len(path)-1], path[len(path)-1]
	parent := content.At(above)
	if parent.Kind() == record.Object {
		return With(content, above, parent.WithoutMember(name))
	}
	if at, isIndex := record.ParseIndex(name); isIndex {
		return With(content, above, parent.Without(at))
	}
	return nil
}

// SetUserMetadata replaces the JSON object that a record may have beside its content, which no schema checks.
func (c *Client) SetUserMetadata(ctx context.Context, id string, metadata *record.Node, options client.WriteOptions) error {
	if err := c.needModern(ctx, "keep user metadata"); err != nil {
		return err
	}
	current, err := c.Get(ctx, id)
	if err != nil {
		return err
	}
	path, err := c.pathToChange(current)
	if err != nil {
		return err
	}
	if err := c.checkWholeWrite(ctx, current, options.MayErase); err != nil {
		return err
	}
	body := newForm(false, current.Content)
	body.addJSON("userMetadata", metadata)
	request := body.request(path)
	request.Query = inFull(options)
	_, err = c.store(ctx, request, current, options)
	return err
}
