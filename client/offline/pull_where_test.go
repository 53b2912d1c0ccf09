package offline

import (
	"database/sql"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/sqlite"
)

var notRevised = client.Query{Where: []string{"title!=Revised"}}

func TestAPullKeepsWhatMeetsItsConditions(t *testing.T) {
	server := newSearcher(books(7)...)
	server.sorts = true
	server.put(book(2, "Revised"))
	c := copyOf(t, server)
	wantPulled(t, pullOf(t, c, notRevised), 6, 0, 0, 0)
	wantGaps(t, c, "partial")
	server.put(book(2, "Restored"), book(3, "Revised"))
	queries, err := c.Queries(t.Context())
	if must(t, err); len(queries) != 1 || !slices.Equal(queries[0].Where, notRevised.Where) {
		t.Fatalf("the queries are %+v", queries)
	}
	wantPulled(t, pullOf(t, c, queries[0]), 1, 0, 5, 1)
	wantFound(t, c, "", 1, 2, 4, 5, 6, 7)

	// Another pull holds on to a record.
	pullOf(t, c, client.Query{Text: "Title 4"})
	server.put(book(4, "Revised"))
	wantPulled(t, pullOf(t, c, notRevised), 0, 0, 5, 0)
}

func TestAHarvestOfChangesDropsWhatStopsMatching(t *testing.T) {
	server := &harvester{searcher: newSearcher()}
	c := copyOf(t, server)
	server.gives(nil, client.Batch{Records: append(books(3), book(4, "Revised")), IsWhole: true, Mark: "first"})
	wantPulled(t, pullOf(t, c, notRevised), 3, 0, 0, 0)
	server.gives(nil, client.Batch{Records: []client.Record{book(2, "Revised"), book(5, "Revised")}, Mark: "second"})
	wantPulled(t, pullOf(t, c, notRevised), 0, 0, 0, 1)
	wantFound(t, c, "", 1, 3)

	// A record grows older without a change.
	for range 2 {
		pullOf(t, c, client.Query{Where: []string{"_modified>=-7d"}})
	}
	if changes, aged := server.asked[1].Since, server.asked[3].Since; changes != "first" || aged != "" {
		t.Errorf("asked for what has changed since %q, and with an age since %q", changes, aged)
	}
}

func TestOnlyConditionsKeepAnEarlierReleaseOut(t *testing.T) {
	c := copyOf(t, newSearcher(books(3)...))
	openAsReleased := func() error {
		must(t, c.Release())
		released := sqlite.Format{Name: format.Name, ApplicationID: format.ApplicationID, Migrations: []string{firstFormat}}
		_, err := sqlite.Inspect(t.Context(), c.Path, released, func(tx *sql.Tx, _ int) error {
			var stored string
			return tx.QueryRow(`SELECT query FROM pulls WHERE query = '{"text":"Title"}'`).Scan(&stored)
		})
		return err
	}
	pullOf(t, c, client.Query{Text: "Title"})
	must(t, openAsReleased())
	pullOf(t, c, notRevised)
	if err := openAsReleased(); err == nil || !strings.Contains(err.Error(), "upgrade kartotek") {
		t.Errorf("an earlier release gets %v", err)
	}
	wantFound(t, c, "", 1, 2, 3)
}
