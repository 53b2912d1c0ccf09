package cordra

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

const batchPath = "batchUpload"

// longWork is how much longer than usual a server may be silent over many records or large files.
const longWork = 10 * time.Minute

// CanBatch implements client.BatchCreator. No version number tells, so it asks with an empty batch.
func (c *Client) CanBatch(ctx context.Context) bool { return c.CheckBatches(ctx) == nil }

// CheckBatches says why no batch can be sent, or gives nil.
func (c *Client) CheckBatches(ctx context.Context) error {
	can, err := c.batches.Get(ctx, func(ctx context.Context) (bool, error) {
		if found, err := c.findRelease(ctx); err != nil || found != releaseLater {
			return false, err
		}
		request := jsonRequest(http.MethodPost, batchPath, record.NewArray())
		request.Effect = transport.Harmless
		got, err := c.call(ctx, request)
		return err == nil && got.OK() && parse(got.Reply).Member("results") != nil, err
	})
	if err == nil && !can {
		return hint.With(client.Errorf(client.ErrForbidden, "%s takes no batches, or none from you", c.http.Host()),
			"use %s, or as admin %s", hint.Command("import"), hint.Command("cordra load"))
	}
	return err
}

// CreateAll implements client.BatchCreator. A record with an id is created on its own,
// since in a batch it would replace one that has that id.
func (c *Client) CreateAll(ctx context.Context, records []client.Record) ([]client.Outcome, error) {
	var entries []*record.Node
	for _, r := range records {
		if r.ID == "" {
			entries = append(entries, record.NewObject(member("type", r.Type), r.Content.Bare().Named("content")))
		}
	}
	batched, err := c.UploadBatch(ctx, entries, BatchOptions{})
	if err != nil {
		return nil, err
	}
	outcomes := make([]client.Outcome, len(records))
	for i, r := range records {
		if r.ID == "" {
			outcomes[i], batched = batched[0], batched[1:]
		} else {
			outcomes[i].Record, outcomes[i].Err = c.Recreate(ctx, r, client.WriteOptions{})
		}
	}
	return outcomes, nil
}

// BatchOptions adjust a batch.
type BatchOptions struct {
	// InOrder is needed where an entry depends on an earlier one. FailFast implies it.
	InOrder, FailFast bool
}

// ErrNotTried is the outcome of an entry after the failure at which a batch stopped.
var ErrNotTried = errors.New("it was not tried, since an earlier one failed")

// UploadBatch sends full objects. One whose id is taken replaces the record that has it.
func (c *Client) UploadBatch(ctx context.Context, entries []*record.Node, options BatchOptions) ([]client.Outcome, error) {
	if len(entries) == 0 {
		return nil, nil
	}
	if err := c.CheckBatches(ctx); err != nil {
		return nil, err
	}
	request := jsonRequest(http.MethodPost, batchPath, record.NewArray(entries...))
	request.Query, request.Patience = url.Values{}, longWork
	if options.InOrder || options.FailFast {
		request.Query.Set("parallel", "false")
	}
	if options.FailFast {
		request.Query.Set("failFast", "true")
	}
	if slices.ContainsFunc(entries, func(entry *record.Node) bool { return slices.Contains(systemTypes, entry.Member("type").Text()) }) {
		defer c.Refresh()
	}
	got, err := c.call(ctx, request)
	if err != nil {
		return nil, err
	}
	results := parse(got.Reply).Member("results")
	if results.Kind() != record.Array {
		return nil, c.failure(got, "upload a batch")
	}
	byPosition := map[string]*record.Node{}
	for _, result := range results.Children() {
		byPosition[result.Member("position").Text()] = result
	}
	outcomes, hasFailed := make([]client.Outcome, len(entries)), false
	for i, entry := range entries {
		result := byPosition[strconv.Itoa(i)]
		outcomes[i] = c.outcomeOf(ctx, got.to, entry, result)
		if result == nil && hasFailed && options.FailFast {
			outcomes[i].Err = ErrNotTried
		}
		hasFailed = hasFailed || result != nil && outcomes[i].Err != nil
	}
	return outcomes, nil
}

func (c *Client) outcomeOf(ctx context.Context, user client.Identity, entry, result *record.Node) client.Outcome {
	status, _ := strconv.Atoi(result.Member("responseCode").Text())
	if stored, ok := toRecord(result.Member("response")); ok && status == http.StatusOK {
		return client.Outcome{Record: stored}
	}
	if status/100 != 4 {
		return client.Outcome{Err: &client.UnknownOutcomeError{Cause: errors.New("the reply to the batch does not say what became of it")}}
	}
	reply := &transport.Reply{Status: status, Body: []byte(cmp.Or(result.Member("response"), record.NewObject()).Compact())}
	return client.Outcome{Err: c.refusal(ctx, answer{Reply: reply, to: user}, client.Record{Type: entry.Member("type").Text(), Content: entry.Member("content")})}
}
