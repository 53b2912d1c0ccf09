package sru

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/testing/need"
	standin "kartotek/internal/testing/standin/sru"
	"kartotek/internal/testing/zebra"
)

func open(t testing.TB, options Options) *Catalogue {
	t.Helper()
	connection, err := transport.New(transport.Options{URL: options.URL})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(connection.Close)
	return New(connection, options)
}

func idsOf(records []client.Record) string {
	var ids []string
	for _, r := range records {
		ids = append(ids, r.ID)
	}
	return strings.Join(ids, " ")
}

func list(t *testing.T, c *Catalogue, query client.Query) (all []client.Record, err error) {
	err = client.ListByPages(t.Context(), c, client.Harvest{Query: query}, func(batch client.Batch) error {
		all = append(all, batch.Records...)
		return nil
	})
	return all, err
}

// checkBooks holds a server that has standin.Books to the same answers, whether it is real or not.
func checkBooks(t *testing.T, url string) {
	c := open(t, Options{URL: url})
	if found, err := Detect(t.Context(), c.connection); !found {
		t.Fatalf("not detected: %v", err)
	}
	if r, err := c.Get(t.Context(), "1002"); err != nil || r.Content.Member("title").Text() != "Fyren på Örskär" {
		t.Errorf("Get gives %v, %v", r, err)
	}
	if _, err := c.Get(t.Context(), "9"); !errors.Is(err, client.ErrNotFound) {
		t.Errorf("Get of an unknown id gives %v", err)
	}
	for _, test := range []struct {
		query client.Query
		want  string
	}{
		{client.Query{Text: "lighthouse"}, "1001 1003 1004"},
		{client.Query{Text: "Holm, Vera / lighthouse"}, "1001 1003"},
		{client.Query{Text: "978-0-306-40615-7"}, "1001"},
		{client.Query{Where: []string{"isbn=91-0-000001-9"}}, "1002"},
		{client.Query{Where: []string{"ISBN=9791000000015"}}, "1003"},
		{client.Query{Where: []string{"title=O\u0308rskär", "name=Holm"}}, "1003"},
		{client.Query{Where: []string{"title%=tern"}}, ""},
		{client.Query{Text: `keeps "lighthouse"?`}, "1004"},
		{client.Query{Text: `fyren" or "lighthouse`}, ""},
		{client.Query{Text: `light*`}, ""},
		{client.Query{Text: `^tides\`}, ""},
		{client.Query{Text: `dc.title=fyren or dc.title=ledger`, Raw: true}, "1001 1002"},
	} {
		if got, err := list(t, c, test.query); err != nil || idsOf(got) != test.want {
			t.Errorf("%q %q finds %q, %v; want %q", test.query.Text, test.query.Where, idsOf(got), err, test.want)
		}
	}
	first, _ := c.Search(t.Context(), client.Query{Text: "lighthouse", Limit: 2})
	second, err := c.Search(t.Context(), client.Query{Text: "lighthouse", Limit: 2, After: first.Next})
	if idsOf(first.Hits) != "1001 1003" || first.Total != 3 || idsOf(second.Hits) != "1004" || second.Next != "" || second.IsCut {
		t.Errorf("the pages are %v and %v, %v", first, second, err)
	}
	if found, err := c.FindISBN(t.Context(), "ISBN 9780306406157"); idsOf(found) != "1001" {
		t.Errorf("FindISBN gives %v, %v", found, err)
	}
	for _, raw := range []string{"dc.title=(", "dc.nope=x"} {
		if _, err := c.Search(t.Context(), client.Query{Text: raw, Raw: true}); !errors.Is(err, client.ErrQuery) {
			t.Errorf("%s gives %v", raw, err)
		}
	}
	if _, err := open(t, Options{URL: url, Schema: "nope"}).Search(t.Context(), client.Query{Text: "fyren"}); err == nil || !strings.Contains(err.Error(), "in the schema nope") {
		t.Errorf("an unknown schema gives %v", err)
	}
}

func TestTheStandIn(t *testing.T) {
	checkBooks(t, standin.Start(t, standin.Options{PageSize: 2, Version: "1.2"}).URL)
}

func TestZebra(t *testing.T) {
	need.FullSize(t)
	books := filepath.Join(t.TempDir(), "books.xml")
	if err := os.WriteFile(books, []byte(standin.Books), 0o600); err != nil {
		t.Fatal(err)
	}
	checkBooks(t, zebra.Start(t, books))
}

func TestZebraPagesThroughRealRecords(t *testing.T) {
	need.FullSize(t)
	url := zebra.Start(t, need.Shared(t, "data/lookup/marc/loc/loc_general.xml"))
	all, err := list(t, open(t, Options{URL: url}), client.Query{Text: "DLC"})
	if err != nil || len(all) <= maxPageSize {
		t.Fatalf("%d records, %v", len(all), err)
	}
	for _, r := range all {
		if again, err := open(t, Options{URL: url}).Get(t.Context(), r.ID); err != nil || again.Version != r.Version {
			t.Errorf("%s is not found again by its id: %v", r.ID, err)
		}
	}
}

func TestAHitOpensWithoutAnIndexForIDs(t *testing.T) {
	server := standin.Start(t, standin.Options{NoIDIndex: true})
	options := Options{URL: server.URL, CacheFile: filepath.Join(t.TempDir(), "cache", "trail")}
	c := open(t, options)
	if _, err := c.Get(t.Context(), "1002"); !errors.Is(err, client.ErrNotFound) {
		t.Fatalf("before the search: %v", err)
	}
	if _, err := list(t, c, client.Query{Text: "fyren"}); err != nil {
		t.Fatal(err)
	}
	before := len(server.Requests())
	if _, err := c.Get(t.Context(), "1002"); err != nil || len(server.Requests()) > before {
		t.Errorf("a hit costs %d requests: %v", len(server.Requests())-before, err)
	}
	if _, err := open(t, options).Get(t.Context(), "1002"); err != nil {
		t.Errorf("in the next process: %v", err)
	}
}

func TestAServerThatCannotPageGivesNoWholeList(t *testing.T) {
	server := standin.Start(t, standin.Options{PageSize: 2, IgnoresStart: true})
	if all, err := list(t, open(t, Options{URL: server.URL}), client.Query{Text: "lighthouse"}); !errors.Is(err, client.ErrIncomplete) || idsOf(all) != "1001 1003" {
		t.Errorf("got %s, %v", idsOf(all), err)
	}
}

func TestSettingsSpareTheExplainRequestAndTextStaysText(t *testing.T) {
	server := standin.Start(t, standin.Options{})
	c := open(t, Options{URL: server.URL + "?x-site=a&operation=explain", Schema: "marcxml", Indexes: map[string]string{"words": "", "isbn": "bath.isbn"}})
	for _, typed := range []string{"", " / ", strings.Repeat("word ", 500)} {
		if _, err := c.Search(t.Context(), client.Query{Text: typed}); !errors.Is(err, client.ErrQuery) {
			t.Errorf("%.20q gives %v", typed, err)
		}
	}
	if _, err := c.FindISBN(t.Context(), "97803064"); !errors.Is(err, client.ErrQuery) {
		t.Errorf("half an ISBN gives %v", err)
	}
	if _, err := c.Search(t.Context(), client.Query{Text: `a"b*c?d^e\ or`, Where: []string{"isbn=0-306-40615-2"}}); err != nil {
		t.Fatal(err)
	}
	want := []string{`"a\"b\*c\?d\^e\\" and "or" and (bath.isbn="9780306406157" or bath.isbn="0306406152")`}
	if sent := server.Requests(); len(sent) != 1 || !slices.Equal(sent[0]["query"], want) || sent[0].Get("x-site") != "a" {
		t.Errorf("sent %v", sent)
	}
}
