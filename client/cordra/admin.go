package cordra

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Startup is how far a server's start has come.
type Startup struct {
	State string `json:"state"`
	// Details has the state of each part, such as the storage.
	Details map[string]string `json:"details"`
}

// Startup needs no sign-in, and works on a server that failed to start. A 1.0.7 that answers is up.
func (c *Client) Startup(ctx context.Context) (Startup, error) {
	found, err := probe(ctx, c.http)
	startup := Startup{State: found.state, Details: map[string]string{}}
	for _, detail := range found.details.Members() {
		startup.Details[detail.Name()] = detail.Text()
	}
	return startup, err
}

// HandleUpdate is the state of the last update of all handle records.
type HandleUpdate struct {
	InProgress                      bool
	Total, Progress, ExceptionCount int64
	// StartTime is in milliseconds since 1970, and 0 if there has been none.
	StartTime int64
}

// HandleUpdate is for the administrator.
func (c *Client) HandleUpdate(ctx context.Context) (update HandleUpdate, err error) {
	body, err := c.ask(ctx, transport.Request{Path: "updateHandles"}, "see the update of handles")
	if err == nil && json.Unmarshal([]byte(body.Compact()), &update) != nil {
		err = fmt.Errorf("the state that %s gives for the update of handles cannot be read; tell its administrator", c.http.Host())
	}
	return update, err
}

// UpdateHandles starts to write every record's handle anew, and does not wait.
func (c *Client) UpdateHandles(ctx context.Context) error {
	_, err := c.ask(ctx, transport.Request{Method: http.MethodPost, Path: "updateHandles"}, "update the handles")
	return err
}

// reindexBatchSize is small, as the manual asks, since the records of a batch are locked together.
const reindexBatchSize = 16

// Reindex implements client.Reindexer. Only admin may.
func (c *Client) Reindex(ctx context.Context, id string) error {
	_, err := c.ReindexAll(ctx, []string{id}, true)
	return err
}

// ReindexAll has records indexed again, and says how many were. Without lock it is
// faster, but safe only while nobody writes.
func (c *Client) ReindexAll(ctx context.Context, ids []string, lock bool) (done int, err error) {
	if err := c.needModern(ctx, "index chosen records again"); err != nil {
		return 0, err
	}
	for batch := range slices.Chunk(ids, reindexBatchSize) {
		request := jsonRequest(http.MethodPost, "reindexBatch", textArray(batch))
		request.Query, request.Effect = url.Values{"lockObjects": {strconv.FormatBool(lock)}}, transport.Harmless
		if _, err := c.ask(ctx, request, "index records again"); err != nil {
			return done, err
		}
		done += len(batch)
		client.Report(ctx, client.Progress{Doing: "Indexing", Done: int64(done), Total: int64(len(ids)), Unit: "records"})
	}
	return done, nil
}

// CheckUpload finds what would make UploadObjects stop halfway, or lose data. taken are the entries' ids that are in use.
func (c *Client) CheckUpload(ctx context.Context, entries []*record.Node, taken []string, deleteCurrent bool) error {
	if err := c.needModern(ctx, "load objects from a file"); err != nil {
		return err
	}
	known, err := c.catalogue.Get(ctx, c.fetchCatalogue)
	if err != nil {
		return err
	}
	found, err := c.findRelease(ctx)
	if err != nil {
		return err
	}
	if err := c.checkLoadedDesign(entries); err != nil {
		return err
	}
	// The design is the one object that every version replaces.
	taken = slices.DeleteFunc(slices.Clone(taken), func(id string) bool { return id == DesignID })
	if len(taken) > 0 && !deleteCurrent && found != releaseLater {
		return fmt.Errorf("%s only creates, and would stop halfway at these ids, which are taken: %s", found, text.Visible(text.List(taken, 5)))
	}
	types := slices.Clone(systemTypes)
	if !deleteCurrent {
		types = known.types.Names()
	}
	for _, entry := range entries {
		if entry.Member("type").Text() == SchemaType {
			types = append(types, entry.Member("content", "name").Text())
		}
	}
	for i, entry := range entries {
		hasContent := func(payload *record.Node) bool { return payload.Member("base64Payload") != nil }
		switch typeName := entry.Member("type").Text(); {
		case entry.Member("id").Text() == "":
			return fmt.Errorf("object %d has no id, at which the server would stop without a word; give it one", i+1)
		case !slices.Contains(types, typeName):
			return fmt.Errorf("object %d is of the type %s, which the server would not have; put its Schema object in the file", i+1, text.Visible(typeName))
		case found != releaseLater && slices.ContainsFunc(entry.Member("payloads").Children(), hasContent):
			return hint.With(fmt.Errorf("object %d has files, which %s would drop without a word", i+1, found),
				"take them out, and add them with %s", hint.Command("files put"))
		}
	}
	return nil
}

// IsDesign reports whether a full object is the design.
func IsDesign(entry *record.Node) bool { return entry.Member("id").Text() == DesignID }

func (c *Client) checkLoadedDesign(entries []*record.Node) error {
	at := slices.IndexFunc(entries, IsDesign)
	switch {
	case at < 0:
		return nil
	case entries[at].Member("type").Text() != designType || entries[at].Member("content").Kind() != record.Object:
		return fmt.Errorf("object %d has the id of the design, so it must be of the type %s and hold a JSON object", at+1, designType)
	case strings.HasPrefix(c.http.URL(), "http:") && !entries[at].Member("content", "allowInsecureAuthentication").IsTrue():
		return hint.With(errors.New("the design in the file allows signing in only over HTTPS, which would shut you out halfway"),
			`give the https:// address with %s, or add "allowInsecureAuthentication": true to the design`, hint.Setting("url=URL"))
	}
	return nil
}

// UploadObjects loads full objects in order, after CheckUpload. It stops at the first failure and undoes
// nothing. deleteCurrent first deletes every record and type.
func (c *Client) UploadObjects(ctx context.Context, entries []*record.Node, deleteCurrent bool) error {
	request := jsonRequest(http.MethodPost, "uploadObjects", record.NewObject(record.NewArray(entries...).Named("results")))
	request.Patience = longWork
	if deleteCurrent {
		request.Query = url.Values{"deleteCurrentObjects": {"true"}}
	}
	defer c.Refresh()
	_, err := c.ask(ctx, request, "load objects")
	return err
}

// CountAll counts the records that the user may read, types and users included.
func (c *Client) CountAll(ctx context.Context) (int, error) {
	_, total, err := c.search(ctx, url.Values{"query": {everything}, "pageSize": {"1"}, "ids": {"true"}})
	return total, err
}
