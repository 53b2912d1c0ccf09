package cordra

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/sieve"
)

func countOf(t *testing.T, c *Client, query client.Query) int {
	t.Helper()
	query.Limit = 1
	page, err := c.Search(t.Context(), query)
	must(t, err)
	return page.Total
}

func TestEachBucketsFilterFindsWhatItCounts(t *testing.T) {
	onEveryRelease(t, func(t *testing.T, s site) {
		note := s.AddType("Note", `{}`)
		for _, content := range []string{
			`{"dc:a b":"Drama","tags":["x","x","y"],"n":7}`, `{"dc:a b":"Drama","tags":["y"],"n":7}`, `{"dc:a b":"Drama, historical"}`,
			`{"dc:a b":"\"Odd\" \\ a/b (1)"}`, `{"dc:a b":null,"n":true}`,
		} {
			s.Create(note, "", content)
		}
		query := client.Query{Types: []string{note}}
		facets, err := s.c.Facets(t.Context(), query, []record.Path{nil, {"dc:a b"}, {"tags", "*"}, {"n"}})
		must(t, err)
		var got []string
		for _, facet := range facets {
			for _, bucket := range facet.Buckets {
				if bucket.Value == "" {
					continue
				}
				got = append(got, fmt.Sprint(bucket.Value, "=", bucket.Count))
				// The second is too long for a URL.
				for _, query.Filters = range [][]string{{bucket.Filter}, {bucket.Filter, "-id:" + strings.Repeat("x", maxQueryInURL)}} {
					if found := countOf(t, s.c, query); found != bucket.Count {
						t.Errorf("%+v finds %d", bucket, found)
					}
				}
			}
		}
		if want := note + `=5 Drama=2 "Odd" \ a/b (1)=1 Drama, historical=1 y=2 x=1 7=2 true=1`; strings.Join(got, " ") != want {
			t.Errorf("got %q", got)
		}
		if usesRoute := len(sent(s.proxy, "POST /search")) > 0; usesRoute != (s.release == "later") {
			t.Errorf("used /search: %v", usesRoute)
		}
	})
}

func TestAServerThatIgnoresFiltersIsNotSentAny(t *testing.T) {
	s := startSite(t, "later")
	s.note(t, `{"a":"x"}`)
	s.note(t, `{"a":"y"}`)
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		query := r.URL.Query()
		query.Del("filterQueries")
		r.URL.RawQuery = query.Encode()
		forward.ServeHTTP(w, r)
	})
	if found := countOf(t, s.c, client.Query{Filters: []string{"/a:x"}}); found != 1 {
		t.Errorf("found %d", found)
	}
}

func TestCountingStopsAndSaysSo(t *testing.T) {
	s := startSite(t, "2.0")
	note := s.AddType("Note", `{}`)
	for i := range maxCounted + 1 {
		must(t, s.StandIn.Add(note, fmt.Sprint("test/", i), `{}`))
	}
	if facets, err := s.c.Facets(t.Context(), client.Query{}, []record.Path{nil}); err != nil || facets[0].Counted != maxCounted || facets[0].Buckets[0].Count != maxCounted {
		t.Errorf("got %+v, %v", facets, err)
	}
}

func TestWrittenQueries(t *testing.T) {
	onEveryRelease(t, func(t *testing.T, s site) {
		room, julie := s.note(t, `{"dc:title":"Röda rummet","year":1879,"by":[{"name":"August"}]}`).ID, s.note(t, `{"dc:title":"Fröken Julie","year":1888}`).ID
		title, year, name := record.Path{"dc:title"}, record.Path{"year"}, record.Path{"by", "*", "name"}
		for _, c := range []struct {
			path       record.Path
			comparison client.Comparison
			value      string
			want       []string
		}{
			{title, client.HasWords, "rummet, (röda", []string{room}}, {title, client.HasWords, "rum", nil}, {title, client.StartsWith, "röda rum", []string{room}},
			{title, client.HasPhrase, "röda rummet", []string{room}}, {title, client.HasPhrase, "rummet röda", nil}, {title, client.LacksWords, "röda x", []string{julie}},
			{name, client.IsFilled, "", []string{room}}, {name, client.IsEmpty, "", []string{julie}}, {nil, client.HasWords, "august", []string{room}},
			{year, client.AtLeast, "1880", []string{julie}}, {year, client.AtMost, "1879", []string{room}}, {title, client.HasWords, "", []string{julie, room}},
		} {
			expectHits(t, s.c, client.Query{Raw: true, Text: s.c.WriteQuery([]client.Clause{{Path: c.path, Comparison: c.comparison, Value: c.value}})}, c.want...)
		}
	})
}

func TestAnyClauseCanBeRead(t *testing.T) {
	s := startSite(t, "2.0")
	awkward := rapid.StringOf(rapid.RuneFrom([]rune("aö1 \t\n\u3000\\/\"*?~:[]{}()+-!^|&")))
	rapid.Check(t, func(t *rapid.T) {
		clause := client.Clause{Path: record.Path{awkward.Draw(t, "name")}, Comparison: client.Comparison(rapid.Byte().Draw(t, "comparison") % 8), Value: awkward.Draw(t, "value")}
		written := s.c.WriteQuery([]client.Clause{clause})
		if _, err := s.c.Search(t.Context(), client.Query{Raw: true, Text: written, Limit: 1}); err != nil {
			t.Fatalf("%s: %v", written, err)
		}
	})
}

func TestRecordsWithoutAValueAreCountedLast(t *testing.T) {
	onEveryIndex(t, func(t *testing.T, s site) {
		book := s.AddType("Book", narrowedSchema)
		for _, content := range []string{`{"title":"Emma","tags":["x"]}`, `{"title":"?","tags":[]}`, `{"title":"","tags":["x","y"]}`, `{"year":1}`} {
			s.Create(book, "", content)
		}
		query := client.Query{Types: []string{book}}
		facets, err := s.c.Facets(t.Context(), query, []record.Path{{"title"}, {"tags"}, {"bound"}})
		must(t, err)
		for _, facet := range facets[:2] {
			last := facet.Buckets[len(facet.Buckets)-1]
			query.Filters, query.Limit = []string{last.Filter}, 10
			page, err := sieve.Search(t.Context(), s.c, query)
			hasOther := slices.ContainsFunc(facet.Buckets[:len(facet.Buckets)-1], func(b client.Bucket) bool { return b.Value == "" })
			if must(t, err); last.Value != "" || last.Count != 2 || len(page.Hits) != 2 || hasOther {
				t.Errorf("the last of %+v finds %d", facet.Buckets, len(page.Hits))
			}
		}
		if len(facets[2].Buckets) > 0 {
			t.Errorf("a field that no record has gives %+v", facets[2].Buckets)
		}
	})
}
