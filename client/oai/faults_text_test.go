package oai

import (
	"encoding/xml"
	"net/http"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"kartotek/client"
	"kartotek/internal/testing/errtext"
	standin "kartotek/internal/testing/standin/oai"
)

// Each TestFault here and in faults_list_test.go belongs to a row of the table in docs/harvest-and-copy.md.

func TestFaultIllegalCharacters(t *testing.T) {
	_, s := usual(t, standin.IllegalCharacters)
	s.all().isWhole().warns("removed 40 characters that XML forbids, on the page that starts with oai:example.org:11")
	h := canned(t, page("", titled("a", "", "a\tb\nc&#13;d&#0;&#xFFFF;&#99999999999;&#xD83D;&#xDE00;&#xD83D;<![CDATA[&#11;]]>"))).all()
	expect(t, "the title", h.warns("removed 4 characters").titles(), []string{"a\tb\nc\rd😀&#11;"})
}

func TestFaultInvalidUTF8(t *testing.T) {
	_, s := usual(t, standin.Latin1)
	s.all().isWhole().warns("as Windows-1252")
	h := canned(t, page("", titled("a", "", "å \xE5 \x93q\x94 \xC3"))).all()
	expect(t, "the title", h.warns("read 4 bytes").titles(), []string{"å å “q” Ã"})
}

func TestFaultCharsetContradictsDeclaration(t *testing.T) {
	_, s := usual(t, standin.WrongCharset)
	s.all().isWhole().warns()
	declared := func(encoding, title string) string {
		return `<?xml version='1.1' encoding='` + encoding + `'?>` + page("", titled("a", "", title))
	}
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(declared("ISO-8859-1", "Łódź"))
	for _, body := range []string{
		declared("ISO-8859-2", "\xA3\xF3d\xBC"), "\uFEFF" + declared("ISO-8859-1", "Łódź"), utf16,
		declared("UTF-16", "Łódź"), declared("US-ASCII", "Łódź"), declared("unheard-of", "Łódź"),
	} {
		expect(t, "the title", canned(t, body).all().gives("a").warns().titles(), []string{"Łódź"})
	}
}

func TestFaultTextGarbledAtTheSource(t *testing.T) {
	const garbled = "RÃ¶da \uFFFD &amp;amp;"
	expect(t, "the title", canned(t, page("", titled("a", "", garbled))).all().warns().titles(), []string{"RÃ¶da \uFFFD &amp;"})
}

func TestFaultBareAmpersandsAndHTMLEntities(t *testing.T) {
	_, s := usual(t, standin.BareAmpersands)
	s.all().isWhole().warns("ampersands")
	sets, err := s.Sets(t.Context())
	if err != nil || sets[1] != (client.Set{Spec: "maps", Name: "Maps & charts", Description: "The collection Maps & charts."}) {
		t.Errorf("got the sets %v, %v", sets, err)
	}
	h := canned(t, page("", titled("a", "", "?a=1&copy=2&eacute;&unheard; <![CDATA[& &eacute;]]><!-- & -->&"))).all()
	expect(t, "the title", h.titles(), []string{"?a=1&copy=2é&unheard; & &eacute;&"})
	if err := xml.Unmarshal([]byte(h.records[0].Source), new(struct{})); err != nil {
		t.Errorf("the source is not XML: %v", err)
	}
}

func TestFaultWrongMediaType(t *testing.T) {
	_, s := usual(t, standin.ServedAsHTML)
	s.all().isWhole().warns()
}

func TestFaultWebPageInPlaceOfAReply(t *testing.T) {
	server, s := usual(t, standin.WebPage)
	expectError(t, s.all().err, nil, `a web page titled "Sign in"`)
	server.SetFaults(standin.Challenge)
	expectError(t, s.all().err, nil, "403 Forbidden", `"Just a moment"`)
	for _, body := range []string{"", "{}", envelope(""), envelope("<Identify/>"), envelope(`<ListRecords><record xmlns="urn:other"/></ListRecords>`)} {
		if h := canned(t, body).all(); h.err == nil || h.last.IsWhole {
			t.Errorf("%q passed for an empty list", body)
		}
	}
	h := paged(t, map[string]string{"": page("2", titled("a", "", "")), "2": "<html><title>Blocked</title></html>"}).all()
	expectError(t, h.err, client.ErrIncomplete, "after 1 record", "Blocked")
}

func TestFaultJunkAroundTheDocument(t *testing.T) {
	_, s := usual(t, standin.Junk)
	s.all().isWhole().warns()
	canned(t, "<!-- <OAI-PMH> -->"+page("", titled("a", "", ""))+page("2", titled("b", "", ""))).all().gives("a")
}

func TestFaultErrorWithAnotherStatus(t *testing.T) {
	_, s := usual(t, standin.ErrorWith422)
	s.harvest(client.Harvest{Query: client.Query{Slice: client.Slice{From: "2030-01-01"}}}).gives()
	_, err := s.Get(t.Context(), "missing")
	expectError(t, err, client.ErrNotFound, "idDoesNotExist")
}

func TestFaultInventedErrorCode(t *testing.T) {
	_, s := usual(t, standin.InventedCode)
	expectError(t, s.harvest(client.Harvest{Query: client.Query{Types: []string{"mods"}}}).err, nil, "internalError (There is no such format)")
	both := envelope(`<error code="noRecordsMatch"/><error code="badArgument">Bad &#x9B;2J prefix</error>`)
	err := canned(t, both).all().err
	if expectError(t, err, client.ErrQuery, "noRecordsMatch and badArgument (Bad"); strings.Contains(errtext.Of(err), "\u009B") {
		t.Errorf("%q holds a control character", err)
	}
}

func TestFaultRedirect(t *testing.T) {
	server, s := usual(t, standin.Redirect)
	s.all().isWhole().warns()
	connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, server.URL+"?"+r.URL.RawQuery, http.StatusMovedPermanently)
	})).all().isWhole()
	circle := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/", http.StatusFound) }))
	expectError(t, circle.all().err, nil, "again and again")
}

func TestFaultAddressNeedsItsLastSlash(t *testing.T) {
	server, s := usual(t, standin.NeedsSlash)
	s.all().isWhole()
	expect(t, "the number of requests", len(server.Requests()), 1+4)
}

func TestFaultPrefixesDeclaredOnTheEnvelope(t *testing.T) {
	_, s := usual(t, standin.EnvelopeNamespaces)
	var alone struct {
		XMLName xml.Name `xml:"http://www.openarchives.org/OAI/2.0/oai_dc/ dc"`
		Title   string   `xml:"http://purl.org/dc/elements/1.1/ title"`
	}
	h := s.all().isWhole()
	if err := xml.Unmarshal([]byte(h.records[0].Source), &alone); err != nil || alone.Title != h.titles()[0] {
		t.Errorf("the source gives %+v, %v", alone, err)
	}
	nested := `<record xmlns:a="outer" xmlns:b="a&amp;&quot;">` + header("a", "") + `<metadata xmlns:a="inner" xmlns:c="unused"><a:x xmlns:c="own"/></metadata></record>`
	expect(t, "the source", canned(t, page("", nested)).all().records[0].Source,
		`<a:x xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:b="a&amp;&quot;" xmlns:a="inner" xmlns:c="own"/>`)
}

func TestFaultEnvelopeWithAPrefix(t *testing.T) {
	_, s := usual(t, standin.PrefixedEnvelope)
	s.all().isWhole().warns()
}

func TestFaultOddDates(t *testing.T) {
	_, s := usual(t, standin.OddDates)
	expectWords(t, s.all().isWhole().records[1].Version, "2020-01-01T00:01:00#")
	for sent, want := range map[string]string{
		"2021-02-02": "2021-02-02T00:00:00Z", "2021-02-02T10:00:00.5-05:00": "2021-02-02T15:00:00.5Z", "2021-02-02 10:00:00": "2021-02-02T10:00:00Z",
		"2021-02-02T10:00:00+0100": "2021-02-02T09:00:00Z", "2021-02-02t10:00z": "2021-02-02T10:00:00Z", "2021-02-02Z": "2021-02-02T00:00:00Z",
		strings.Repeat("2020-01-01T00:00:00Z", 9) + "2021-02-02T00:00:00Z": "2021-02-02T00:00:00Z", "yesterday": "0001-01-01T00:00:00Z",
	} {
		got := canned(t, page("", titled("a", sent, ""))).all().gives("a").records[0]
		expect(t, sent, got.Modified.At.Format(time.RFC3339Nano), want)
		expectWords(t, got.Version, sent)
	}
}

func TestFaultLiveRecordWithoutMetadata(t *testing.T) {
	_, s := usual(t, standin.NoMetadata)
	h := s.all().gives(numbered(1, usualCount)...).warns("only the header of 1 record without metadata (oai:example.org:1)")
	expect(t, "the content", h.records[0].Content.Compact(), "{}")
	canned(t, page("", withMetadata("a", "", " "), "<record/>")).all().gives("a").warns("without metadata (a)", "left out 1 item without an identifier")
}

func TestFaultIdentifiersThatAreNoURIs(t *testing.T) {
	server, s := usual(t)
	for _, id := range []string{"hdl:1765/315", "../a b+c&d=é%3A#?", "https://example.org/item?identifier=1"} {
		server.PutTitled(id, "Odd")
		if found, err := s.Get(t.Context(), s.ResolveID(id)); err != nil || found.ID != id {
			t.Errorf("%s gave %q, %v", id, found.ID, err)
		}
	}
}
