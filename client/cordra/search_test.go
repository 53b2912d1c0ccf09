package cordra

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/standin/cordra/lucene"
)

func expectHits(t *testing.T, c *Client, query client.Query, want ...string) {
	t.Helper()
	query.Limit = 20
	page, err := c.Search(t.Context(), query)
	must(t, err)
	var got []string
	for _, hit := range page.Hits {
		got = append(got, hit.ID)
	}
	if !slices.Equal(got, want) || page.Total != len(want) {
		t.Errorf("%+v found %q of %d, want %q", query, got, page.Total, want)
	}
}

func TestTitleIsFoundAtEveryKeystroke(t *testing.T) {
	server := cordratest.Start(t)
	note, c := server.AddType("Note", `{}`), open(t, server.URL, guest)
	for _, title := range []string{"Vita nätter: del-två (C++) O'Brien", "rapport_v2.pdf", `AC/DC a\/b "AND" 3.14`, "Ro\u0308tt hav"} {
		id := server.Create(note, "", record.NewObject(member("title", title)).Compact())
		for at := range title + " " {
			expectHits(t, c, client.Query{Text: title[:at], Types: []string{note}}, id)
		}
		server.Delete(id)
	}
}

func TestAccentsMatchHoweverTheyAreEncoded(t *testing.T) {
	server := cordratest.Start(t)
	note, c := server.AddType("Note", `{}`), open(t, server.URL, guest)
	composed, decomposed := server.Create(note, server.ID("1"), `["Rött hav"]`), server.Create(note, server.ID("2"), `["Ro\u0308tt hav"]`)
	for _, typed := range []string{"röt", "ro\u0308t", "rött hav"} {
		expectHits(t, c, client.Query{Text: typed, Types: []string{note}, Sort: client.Sort{By: client.ByID}}, composed, decomposed)
	}
}

func TestPlainWordsNeverGiveAnError(t *testing.T) {
	server := cordratest.Start(t)
	note, c := server.AddType("Note", `{}`), open(t, server.URL, guest)
	piece := rapid.OneOf(rapid.StringN(1, 3, -1), rapid.StringMatching(`[ab\\/+!():^"{}~*?|&\[\] -]{1,4}`),
		rapid.SampledFrom([]string{" AND ", "OR", " NOT", "TO", "\u3000", "\u0308", "\xff", strings.Repeat("𐐀😀", 100), strings.Repeat("한", 200)}))
	rapid.Check(t, func(rt *rapid.T) {
		typed := strings.Join(rapid.SliceOfN(piece, 0, 12).Draw(rt, "typed"), "")
		if _, err := c.Search(t.Context(), client.Query{Text: typed, Types: []string{note}, Limit: 1, Forgiving: true}); err != nil {
			rt.Fatal(err)
		}
	})
}

func FuzzPlainQuery(f *testing.F) {
	for _, seed := range []string{"röda del-tv", `a\/b`, `"(a/`, "AND", "Łódź o'b Straße ℀", strings.Repeat("aeoessthaeoessth ", 9), strings.Repeat("𐐀😀", 100), strings.Repeat("a ", 200)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		plain, _ := luceneQuery(client.Query{Text: typed})
		for _, query := range []string{
			plain, legacyWords.plainQuery(typed), unicodeWords.widenedQuery(client.Query{Text: typed}), legacyWords.widenedQuery(client.Query{Text: typed}),
		} {
			// Jetty takes forms of up to 200 kB.
			if _, err := lucene.Parse(query); err != nil || len(url.QueryEscape(query)) > 190_000 {
				t.Errorf("%q became %q: %v", typed, query, err)
			}
		}
	})
}

func TestRawQuery(t *testing.T) {
	server := cordratest.Start(t)
	proxy, note := server.Proxy(), server.AddType("Note", `{}`)
	id, c := server.Create(note, "", `{"title":"Röda rummet","year":1879}`), open(t, proxy.URL, guest)
	raw := func(text string) client.Query { return client.Query{Text: text, Raw: true, Types: []string{note}} }
	expectHits(t, c, raw("/title:1879"))
	for _, text := range []string{"", "*", "/year:1879 AND röd*", "röda " + strings.Repeat("padding ", 900)} {
		expectHits(t, c, raw(text), id)
	}
	expectSent(t, proxy, "POST /objects", 1)
	_, err := c.Search(t.Context(), raw("*öda"))
	expectError(t, err, client.ErrQuery, "Lucene")
}

func TestSortFields(t *testing.T) {
	server := cordratest.Start(t).Needs(cordratest.SortByID)
	marked := server.AddType("A", `{"properties":{"name":{"type":"string"},"titles":{"type":"array","items":{"type":"object","properties":{
		"text":{"type":"string","cordra":{"preview":{"showInPreview":true,"isPrimary":true}}}}}}}}`)
	unmarked := server.AddType("B", `{"properties":{"note":{"type":"string"},"dc:title":{"type":"string"}}}`)
	untitled, c := server.AddType("C", `{}`), open(t, server.URL, guest)
	for want, query := range map[string]client.Query{
		"/titles/_/text DESC,/dc:title DESC,id": {Types: []string{marked, unmarked, untitled}, Sort: client.Sort{By: client.ByTitle, Descending: true}},
		"id":                                    {Types: []string{untitled}, Sort: client.Sort{By: client.ByTitle}},
		"/tags/_,id":                            {Sort: client.Sort{By: client.ByPath, Path: record.ParsePath("tags/0")}},
		"score DESC,id":                         {},
	} {
		if got, err := c.sortFields(t.Context(), query, true); got != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	_, err := c.Search(t.Context(), client.Query{Sort: client.Sort{By: client.ByPath, Path: record.Path{"two words"}}, Limit: 1})
	expectError(t, err, nil, "cannot sort")
}

func TestShortPageNeedNotBeTheLast(t *testing.T) {
	proxy := cordratest.Start(t).Proxy()
	c := open(t, proxy.URL, guest)
	for reply, next := range map[string]string{
		`{"size":3,"results":[]}`: "1", `{"size":2,"results":[]}`: "",
		`{"size":-1,"results":[{"id":"test/1","type":"Note"}]}`: "1", `{"size":-1,"results":[]}`: "",
	} {
		answerWith(proxy, "GET /objects", http.StatusOK, reply)
		if page, err := c.Search(t.Context(), client.Query{Limit: 2}); err != nil || page.Next != next {
			t.Errorf("%s gave %+v, %v", reply, page, err)
		}
	}
}

func TestRecordIsNotItsOwnReferrer(t *testing.T) {
	server := cordratest.Start(t)
	note := server.AddType("Note", `{"properties":{"see":{"type":"string","cordra":{"type":{"handleReference":{"types":["Note"]}}}}}}`)
	for _, suffix := range []string{"lower", "Capital"} {
		id := server.Create(note, server.ID(suffix), `{}`)
		server.Put(id, `{"see":"`+id+`"}`)
		server.Create(note, "", `{"see":"`+id+`"}`)
		if count, err := open(t, server.URL, admin).CountReferrers(t.Context(), id); count != 1 || err != nil {
			t.Errorf("%s has %d referrers, %v", id, count, err)
		}
	}
}
