package offline

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/errtext"
)

var everything = client.Query{}

func wantPulled(t *testing.T, got client.Pulled, added, changed, unchanged, removed int) {
	t.Helper()
	if [4]int{got.Added, got.Changed, got.Unchanged, got.Removed} != [4]int{added, changed, unchanged, removed} {
		t.Errorf("got %+v, want %d added, %d changed, %d unchanged and %d removed", got, added, changed, unchanged, removed)
	}
}

func wantGaps(t *testing.T, c *Copy, want string) {
	t.Helper()
	if facts, err := c.Describe(t.Context()); err != nil || facts.Gaps != want || facts.Copied.IsZero() {
		t.Errorf("the facts are %+v (%v), want the gaps %q", facts, err, want)
	}
}

func TestASecondPullFollowsTheServer(t *testing.T) {
	server := newSearcher(books(7)...)
	c := copyOf(t, server)
	wantPulled(t, pullOf(t, c, everything), 7, 0, 0, 0)
	wantGaps(t, c, "")
	delete(server.records, "book/2")
	server.put(book(3, "Röda rummet"), book(8, "Hemsöborna"))
	wantPulled(t, pullOf(t, c, everything), 1, 1, 5, 1)
	wantFound(t, c, "title", 1, 4, 5, 6, 7)
	wantFound(t, c, "roda rum", 3)
	if _, err := c.Get(t.Context(), "book/2"); !errors.Is(err, client.ErrNotFound) {
		t.Errorf("the deleted record gives %v", err)
	}
}

func TestAServerThatSortsIsAskedForItsChanges(t *testing.T) {
	server, pages := newSearcher(books(300)...), 0
	server.sorts, server.pageSize, server.beforePage = true, 10, func(int) error { pages++; return nil }
	c := copyOf(t, server)
	pullOf(t, c, everything)
	revised := book(3, "Revised")
	revised.Modified = book(500, "").Modified
	server.put(revised, book(400, "New"))
	pages = 0
	// The 61 are those of the minute before the last pull's latest change.
	pulled := pullOf(t, c, everything)
	if wantPulled(t, pulled, 1, 1, 61, 0); !pulled.Incremental || pages != 7 {
		t.Errorf("%+v took %d pages", pulled, pages)
	}

	delete(server.records, "book/7")
	server.put(book(501, "In its place"))
	pulled = pullOf(t, c, everything)
	if wantPulled(t, pulled, 1, 0, 300, 1); pulled.Incremental {
		t.Errorf("a deletion was found in the changes: %+v", pulled)
	}

	server.schema += " "
	if pullOf(t, c, everything).Incremental || !pullOf(t, c, everything).Incremental {
		t.Error("new definitions should take one whole list")
	}
}

func TestPullsOfDifferentSearchesAddUp(t *testing.T) {
	server := newSearcher(book(1, "red"), book(2, "red blue"), book(3, "blue"), book(4, "green"))
	c, red := copyOf(t, server), client.Query{Text: "red"}
	pullOf(t, c, red)
	pullOf(t, c, client.Query{Text: "blue"})
	wantFound(t, c, "", 1, 2, 3)
	wantGaps(t, c, "partial")
	server.put(book(1, "pink"), book(2, "blue"))
	wantPulled(t, pullOf(t, c, red), 0, 0, 0, 1)
	wantFound(t, c, "", 2, 3)
	delete(server.records, "book/3")
	wantPulled(t, pullOf(t, c, everything), 2, 1, 0, 1)
	wantGaps(t, c, "")
	if queries, err := c.Queries(t.Context()); err != nil || len(queries) != 3 {
		t.Errorf("the queries are %+v (%v)", queries, err)
	}
}

func TestARecordThatSlipsBetweenPagesIsNotMissed(t *testing.T) {
	server := newSearcher(books(8)...)
	server.beforePage = func(offset int) error {
		if offset == 3 {
			delete(server.records, "book/1")
		}
		return nil
	}
	c := copyOf(t, server)
	pullOf(t, c, everything)
	wantFound(t, c, "4", 4)
}

func TestAListThatKeepsShiftingIsNotComplete(t *testing.T) {
	server, reading := newSearcher(books(9)...), 0
	server.beforePage = func(offset int) error {
		if offset == 3 {
			reading++
			server.put(book(199-reading, "before the place that the list has come to"), book(900+reading, "after it"))
		}
		return nil
	}
	c := copyOf(t, server)
	if _, err := c.Pull(t.Context(), everything, client.PullOptions{}); !errors.Is(err, client.ErrIncomplete) {
		t.Errorf("got %v", err)
	}
	wantGaps(t, c, "unfinished")
}

func TestPartialHitsAreReadOnce(t *testing.T) {
	server := newSearcher(books(4)...)
	server.isPartial = true
	c := copyOf(t, server)
	pullOf(t, c, everything)
	server.put(book(2, "Revised"))
	wantPulled(t, pullOf(t, c, everything), 0, 1, 3, 0)
	if wantFound(t, c, "title", 1, 3, 4); len(server.gets) != 5 {
		t.Errorf("%d records were read, want 5", len(server.gets))
	}
}

func TestAHarvestResumesAndThenAsksForChanges(t *testing.T) {
	server, all := &harvester{searcher: newSearcher()}, books(5)
	c := copyOf(t, server)
	server.gives(client.ErrUnreachable, client.Batch{Records: all[:2], Resume: "two", Mark: "monday", IsWhole: true})
	if _, err := c.Pull(t.Context(), everything, client.PullOptions{}); !errors.Is(err, client.ErrUnreachable) {
		t.Fatalf("got %v", err)
	}
	wantGaps(t, c, "unfinished")
	wantFound(t, c, "", 1, 2)

	server.gives(nil, client.Batch{Records: append(all[2:], book(3, "Again")), Mark: "monday", IsWhole: true})
	wantPulled(t, pullOf(t, c, everything), 3, 0, 0, 0)
	wantFound(t, c, "again", 3)

	server.gives(nil, client.Batch{Records: []client.Record{book(6, "New")}, Deleted: []string{"book/1", "book/99"}, Mark: "tuesday"})
	wantPulled(t, pullOf(t, c, everything), 1, 0, 0, 1)
	wantFound(t, c, "", 2, 3, 4, 5, 6)

	server.gives(nil, client.Batch{Records: all[3:], IsWhole: true})
	pulled, err := c.Pull(t.Context(), everything, client.PullOptions{Full: true})
	must(t, err)
	wantPulled(t, pulled, 0, 0, 2, 3)
	for i, want := range []string{"/", "/two", "monday/", "/"} {
		if got := server.asked[i].Since + "/" + server.asked[i].Resume; got != want {
			t.Errorf("pull %d asked for %s, want %s", i+1, got, want)
		}
	}
}

func TestAListThatBreaksOffRemovesNothing(t *testing.T) {
	server, all := &harvester{searcher: newSearcher()}, books(3)
	c := copyOf(t, server)
	server.gives(nil, client.Batch{Records: all, IsWhole: true})
	pullOf(t, c, everything)
	server.gives(client.ErrIncomplete, client.Batch{Records: all[:1], Resume: "expired", IsWhole: true})
	if _, err := c.Pull(t.Context(), everything, client.PullOptions{}); !errors.Is(err, client.ErrIncomplete) {
		t.Fatalf("got %v", err)
	}
	wantFound(t, c, "", 1, 2, 3)

	server.harvest = func(harvest client.Harvest, take func(client.Batch) error) error {
		if harvest.Resume != "" {
			return errors.New("that place is forgotten")
		}
		return take(client.Batch{Records: all[1:], IsWhole: true})
	}
	pullOf(t, c, everything)
	wantFound(t, c, "", 2, 3)
}

func TestAnotherFormatMakesTheFirstBeListedWhole(t *testing.T) {
	server, asMap := &harvester{searcher: newSearcher()}, book(1, "Title")
	c := copyOf(t, server)
	asMap.Type = "Map"
	server.gives(nil, client.Batch{Records: books(1), Mark: "monday", IsWhole: true})
	pullOf(t, c, everything)
	server.gives(nil, client.Batch{Records: []client.Record{asMap}, Mark: "monday", IsWhole: true})
	pullOf(t, c, client.Query{Types: []string{"Map"}})
	if pullOf(t, c, everything); server.asked[2].Since != "" {
		t.Errorf("it asked for the changes since %s", server.asked[2].Since)
	}
}

func TestNewDefinitionsIndexRecordsAgain(t *testing.T) {
	r := book(1, "")
	r.Content = record.MustParse(`{"title":"Locked","code":"sesame"}`)
	server := newSearcher(r)
	c := copyOf(t, server)
	pullOf(t, c, everything)
	wantFound(t, c, "sesame", 1)
	server.schema = strings.Replace(bookSchema, `"pin"`, `"code"`, 1)
	pullOf(t, c, everything)
	wantFound(t, c, "sesame")
	if got, err := c.Get(t.Context(), r.ID); err != nil || got.Content.Member("code").Text() != "" {
		t.Errorf("a secret is kept in %s (%v)", got.Content.JSON(), err)
	}
}

func TestADryRunStoresNothing(t *testing.T) {
	c := copyOf(t, newSearcher(books(5)...))
	if pulled, err := c.Pull(t.Context(), everything, client.PullOptions{DryRun: true}); err != nil || pulled.Listed != 5 {
		t.Errorf("got %+v, %v", pulled, err)
	}
	if _, err := c.Describe(t.Context()); !errors.Is(err, client.ErrNoCopy) {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(c.Path); err == nil {
		t.Error("there is a file")
	}
}

func TestACopyThatCannotBeUsedSaysWhy(t *testing.T) {
	for change, want := range map[string]string{
		`PRAGMA user_version = 3`:                                                   "upgrade kartotek",
		`UPDATE records SET packed = x'00ffffffff'`:                                 "pull --discard",
		`UPDATE blocks SET terms = x'ff'`:                                           "is damaged",
		`UPDATE state SET value = x'01' WHERE name = 'live'`:                        "is damaged",
		`UPDATE state SET value = CAST('{"url":"x"}' AS BLOB) WHERE name = 'about'`: "no longer the profile's address",
	} {
		c := copyOf(t, newSearcher(books(2)...))
		pullOf(t, c, everything)
		must(t, c.Release())
		db, err := sql.Open("sqlite", c.Path)
		must(t, err)
		_, err = db.ExecContext(t.Context(), change)
		must(t, errors.Join(err, db.Close()))
		if _, err := c.Search(t.Context(), client.Query{Text: "title", Limit: 5}); err == nil || !strings.Contains(errtext.Of(err), want) {
			t.Errorf("after %s: %v, want %q", change, err, want)
		}
		must(t, c.Remove())
		wantPulled(t, pullOf(t, c, everything), 2, 0, 0, 0)
	}
}

func TestACancelledPullKeepsWhatCame(t *testing.T) {
	server := &harvester{searcher: newSearcher()}
	c := copyOf(t, server)
	ctx, cancel := context.WithCancel(t.Context())
	server.harvest = func(_ client.Harvest, take func(client.Batch) error) error {
		err := take(client.Batch{Records: books(2), Resume: "two", IsWhole: true})
		cancel()
		return errors.Join(err, ctx.Err())
	}
	if _, err := c.Pull(ctx, everything, client.PullOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	wantFound(t, c, "title", 1, 2)
}

func TestASearchThatCannotBePagedToItsEndIsNotComplete(t *testing.T) {
	server := newSearcher(books(2)...)
	server.isCut = true
	if _, err := copyOf(t, server).Pull(t.Context(), everything, client.PullOptions{}); !errors.Is(err, client.ErrIncomplete) {
		t.Errorf("got %v", err)
	}
}
