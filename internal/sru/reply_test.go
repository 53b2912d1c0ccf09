package sru

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/biblio"
	"kartotek/internal/testing/need"
)

// replaying gives one reply to every request.
func replaying(t *testing.T, status int, body string) *Catalogue {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}))
	t.Cleanup(server.Close)
	return open(t, Options{URL: server.URL})
}

// outcome is what a search of a server gives, in a line.
func outcome(t *testing.T, c *Catalogue) string {
	page, err := c.Search(t.Context(), client.Query{Text: "x", Limit: 10})
	if err != nil {
		return err.Error()
	}
	line := fmt.Sprintf("%d of %d", len(page.Hits), page.Total)
	for _, hit := range page.Hits {
		line += fmt.Sprintf("; %s %s", hit.ID, biblio.Type().Title(hit.Content))
		if _, err := c.Get(t.Context(), hit.ID); err != nil {
			line += " (" + err.Error() + ")"
		}
	}
	return line
}

func TestEveryRecordedReply(t *testing.T) {
	wanted := map[string]string{
		"alma-explain":               "marcxml words=alma.all_for_ui isbn=alma.isbn title=alma.title name=alma.creator id=rec.id",
		"libris-explain":             "marcxml words= isbn=bath.isbn title=dc.title name=dc.creator id=rec.recordIdentifier",
		"libris-syntax-error":        `refused the search "x" (Query syntax error)`,
		"libris-unsupported-version": "(Unsupported version: 1.2)",
		"dnb-oai_dc":                 "; 1231000384 Seeuferweg;",
		"marcxml-no-namespace":       "4 of 4" + strings.Repeat("; 987874829 Code4Lib journal", 4),
		"mods":                       "5 of 1251693; DE-611-BF-18449 ",
		"wrong-namespace":            "of 10; 107853744 Zürich;",
		"zdb-marcxml-from-1":         "10 of 23; 105225165X ",
		"zdb-marcxml-from-11":        "10 of 23; 010206663 ",
		"zdb-marcxml-from-21":        "3 of 23; 011197684 ",
		"bad-index":                  "(Unsupported context set)",
		"bad-schema":                 "(Unknown schema for retrieval: nope)",
		"bad-start":                  "0 of 3",
		"count-only":                 "0 of 3",
		"isbn-marcxml":               "1 of 1; 92005291 Arithmetic",
		"isbn-mods":                  "1 of 1; 92005291 Arithmetic",
		"isbn13-no-hit":              "0 of 0",
		"sru20":                      " Aida 1913, 1982",
		"title-dc-page1":             "2 of 3; hit-",
		"title-dc-page2":             " Tsuma to onna no aida",
	}
	files, _ := filepath.Glob(filepath.Join(need.Shared(t, "data/lookup/sru"), "*", "*.xml"))
	if len(files) != len(wanted) {
		t.Errorf("there are %d replies, and %d outcomes", len(files), len(wanted))
	}
	for _, file := range files {
		body, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		name := strings.TrimSuffix(filepath.Base(file), ".xml")
		c := replaying(t, http.StatusOK, string(body))
		got := outcome(t, c)
		if strings.HasSuffix(name, "explain") {
			facts, _ := c.Introduce(t.Context())
			got = c.explained.Load().schema() + " " + facts[len(facts)-3].Value
		}
		if !strings.Contains(got, wanted[name]) || wanted[name] == "" || strings.Contains(got, "cannot be read") {
			t.Errorf("%s gives %s; want %s", name, got, wanted[name])
		}
	}
}

func envelope(records ...string) string {
	return fmt.Sprintf(`<searchRetrieveResponse xmlns:dc="urn:dc"><numberOfRecords>%d</numberOfRecords><records><record><recordData>%s</recordData></record></records></searchRetrieveResponse>`,
		len(records), strings.Join(records, "</recordData></record><record><recordData>"))
}

const tides = "<dc><dc:id>7</dc:id><dc:title>Tides</dc:title></dc>"

func TestOddReplies(t *testing.T) {
	const refusal = "<diagnostic><uri>info:srw/diagnostic/1/64</uri><message>Withdrawn\u009b</message></diagnostic>"
	for _, test := range []struct {
		status     int
		body, want string
	}{
		{200, envelope(strings.ReplaceAll(tides, "<", "&lt;")), "1 of 1; 7 Tides"},
		{200, `<?xml version="1.0" encoding="ISO-8859-1"?>` + envelope(strings.Replace(tides, "ides", "\xe5g", 1)), "7 Tåg"},
		{200, envelope(strings.Replace(tides, "Tides", "T\xff\x1bs", 1)), "7 T\uFFFD\uFFFDs"},
		{200, envelope(tides, refusal), "(hit 2 cannot be read) (127.0.0.1"},
		{200, envelope("<pica/>"), "it is <pica>, which is not MARCXML"},
		{200, envelope(tides)[:150], "cannot be read (XML syntax error"},
		{200, "<html><title>Sign in</title></html>", `a web page titled "Sign in"`},
		{400, "<searchRetrieveResponse><diagnostics>" + refusal + "</diagnostics></searchRetrieveResponse>", "(Withdrawn"},
		{404, "", "404 Not Found"},
	} {
		if got := outcome(t, replaying(t, test.status, test.body)); !strings.Contains(got, test.want) || strings.Contains(got, "\u009b") {
			t.Errorf("%q gives %q; want %q", test.body, got, test.want)
		}
	}
	if found, err := Detect(t.Context(), replaying(t, 200, "<OAI-PMH/>").connection); found || err != nil {
		t.Errorf("another kind of server gives %v, %v", found, err)
	}
}

func TestASourceKeepsThePrefixesOfItsEnvelope(t *testing.T) {
	got, err := parseReply(envelope(tides))
	if err != nil || !strings.HasPrefix(got.Records.Entries[0].source, `<dc xmlns:dc="urn:dc"><dc:id>`) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDublinCore(t *testing.T) {
	got, err := parseDublinCore(`<dc><title>Tides : a guide / V. Holm.</title><creator>Holm, Vera A., 1921-2004 [Übersetzer]</creator><publisher>Leith : Tern,</publisher>
		<date>[ca. 1961]</date><language>de</language><identifier>0-306-40615-2 kart.</identifier><type>text</type><subject/></dc>`)
	want := biblio.Description{
		Title: "Tides", Subtitle: "a guide", Responsibility: "V. Holm", Places: []string{"Leith"}, Publishers: []string{"Tern"},
		Agents: []biblio.Agent{{Family: "Holm", Given: "Vera A.", Born: "1921", Died: "2004", Roles: []string{"trl"}}},
		Issued: biblio.Date{Year: "1961", Text: "[ca. 1961]"}, Languages: []string{"ger"},
		Identifiers: []biblio.Identifier{{Scheme: biblio.ISBN, Value: "0306406152"}}, Other: []biblio.Other{{Field: "type", Text: "text"}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzReply(f *testing.F) {
	f.Add(envelope(tides, "&lt;mods/>", "<dc><creator>A, B, 1900- [x]</creator></dc>", `<record><controlfield tag="001">1</controlfield></record>`))
	c := open(f, Options{URL: "http://127.0.0.1:1"}) // it is never asked
	f.Fuzz(func(t *testing.T, source string) {
		got, err := parseReply(source)
		if err != nil {
			return
		}
		for _, e := range got.Records.Entries {
			if h := c.read(e, search{}, 1); h.ID == "" || h.Partial != (h.problem != nil) {
				t.Errorf("got %+v", h)
			}
		}
	})
}
