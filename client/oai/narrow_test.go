package oai

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/sieve"
	"kartotek/internal/testing/oaitest"
	standin "kartotek/internal/testing/standin/oai"
)

// dated has a record for every seventh hour of March.
func dated(t *testing.T, faults ...standin.Fault) *subject {
	server := oaitest.Start(t, oaitest.Options{PageSize: 200}, faults...)
	for i := range 100 {
		at := time.Date(2026, 3, 1, 7*i, 0, 0, 0, time.UTC)
		server.Put(standin.Record{ID: fmt.Sprint("oai:example.org:", i), Datestamp: at})
	}
	return connect(t, server.URL)
}

func sifted(t *testing.T, repository client.Repository, query client.Query) (hits []string, tested int) {
	t.Helper()
	query.Limit = 200
	page, err := sieve.Search(t.Context(), repository, query)
	if err != nil {
		t.Fatalf("%+v: %v", query, err)
	}
	return ids(page.Hits), page.Tested
}

func TestNarrowingKeepsEveryHit(t *testing.T) {
	s, random := dated(t), rand.New(rand.NewPCG(1, 2))
	date := func() string {
		day := fmt.Sprintf("2026-03-%02d", 1+random.IntN(30))
		return []string{day, day + "T23:00:00-08:00", day + "T01:00:00+12:00", "2026-03", "2025", "-7d"}[random.IntN(6)]
	}
	for range 40 {
		var query client.Query
		for range 1 + random.IntN(2) {
			test := []string{"<", "<=", ">", ">=", "=", "!=", "=" + date() + "..", "!=" + date() + ".."}[random.IntN(8)]
			query.Where = append(query.Where, "_modified"+test+date())
		}
		query.Slice = []client.Slice{{}, {From: "2026-03-10"}, {Until: "2026-03-20T12:00:00Z"}}[random.IntN(3)]
		got, _ := sifted(t, s, query)
		want, _ := sifted(t, struct{ client.Repository }{s}, query)
		expect(t, fmt.Sprint(query.Where, query.Slice), got, want)
	}
}

func TestNarrowingSendsFewerRecords(t *testing.T) {
	query := client.Query{Where: []string{"_modified=2026-03-10T00:00:00Z..2026-03-11T00:00:00Z"}}
	if hits, tested := sifted(t, dated(t), query); len(hits) != 4 || tested > 25 {
		t.Errorf("%d hits among %d records sent", len(hits), tested)
	}
	if hits, tested := sifted(t, dated(t, standin.CrashOnFrom), query); len(hits) != 4 || tested != 100 {
		t.Errorf("from a provider that takes no dates, %d hits among %d records sent", len(hits), tested)
	}
}
