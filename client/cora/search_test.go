package cora

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/need"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
	"kartotek/internal/testing/standin/cora/solr"
	"kartotek/schema/cora"
)

// find follows a query to its last page.
func find(t *testing.T, c *Client, query client.Query) (all client.Page) {
	t.Helper()
	for query.Limit = max(query.Limit, 2); ; {
		page, err := c.Search(t.Context(), query)
		if must(t, err); len(page.Hits) > query.Limit || query.After != "" && page.Total != all.Total {
			t.Errorf("a page has %d hits of %d", len(page.Hits), page.Total)
		}
		all.Hits, all.Total = append(all.Hits, page.Hits...), page.Total
		if query.After = page.Next; page.Next == "" {
			return all
		}
	}
}

func idsOf(records []client.Record) []string {
	var ids []string
	for _, each := range records {
		ids = append(ids, each.ID)
	}
	return ids
}

func expectIDs(t *testing.T, page client.Page, want ...client.Record) {
	t.Helper()
	if got := idsOf(page.Hits); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(idsOf(want)))) {
		t.Errorf("found %v, want %v", got, idsOf(want))
	}
}

func TestSearchGoesThroughTheTypes(t *testing.T) {
	c, server, _ := start(t, anna)
	word := server.Word()
	var places []client.Record
	for range 3 {
		places = append(places, create(t, c, "place", placeName+word))
	}
	image, text := create(t, c, "recordStillImage", title+word, heldByOne), create(t, c, "recordTextManuscript", title+word, heldByOne)
	for _, limit := range []int{2, 3, 4, 5} {
		all := find(t, c, client.Query{Text: word, Limit: limit})
		if expectIDs(t, all, append(places, image, text)...); all.Total != 5 || recordTypeOf(all.Hits[1].ID) != "alvin-record" || all.Hits[0].Definition == nil {
			t.Errorf("got %v of %d", idsOf(all.Hits), all.Total)
		}
	}
	images := find(t, c, client.Query{Text: word, Types: []string{"recordStillImage"}})
	if expectIDs(t, images, image); images.Total != -1 {
		t.Errorf("a filtered search has the total %d", images.Total)
	}
	expectIDs(t, find(t, c, client.Query{Text: word, Types: []string{"alvin-record"}, Excluded: []string{"recordStillImage"}}), text)
	expectIDs(t, find(t, c, client.Query{Text: word, Search: "placeSearch"}), places...)
	expectIDs(t, find(t, c, client.Query{Text: word, Search: "abolishedSearch", Types: []string{"alvin-place"}}), places...)
	expectIDs(t, find(t, c, client.Query{Text: word + " AND NOT nothing", Raw: true, Types: []string{"place"}}), places...)
}

func TestUnreadableHitsLeaveShortPages(t *testing.T) {
	c, server, _ := start(t, anna)
	var visible []client.Record
	for i := range 16 {
		if i == 0 || i == 15 {
			visible = append(visible, create(t, c, "recordStillImage", title+server.Word(), heldByOne, "recordInfo/visibility=published"))
		} else {
			create(t, c, "recordStillImage", title+server.Word(), heldByOne)
		}
	}
	visitor := open(t, server.URL, nobody)
	expectIDs(t, find(t, visitor, client.Query{Text: server.Word()}), visible...)
	if all := find(t, visitor, client.Query{Text: server.Word(), Limit: 20}); all.Total != 2 {
		t.Errorf("one page of two hits has the total %d", all.Total)
	}
}

func TestWordsAreSplitAndSpeltAsInTheIndex(t *testing.T) {
	c, server, _ := start(t, anna)
	made := create(t, c, "place", placeName+server.Word()+" Saltsjö-Boo O'Brien S:t 1.5 AND A\u030angermanland")
	for _, words := range []string{"saltsjö-b", "saltsjo\u0308", "o'br", "s:t boo", "1.5", "AND", "ångerm"} {
		expectIDs(t, find(t, c, client.Query{Text: server.Word() + " " + words, Types: []string{"place"}}), made)
	}
}

func TestIDFindsItsRecord(t *testing.T) {
	c, server, proxy := start(t, anna)
	want := get(t, c, published)
	for _, typed := range []string{published, " urn:nbn:se:alvin:portal:record-1 ", proxy.URL + "/rest/record/" + published} {
		expectIDs(t, find(t, c, client.Query{Text: typed}), want)
	}
	expectIDs(t, find(t, c, client.Query{Text: published, Types: []string{"alvin-place"}}))

	place := create(t, c, "place", placeName+server.Word())
	own := strings.TrimPrefix(place.ID, "alvin-place/")
	_, err := c.Update(t.Context(), place, edited(t, place, placeName+own), forReal)
	must(t, err)
	hits := find(t, c, client.Query{Text: own, Types: []string{"alvin-place"}}).Hits
	namesakes := []client.Record{create(t, c, "place", placeName+own), create(t, c, "place", placeName+own)}
	all := idsOf(find(t, c, client.Query{Text: own, Types: []string{"alvin-place"}}).Hits)
	if hits[0].ID != place.ID || all[0] != place.ID || slices.Contains(all[1:], place.ID) || !slices.Contains(all, namesakes[0].ID) || !slices.Contains(all, namesakes[1].ID) {
		t.Errorf("the bare id %s found %v", own, all)
	}
}

func TestSearchForm(t *testing.T) {
	c, server, _ := start(t, anna)
	create(t, c, "place", placeName+server.Word())
	swedish := create(t, c, "place", placeName+server.Word(), "country=sw")
	forms, err := c.SearchForms(t.Context())
	must(t, err)
	form := forms.Of("placeSearch")
	asking := func(pairs ...string) client.Query {
		return client.Query{Search: form.Name, Form: form.Prepare(assign(t, form, form.New(), pairs...), nil), Limit: 2}
	}
	const terms = "include/includePart/"
	expectIDs(t, find(t, c, asking(terms+"placeSearchTerm="+server.Word(), terms+"placeCountrySearchTerm=sw")), swedish)
	if page, err := c.Search(t.Context(), asking()); err != nil || len(page.Hits) != 2 || page.Next == "" {
		t.Errorf("an empty form gave %v, %v", idsOf(page.Hits), err)
	}
	for _, broken := range []string{"(", `"karta`, "a AND", `St. Olof. "x`, "a / b"} {
		_, err = c.Search(t.Context(), asking(terms+"placeSearchTerm="+broken))
		expectError(t, err, client.ErrQuery, "close every quote")
		_, err = c.Search(t.Context(), client.Query{Text: broken, Raw: true})
		expectError(t, err, client.ErrQuery, "close every quote")
	}
}

func TestTypeWithoutASearchIsListed(t *testing.T) {
	c, server, proxy := start(t, anna)
	var made []client.Record
	for _, digit := range []string{"3", "1", "4", "2"} {
		each, err := c.Create(t.Context(), "sample", sample(t, c, server.Word()+digit, codeOf(server.Word())+digit, "stamp=Łódź "+server.Word()), forReal)
		must(t, err)
		made = append(made, each)
	}
	all := find(t, c, client.Query{Text: server.Word() + " lod", Types: []string{"sample"}})
	if want := slices.Sorted(slices.Values(idsOf(made))); !slices.Equal(idsOf(all.Hits), want) || all.Total != 4 {
		t.Errorf("found %v of %d, want %v", idsOf(all.Hits), all.Total, want)
	}
	expectSent(t, proxy, "GET /record/sample/", 1)
	_, err := c.Search(t.Context(), client.Query{Text: "a AND b", Raw: true, Types: []string{"sample"}})
	expectError(t, err, client.ErrQuery, "plain words")
	_, err = open(t, server.URL, nobody).Search(t.Context(), client.Query{Types: []string{"sample"}})
	expectError(t, err, client.ErrSignIn, "search sample")
}

func TestCatalogueIsNeverListed(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	alter(t, server, "search", "alvinRecordSearch", func(search *data.Node) { search.Set(link("recordTypeToSearchIn", "recordType", "user")) })
	proxy := server.Proxy()
	_, err := connect(t, proxy.URL, anna, Options{}).Search(t.Context(), client.Query{Types: []string{"alvin-record"}})
	expectError(t, err, client.ErrForbidden, "too many records to list")
	expectSent(t, proxy, "GET /record/alvin-record/", 0)
}

func TestSearchWithoutStartAndRows(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	c := open(t, server.URL, nobody)
	query := client.Query{Types: []string{"alvin-record"}, Limit: 30}
	paged := find(t, c, query)
	alter(t, server, "metadata", "alvinRecordSearchGroup", func(search *data.Node) {
		search.Child("childReferences").Children = search.Child("childReferences").Children[:1]
	})
	heard := warnings(c)
	unpaged := find(t, c, query)
	got, all := idsOf(unpaged.Hits), idsOf(paged.Hits)
	if len(got) <= query.Limit || len(got) >= len(all) || !slices.Equal(got, all[:len(got)]) || len(*heard) != 1 {
		t.Errorf("found %d of %d, with the warnings %q", len(got), len(all), *heard)
	}
}

// TestRealSearchDefinitions meets narrow patterns, capped rows and searches that several types share.
func TestRealSearchDefinitions(t *testing.T) {
	need.FullSize(t)
	state, err := standin.Load(need.Shared(t, "data/cora/pools/alvin-2022.jsonl.gz"), need.Shared(t, "data/cora/records/alvin-2022.jsonl.gz"))
	must(t, err)
	server := coratest.StartStandIn(t, standin.Options{State: state, NoRoles: true})
	for _, recordType := range cora.DefinitionTypes {
		server.StandIn.Put(stored("recordType", recordType))
	}
	c := connect(t, server.URL, nobody, Options{})
	forms, err := c.SearchForms(t.Context())
	must(t, err)
	found := 0
	for _, form := range forms {
		for _, words := range []string{"", "a", "café-(noir", strings.Repeat("ab ", 100)} {
			page, err := c.Search(t.Context(), client.Query{Search: form.Name, Text: words, Limit: 500, Forgiving: true})
			if found += len(page.Hits); err != nil {
				t.Errorf("%s, %.20q: %v", form.Name, words, err)
			}
		}
	}
	if found == 0 {
		t.Errorf("%d searches found nothing", len(forms))
	}
}

var narrowPattern = regexp.MustCompile(`^[0-9A-ZÅÄÖ a-zåäö:-_\*]{2,100}$`)

func TestPlainQueryKeepsToThePattern(t *testing.T) {
	for typed, want := range map[string]string{
		"":                        "**",
		"Röda (rum":               "Röda AND rum*",
		"café OR o'b":             "caf? AND or AND o?b*",
		strings.Repeat("ab ", 30): strings.Repeat("ab AND ", 14) + "ab",
	} {
		if got := plainQuery(typed, narrowPattern.MatchString); got != want {
			t.Errorf("%q gave %q, want %q", typed, got, want)
		}
	}
}

func FuzzPlainQuery(f *testing.F) {
	for _, seed := range []string{"", `a "b`, "NOT a:b", "(\uff9e", "א\"ב", "1\u202f000", "ภาษาไทย", "\xff_", "Łódź o'b Straße ℀", strings.Repeat("aeoessthaeoessth ", 9), strings.Repeat("한", 300)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		for _, accepts := range []func(string) bool{narrowPattern.MatchString, func(string) bool { return true }} {
			for _, query := range []string{plainQuery(typed, accepts), widenedQuery(typed, accepts)} {
				if query == "" {
					continue
				}
				if len(url.QueryEscape(query)) > maxWidenedQuery {
					t.Errorf("%q gave %d bytes", typed, len(query))
				}
				if _, err := solr.Parse("a_t:(" + strings.ReplaceAll(query, ":", `\:`) + ")"); err != nil || !accepts(query) || strings.ContainsFunc(query, isUnstorable) {
					t.Errorf("%q gave %q, %v", typed, query, err)
				}
			}
		}
	})
}
