// Package sru is a stand-in for a library's SRU server, for tests. It reads only the CQL that kartotek writes,
// and like Zebra finds an ISBN only as the record spells it.
package sru

import (
	"cmp"
	_ "embed"
	"encoding/xml"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// Books is a MARCXML collection of four made-up books, with the ids 1001 to 1004. The first has the ISBN-10 0306406152 alone.
//
//go:embed books.xml
var Books string

// Options adjust a Server. All may be left out.
type Options struct {
	// MARCXML is a collection, in place of Books.
	MARCXML string
	// PageSize is the most records that a reply holds, whatever is asked.
	PageSize int
	// Version is the only one that is taken.
	Version string
	// NoIDIndex and IgnoresStart are shortcomings of real servers.
	NoIDIndex, IgnoresStart bool
}

// Server is a running stand-in.
type Server struct {
	URL     string
	options Options
	records []record

	mutex    sync.Mutex
	requests []url.Values
}

// Start listens on loopback until the test ends. The test fails if credentials are sent.
func Start(t testing.TB, options Options) *Server {
	t.Helper()
	var collection struct {
		Records []record `xml:"record"`
	}
	if err := xml.Unmarshal([]byte(cmp.Or(options.MARCXML, Books)), &collection); err != nil {
		t.Fatal(err)
	}
	s := &Server{options: options, records: collection.Records}
	listening := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization")+r.Header.Get("Cookie") != "" {
			t.Errorf("credentials came with %s", r.URL)
		}
		s.serve(w, r)
	}))
	t.Cleanup(listening.Close)
	s.URL = listening.URL + "/sru"
	return s
}

// Requests has the parameters of each request so far.
func (s *Server) Requests() []url.Values {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.requests)
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	asked := r.URL.Query()
	s.mutex.Lock()
	s.requests = append(s.requests, asked)
	s.mutex.Unlock()
	if r.URL.Path != "/sru" {
		http.NotFound(w, r)
		return
	}
	var root, body string
	switch version := s.options.Version; {
	case version != "" && asked.Get("version") != version:
		root, body = "searchRetrieveResponse", diagnostic(5, "Unsupported version", version)
	case asked.Get("operation") == "searchRetrieve":
		root, body = "searchRetrieveResponse", s.search(asked)
	default:
		root, body = "explainResponse", s.explain()
	}
	w.Header().Set("Content-Type", "text/xml")
	fmt.Fprintf(w, `<%s xmlns="http://www.loc.gov/zing/srw/">%s</%[1]s>`, root, body)
}

func diagnostic(number int, message, details string) string {
	return fmt.Sprintf("<diagnostics><diagnostic><uri>info:srw/diagnostic/1/%d</uri><message>%s</message><details>%s</details></diagnostic></diagnostics>",
		number, message, html.EscapeString(details))
}

func (s *Server) explain() string {
	var indexes strings.Builder
	for _, index := range []string{"bath.isbn", "dc.title", "dc.creator", "rec.id"} {
		if set, name, _ := strings.Cut(index, "."); s.has(index) {
			fmt.Fprintf(&indexes, `<index><map><name set="%s">%s</name></map></index>`, set, name)
		}
	}
	return "<record><recordData><explain><databaseInfo><title>Harbour Library</title></databaseInfo><indexInfo>" + indexes.String() +
		`</indexInfo><schemaInfo><schema name="marcxml"/></schemaInfo></explain></recordData></record>`
}

func (s *Server) search(asked url.Values) string {
	hits, refusal := s.find(asked.Get("query"))
	start, _ := strconv.Atoi(asked.Get("startRecord"))
	size, _ := strconv.Atoi(asked.Get("maximumRecords"))
	if start < 1 || s.options.IgnoresStart {
		start = 1
	}
	body := fmt.Sprintf("<numberOfRecords>%d</numberOfRecords>", len(hits))
	switch {
	case refusal != "":
		return refusal
	case asked.Get("recordSchema") != "marcxml":
		return diagnostic(66, "Unknown schema for retrieval", asked.Get("recordSchema"))
	case start > max(len(hits), 1):
		return body + diagnostic(61, "First record position out of range", "")
	}
	hits = hits[start-1:]
	var records strings.Builder
	for _, hit := range hits[:min(len(hits), size, cmp.Or(s.options.PageSize, size))] {
		records.WriteString(`<record><recordData><record xmlns="http://www.loc.gov/MARC21/slim">` + hit.XML + "</record></recordData></record>")
	}
	return body + "<records>" + records.String() + "</records>"
}
