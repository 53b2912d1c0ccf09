package oai

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/testing/errtext"
	"kartotek/internal/testing/oaitest"
	standin "kartotek/internal/testing/standin/oai"
)

// subject is a client that never really waits, and keeps what it was told.
type subject struct {
	*Provider
	t      testing.TB
	mutex  sync.Mutex
	waited time.Duration
	told   []string
}

func connect(t testing.TB, url string) *subject {
	t.Helper()
	connection, err := transport.New(transport.Options{URL: url, Profile: "provider"})
	if err != nil {
		t.Fatal(err)
	}
	s := &subject{t: t}
	s.Provider = New(connection, Options{Warn: func(message string) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.told = append(s.told, message)
	}})
	s.sleep = func(ctx context.Context, pause time.Duration) error {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.waited += pause
		return ctx.Err()
	}
	t.Cleanup(connection.Close)
	return s
}

// The usual provider has four pages, and a clock that stands still.
const usualCount = 35

var usualNow = time.Date(2026, 3, 10, 12, 0, 0, 0, time.UTC)

func usualOptions() oaitest.Options {
	return oaitest.Options{Generated: usualCount, PageSize: 10, Now: func() time.Time { return usualNow }}
}

func usual(t testing.TB, faults ...standin.Fault) (*oaitest.Server, *subject) {
	server := oaitest.Start(t, usualOptions(), faults...)
	return server, connect(t, server.URL)
}

func serve(t testing.TB, handle http.HandlerFunc) string {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return server.URL
}

func write(w io.Writer, body string) { _, _ = io.WriteString(w, body) }

// canned answers every request alike.
func canned(t testing.TB, body string) *subject {
	return connect(t, serve(t, func(w http.ResponseWriter, _ *http.Request) { write(w, body) }))
}

// paged answers each token with its page, and the start of a list with the page "".
func paged(t testing.TB, pages map[string]string) *subject {
	return connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) { write(w, pages[r.FormValue("resumptionToken")]) }))
}

func envelope(inside string) string {
	return `<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>2026-03-10T12:00:00Z</responseDate>` + inside + `</OAI-PMH>`
}

func page(token string, records ...string) string {
	return envelope("<ListRecords>" + strings.Join(records, "") + "<resumptionToken>" + token + "</resumptionToken></ListRecords>")
}

func header(id, datestamp string) string {
	return "<header><identifier>" + id + "</identifier><datestamp>" + datestamp + "</datestamp></header>"
}

func withMetadata(id, datestamp, metadata string) string {
	return "<record>" + header(id, datestamp) + "<metadata>" + metadata + "</metadata></record>"
}

func dc(inside string) string {
	return `<o:dc xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">` + inside + `</o:dc>`
}

func titled(id, datestamp, title string) string {
	return withMetadata(id, datestamp, dc("<dc:title>"+title+"</dc:title>"))
}

func deletion(id, datestamp string) string {
	return "<record>" + strings.Replace(header(id, datestamp), "<header", `<header status="deleted"`, 1) + "</record>"
}

// harvested is all that a harvest gave.
type harvested struct {
	t        testing.TB
	records  []client.Record
	deleted  []string
	warnings []string
	last     client.Batch
	err      error
}

var errStop = errors.New("stopped by the test")

func (s *subject) harvestBatches(harvest client.Harvest, batches int) harvested {
	h := harvested{t: s.t}
	h.err = s.Harvest(s.t.Context(), harvest, func(batch client.Batch) error {
		h.records, h.deleted, h.warnings, h.last = append(h.records, batch.Records...), append(h.deleted, batch.Deleted...), append(h.warnings, batch.Warnings...), batch
		if batches--; batches == 0 {
			return errStop
		}
		return nil
	})
	return h
}

func (s *subject) harvest(harvest client.Harvest) harvested { return s.harvestBatches(harvest, -1) }

func (s *subject) all() harvested { return s.harvest(client.Harvest{}) }

func ids(records []client.Record) (all []string) {
	for _, r := range records {
		all = append(all, r.ID)
	}
	return all
}

// numbered gives the ids of the stand-in's records from first to last.
func numbered(first, last int) (all []string) {
	for number := first; number <= last; number++ {
		all = append(all, fmt.Sprint("oai:example.org:", number))
	}
	return all
}

func (h harvested) gives(want ...string) harvested {
	h.t.Helper()
	if h.err != nil || !slices.Equal(ids(h.records), want) || h.last.Resume != "" {
		h.t.Fatalf("got %v, %v and the resume %q; want %v", ids(h.records), h.err, h.last.Resume, want)
	}
	return h
}

// isWhole also holds the content against that of a provider without faults.
func (h harvested) isWhole() harvested {
	h.t.Helper()
	h.gives(numbered(1, usualCount)...)
	_, sound := usual(h.t)
	for i, want := range sound.all().records {
		if got := h.records[i]; got.Content.Compact() != want.Content.Compact() || !got.Modified.At.Equal(want.Modified.At) {
			h.t.Fatalf("got %s of %v, want %s of %v", got.Content.Compact(), got.Modified.At, want.Content.Compact(), want.Modified.At)
		}
	}
	expect(h.t, "IsWhole", h.last.IsWhole, true)
	expect(h.t, "the mark", h.last.Mark, "2026-03-10T12:00:00Z")
	return h
}

// warns without parts wants no warning at all.
func (h harvested) warns(parts ...string) harvested {
	h.t.Helper()
	if len(parts) == 0 && len(h.warnings) > 0 {
		h.t.Errorf("got the warnings %q", h.warnings)
	}
	expectWords(h.t, strings.Join(h.warnings, "\n"), parts...)
	return h
}

func (h harvested) titles() (all []string) {
	for _, r := range h.records {
		all = append(all, dublinCoreType().Title(r.Content))
	}
	return all
}

func expect[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if fmt.Sprintf("%#v", got) != fmt.Sprintf("%#v", want) {
		t.Errorf("%s is %#v, want %#v", what, got, want)
	}
}

func expectWords(t testing.TB, said string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(said, part) {
			t.Errorf("%q does not say %q", said, part)
		}
	}
}

// expectError checks an error's kind, unless that is nil, and its words.
func expectError(t testing.TB, err, kind error, parts ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		t.Fatalf("got %v, want an error of the kind %v", err, kind)
	}
	expectWords(t, errtext.Of(err), parts...)
}

// listRequests gives the arguments with which lists were started.
func listRequests(server *oaitest.Server) (started []string) {
	for _, args := range server.Requests() {
		if args.Has("metadataPrefix") {
			started = append(started, strings.TrimSpace(args.Get("from")+" "+args.Get("until")))
		}
	}
	return started
}
