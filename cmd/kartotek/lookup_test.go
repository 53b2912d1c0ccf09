//go:build unix

package main

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/testing/datasette"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/reconciliation"
	"kartotek/internal/testing/standin/sru"
	"kartotek/internal/testing/zebra"
)

func (m *machine) withLibrary(url string) *machine {
	m.run(exitDone, "profile", "add", "library", url)
	return m.with("KARTOTEK_PROFILE=sample")
}

func (m *machine) idOf(recordType, condition string) string {
	id, _ := m.run(exitDone, "search", "--type", recordType, "--ids", "--where", condition)
	return id
}

func TestAnISBNBecomesABookWithItsAuthorInEightKeys(t *testing.T) {
	need.FullSize(t)
	m := newMachine(t)
	m = m.withLibrary(zebra.Start(t, m.wrote("books.xml", sru.Books)))
	names := datasette.Start(t, "id,name,dates\nQ4001,\"Holm, Vera\",1921-2004\nQ4002,\"Berg, Ann\",1950-\n", "http://www.wikidata.org/entity/")
	m.run(exitDone, "services", "add", "ours", names)

	screen := m.open().Sees("Search")
	keys := 0
	press := func(key string, sees ...string) {
		keys++
		screen.Press(key).Sees(sees...)
	}
	press("alt+#", "ISBN or DOI")
	screen.Type("978-0-306-40615-7")
	press("enter", "Holm, Vera, 1921-2004", "a new Person", "The lighthouse keeper's ledger")
	press("alt+q", "ours")
	press("enter", "Q4001")
	press("enter", "a new Person, with")
	press("ctrl+s", "Save a new Book?")
	press("enter", "Saved book/", "ISBN or DOI")
	if keys > 8 {
		t.Errorf("it took %d keys", keys)
	}
	screen.Type("0306406152").Press("enter").Sees("ISBN 0306406152 is here already: The lighthouse keeper").Press("ctrl+c").Wait()

	author, book := m.idOf("Person", "name=Holm, Vera"), m.idOf("Book", "isbn=9780306406157")
	m.wantValue(author, "wikidata", "Q4001")
	m.wantValue(author, "died", "2004")
	m.wantValue(book, "creators/0/person", author)
	m.wantValue(book, "publication/place", m.idOf("Place", "name=London"))
	m.wantValue(book, "year", "1993")
}

func TestFillingAFormKeepsWhatIsTypedUnlessAsked(t *testing.T) {
	m := newMachine(t).withLibrary(sru.Start(t, sru.Options{}).URL)
	screen := m.open("new", "Book").Sees("Title").Type("My own title").Press("alt+#").Type("9789100000012").Press("enter").Sees("check digit")
	screen.Press("backspace").Type("1").Press("enter").Sees("Is it the right number?", "keeps My own title, not Fyren på Örskär", "a new Person", "Tärnan")
	screen.Press("space").Sees("left out").Press("enter").Sees("Filled from library", "My own title", "2015")
	screen.Press("ctrl+z").Lacks("2015").Sees("My own title")
	screen.Press("alt+#").Type("9789100000011").Press("enter").Sees("keeps My own").Press("down", "down", "space").Sees("takes Fyren")
	screen.Press("ctrl+s").Sees("Save a new Book?").Press("enter").Wait()
	m.wantValue(m.idOf("Book", "title=Fyren på Örskär"), "creators/0/person", m.idOf("Person", "name=Åkerlund, Märta"))
}

func TestANumberIsLookedUpOnlyWhereTheUserHasSaid(t *testing.T) {
	asked := 0
	resolver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if asked++; r.URL.Path != "/10.5555/tides" {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/vnd.citationstyles.csl+json")
		_, _ = w.Write([]byte(`{"type":"book","title":"Tides","author":[{"family":"Strindberg","given":"August"},{"family":"Ek","given":"Bo"}],"issued":{"date-parts":[[1970,8]]}}`))
	}))
	defer resolver.Close()
	m := newMachine(t)
	m.run(exitDone, "services", "add", "doi.org", resolver.URL)
	m.fails(exitUsage, "--with doi.org", "new", "Book", "--from", "doi:10.5555/tides", "--dry-run")
	m.fails(exitUsage, "--with libris, loc", "new", "Book", "--from", "isbn:9789100000011", "--dry-run")
	m.fails(exitUsage, "neither an ISBN", "new", "Book", "--from", "isbn:12", "--dry-run")
	if asked > 0 {
		t.Fatal("a service was asked before it was chosen")
	}
	filled, told := m.run(exitDone, "new", "Book", "--from", "doi:10.5555/tides", "--with", "doi.org", "--dry-run")
	wantIn(t, filled, `"person": "`+m.idOf("Person", "name=Strindberg, August")+`"`)
	wantIn(t, filled, `"year": 1970`)
	wantIn(t, told, "Ek, Bo — has no record here yet")
	m.fails(exitNotFound, "doi.org has nothing for DOI 10.5555/ebb", "new", "Book", "--from", "doi:10.5555/ebb", "--dry-run")
}

func TestMARCIsImportedWithItsPeopleAndUndone(t *testing.T) {
	m := newMachine(t)
	file := m.wrote("books.xml", sru.Books)
	m.fails(exitUsage, "say with --type", "import", file)
	_, told := m.run(exitDone, "import", file, "--type", "Book")
	wantIn(t, told, `4 values of Name found no place, such as "Holm, Vera, 1921-2004" in row 1, which has no record here; --create-linked creates one`)
	wantIn(t, told, "is an organisation, and Creator takes only people")

	summary, _ := m.run(exitDone, "import", file, "--type", "Book", "--create-linked", "--set", "shelfMark=Box 1", "--apply")
	wantIn(t, summary, "8 created") // four books, two people, Uppsala and Leith
	m.wantValue(m.idOf("Book", "isbn=9791000000015"), "creators/1/person", m.idOf("Person", "name=Holm, Vera"))
	m.wantValue(m.idOf("Book", "isbn=9791000000015"), "shelfMark", "Box 1")
	summary, _ = m.run(exitDone, "import", file, "--type", "Book", "--create-linked", "--apply")
	wantIn(t, summary, "4 unchanged")
	summary, _ = m.run(exitDone, "import", file, "--type", "Book", "--again", "--duplicates", "skip", "--apply")
	wantIn(t, summary, "4 unchanged")

	m.run(exitDone, "undo", "--run", "1")
	if found, _ := m.run(exitDone, "search", "--ids", "Åkerlund"); found != "" {
		t.Errorf("the undo has left %s", found)
	}
}

// described has the title, names, year and ISBN of each book that came from a file.
func (m *machine) described() (books []string) {
	people := map[string]string{}
	type line struct {
		ID      string
		Content struct {
			Title, Subtitle, Name, Born, Died, ISBN, ShelfMark string
			Year                                               json.RawMessage
			Creators                                           []struct{ Person, Role string }
		}
	}
	for _, recordType := range []string{"Person", "Book"} {
		exported, _ := m.run(exitDone, "export", "--type", recordType, "--format", "jsonl")
		for text := range strings.Lines(exported) {
			var r line
			m.succeeds(json.Unmarshal([]byte(text), &r))
			people[r.ID] = r.Content.Name + " " + r.Content.Born + "-" + r.Content.Died
			book := []string{r.Content.Title, r.Content.Subtitle, string(r.Content.Year), r.Content.ISBN}
			for _, creator := range r.Content.Creators {
				book = append(book, people[creator.Person])
			}
			if r.Content.ShelfMark == "new" {
				books = append(books, strings.Join(book, " | "))
			}
		}
	}
	slices.Sort(books)
	return books
}

func TestRealMARCGoesInOutAsMODSAndInAgain(t *testing.T) {
	for _, name := range need.Sample(1, []string{"loc_general", "dnb", "british_library"}) {
		t.Run(name, func(t *testing.T) {
			first := newMachine(t)
			second := first.with("KARTOTEK_HOME=" + t.TempDir())
			importing := []string{"import", "--type", "Book", "--create-linked", "--set", "shelfMark=new", "--apply"}
			first.run(exitDone, append(importing, need.Shared(t, "data/lookup/marc/loc/"+name+".xml"))...)
			mods, _ := first.run(exitDone, "export", "--type", "Book", "--where", "shelfMark=new", "--format", "mods")
			second.run(exitDone, append(importing, second.wrote("books.xml", mods))...)
			want, got := first.described(), second.described()
			if len(want) != 99 || len(got) != 99 {
				t.Fatalf("%d books went in, and %d came back", len(want), len(got))
			}
			for i := range want {
				if got[i] != want[i] {
					t.Errorf("got  %s\nwant %s", got[i], want[i])
				}
			}
		})
	}
}

func TestTheWorkbenchAsksWhatMARCIsToBeAndSumsUpWhatFoundNoPlace(t *testing.T) {
	m := newMachine(t)
	screen := m.open().Sees("Search").Press("alt+m").Type("import a file").Press("enter").Type(m.wrote("books.xml", sru.Books)).Press("enter")
	screen.Sees("Import books.xml as").Type("Book").Press("enter").Sees("4 would be created", "w shows them")
	screen.Press("w").Sees("the type has no field for 3 values").Press("ctrl+c").Wait()
}

func TestOnCoraADescriptionBecomesAnAlvinRecordWithItsPerson(t *testing.T) {
	s := coraSite(t)
	books := strings.ReplaceAll(sru.Books, "Holm, Vera", s.word+", Vera")
	s.run(exitDone, "profile", "add", "library", sru.Start(t, sru.Options{MARCXML: books}).URL)
	names := reconciliation.Start(t, reconciliation.Options{IdentifierSpace: reconciliation.WikidataSpace, Entities: []reconciliation.Entity{
		{ID: "Q7", Name: "Vera " + s.word, Properties: map[string]string{"P214": "55"}},
	}})
	s.run(exitDone, "services", "add", "own", names.URL)
	mapping := s.wrote("alvin.toml", "[constants]\n\"physicalLocation/heldBy/location\" = \"alvin-location/8\"\n")

	screen := s.open("new", "record", "--from", "isbn:0306406152", "--mapping", mapping).Sees(s.word+", Vera, 1921-2004", "a new Person")
	screen.Press("ctrl+s").Sees("Save a new").Lacks("To put right first").Press("enter").Wait()
	person, _ := s.run(exitDone, "search", "--type", s.personType, "--ids", s.word)
	s.wantValue(person, "personInfo/deathDate/date/year", "2004")

	// The same person is found again, as a translator.
	imported, _ := s.run(exitDone, "import", s.wrote("books.xml", books), "--type", "record", "--create-linked", "--mapping", mapping, "--duplicates", "skip", "--apply")
	wantIn(t, imported, "1 unchanged, 0 in conflict, 0 failed")
	wantIn(t, imported, "("+person+")")

	listed, _ := s.run(exitDone, "reconcile", "authority/name", person, "--with", "own", "--json")
	s.run(exitDone, "reconcile", "--accept", s.wrote("reviewed.jsonl", listed), "--apply")
	s.wantValue(person, "identifier[type=viaf]/0", "55")
	s.run(exitDone, "services", "remove", "own")
	s.fails(exitUsage, "own", "reconcile", "authority/name", person, "--with", "own", "--json")
}
