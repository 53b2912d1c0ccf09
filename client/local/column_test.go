package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/internal/index"
	"kartotek/internal/condition"
	"kartotek/internal/facets"
	"kartotek/internal/order"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
)

// columnShelf opens a catalogue that makes columns however few its records are.
func columnShelf(t testing.TB, path string) shelf {
	s := openShelf(t, path)
	s.fewRecords = 1
	return s
}

func booksOfYears(t testing.TB, years ...int) shelf {
	s := newShelf(t)
	s.fewRecords = 1
	for _, year := range years {
		s.add("Book", fmt.Sprintf(`{"year":%d,"language":"swe"}`, year))
	}
	return s
}

func (s shelf) exec(statement string, args ...any) {
	s.Helper()
	_, err := s.db.ExecContext(s.Context(), statement, args...)
	must(s, err)
}

func (s shelf) count(query string) (count int) {
	s.Helper()
	must(s, s.db.QueryRowContext(s.Context(), query).Scan(&count))
	return count
}

// skipToChunkEnd has the next few records lie on both sides of a boundary.
func (s shelf) skipToChunkEnd() {
	s.exec(`UPDATE clock SET revision = max(revision, (revision / ?1 + 1) * ?1 - 3)`, chunkSize)
}

// where counts a condition's hits, and reports whether a column had to be made for it.
func (s shelf) where(written string) (total int, wasMade bool) {
	s.Helper()
	ctx := client.WithProgress(s.Context(), func(client.Progress) { wasMade = true })
	page, err := s.Search(ctx, client.Query{Where: []string{written}})
	must(s, err)
	return page.Total, wasMade
}

func pick[T any](random *rand.Rand, among ...T) T { return among[random.IntN(len(among))] }

func anyBook(random *rand.Rand) string {
	return "{" + strings.Join([]string{
		pick(random, `"title":"Red room"`, `"title":"Åter red"`, `"title":"Zorn 10"`, `"title":"zorn 2"`, `"title":""`, `"other":true`),
		pick(random, `"year":1879`, `"year":1888.0`, `"year":"ca. 1888"`, `"year":"188X"`, `"year":[18,1900]`, `"year":null`),
		pick(random, `"language":"swe"`, `"language":"dan"`, `"language":"fin"`, `"authors":["person/1"]`, `"authors":["person/2","person/1"]`),
		pick(random, `"note":"red"`, `"note":"a room"`, `"note":"b"`, `"note":"c"`, `"note":"d"`, `"note":"red `+strings.Repeat("x", maxCell)+`"`),
	}, ",") + "}"
}

func anyQuery(random *rand.Rand) client.Query {
	query := client.Query{
		Text: pick(random, "", "", "red"), Types: pick(random, nil, []string{"Book"}), Limit: pick(random, 4, 50),
		Filters: pick(random, nil, nil, nil, []string{"year=1879"}, []string{"language="}, []string{"=Book"}),
		Without: pick(random, nil, nil, []string{"room"}),
		Sort: client.Sort{
			By: client.SortKey(random.IntN(int(client.ByPath) + 1)), Descending: pick(random, true, false),
			Path: record.Path{pick(random, "year", "language", "authors")},
		},
	}
	for range random.IntN(3) {
		query.Where = append(query.Where, pick(random,
			"year<18", "year<1885", "year>=1888", "year=1888", "year=1880..1889", "year!=1879", "year=", "title", "title~=^[Zz]", "other=y",
			"language=Swedish", "language=danish", "language!=swe", "language%=swedish", "title%=ater", "title!%=ROOM red", "note%=red", "note%=roo", "*%=room",
			"authors=person/1", "_modified>=-1h", "_created<2000", "_modifiedBy=tester", "_id~=1", "_type=Person"))
	}
	return query
}

// plainSearch takes from the catalogue only what words find, and its ranking.
func (s shelf) plainSearch(query client.Query) (hits []client.Record) {
	types, err := s.Types(s.Context())
	must(s, err)
	filters, err := facets.ParseFilters(query.Filters)
	must(s, err)
	where, err := condition.ParseAll(query.Where)
	must(s, err)
	for _, word := range query.Without {
		more, err := condition.Parse("*!%=" + word)
		must(s, err)
		where = append(where, more)
	}
	unnarrowed := client.Query{Text: query.Text, Types: query.Types, Sort: query.Sort, Limit: 1000}
	isCollated := query.Sort.By == client.ByTitle || query.Sort.By == client.ByPath
	if isCollated {
		unnarrowed.Sort = client.Sort{}
	}
	page, err := s.Search(s.Context(), unnarrowed)
	must(s, err)
	hits = slices.DeleteFunc(page.Hits, func(r client.Record) bool { return !filters.Admit(r) || !where.Admit(r, types.Of(r.Type)) })
	if !isCollated {
		return hits
	}
	title := func(r client.Record) string { return s.collation.Text(types.Of(r.Type).Title(r.Content)) }
	keys := map[string]string{}
	for _, r := range hits {
		key, target := s.collation.Field(types.Of(r.Type).Bind(r.Content), query.Sort.Path)
		if query.Sort.By == client.ByTitle {
			key = title(r)
		} else if target != "" {
			key = title(s.get(target))
		}
		keys[r.ID] = key
	}
	slices.SortFunc(hits, func(a, b client.Record) int {
		return cmp.Or(order.Compare(keys[a.ID], keys[b.ID], query.Sort.Descending), order.Compare(index.IDKey(a.ID), index.IDKey(b.ID), query.Sort.Descending))
	})
	return hits
}

func TestColumnsAgreeWithReadingEveryRecord(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(18, 79))
	writer := newShelf(t)
	writer.add("Person", `{"name":"Zorn"}`)
	writer.add("Person", `{"name":"Åberg"}`)
	var books []string
	readers := []shelf{columnShelf(t, writer.path), columnShelf(t, writer.path)}
	readers[0].collation = order.Of("sv_SE")
	for round := range 30 {
		switch at := random.IntN(max(len(books), 1)); {
		case len(books) < 12:
			for range 4 {
				books = append(books, writer.add("Book", anyBook(random)).ID)
			}
		case round%10 == 0:
			writer.define("Book", strings.Replace(bookSchema, "Swedish", pick(random, "Swedish", "A tongue"), 1))
		case round%7 == 0:
			writer.skipToChunkEnd()
		case round%3 == 0:
			must(t, writer.Delete(t.Context(), books[at]))
			books = slices.Delete(books, at, at+1)
			writer.rename("person/1", pick(random, "Adler", "Zorn", "Öst"))
		default:
			must(t, writer.replace(books[at], anyBook(random)))
		}
		readers[1].columns.columns = nil // as in a new process
		for range 6 {
			s, query := pick(random, readers...), anyQuery(random)
			paths := []record.Path{nil, {"year"}}
			var want []string
			tallies := facets.NewTallies(paths)
			for _, hit := range s.plainSearch(query) {
				want = append(want, hit.ID)
				tallies.Add(hit)
			}
			if got := s.find(query); !slices.Equal(got, want) {
				t.Fatalf("in round %d, %+v finds %q, want %q", round, query, got, want)
			}
			if got, err := s.Facets(t.Context(), query, paths); err != nil || !reflect.DeepEqual(got, tallies.Facets(0)) {
				t.Fatalf("in round %d, %+v counts %+v (%v), want %+v", round, query, got, err, tallies.Facets(0))
			}
		}
	}
}

func TestAColumnServesOtherValuesAndProcessesAfterAWrite(t *testing.T) {
	s := booksOfYears(t, 1879, 1887, 1900)
	if total, wasMade := s.where("year<188"); total != 0 || !wasMade {
		t.Errorf("the first use finds %d, and reports progress: %v", total, wasMade)
	}
	must(t, s.replace("book/3", `{"year":1800}`))
	if total, wasMade := columnShelf(t, s.path).where("year<1885"); total != 2 || wasMade {
		t.Errorf("the second use finds %d, and reports progress: %v", total, wasMade)
	}
}

func TestACancelledFirstUseKeepsWhatItHasMade(t *testing.T) {
	s := booksOfYears(t, 1879)
	s.skipToChunkEnd()
	for range 4 {
		s.add("Book", `{}`)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = client.WithProgress(ctx, func(progress client.Progress) {
		if progress.Done > 0 {
			cancel()
		}
	})
	_, err := s.Search(ctx, client.Query{Where: []string{"year"}})
	if chunks := s.count(`SELECT count(*) FROM columns`); !errors.Is(err, context.Canceled) || chunks != 1 {
		t.Errorf("got %v, and %d chunks", err, chunks)
	}
}

func TestALockedCatalogueAnswers(t *testing.T) {
	s := booksOfYears(t, 1879, 1887)
	thaw, err := sqlite.Freeze(t.Context(), s.path)
	must(t, err)
	defer thaw()
	s.db.SetMaxOpenConns(1)
	s.where("year<1880")
	if total, wasMade := s.where("year<1885"); total != 1 || wasMade {
		t.Errorf("the second use finds %d, and reports progress: %v", total, wasMade)
	}
	if patience := s.count(`PRAGMA busy_timeout`); patience < 1000 {
		t.Errorf("later writes wait only %d ms", patience)
	}
}

func TestColumnsAreOnlyACache(t *testing.T) {
	s := booksOfYears(t, 1879, 1887)
	s.where("year")
	s.exec(`UPDATE columns SET packed = CAST(replace(packed, '1887', '1787') AS BLOB)`)
	if total, _ := columnShelf(t, s.path).where("year<1885"); total != 1 {
		t.Errorf("a damaged column gives %d hits", total)
	}
	for i := range maxStoredColumns + 1 {
		s.where(fmt.Sprint("field", i))
	}
	if stored := s.count(`SELECT count(*) FROM columns`); stored != maxStoredColumns || len(s.columns.columns) != maxLoadedColumns {
		t.Errorf("%d columns are stored, and %d loaded", stored, len(s.columns.columns))
	}
	s.define("Book", bookSchema)
	if stored := s.count(`SELECT count(*) FROM columns`); stored != 0 {
		t.Errorf("%d columns outlive their type", stored)
	}
}

func TestCellsChangeOnlyWithTheirVersion(t *testing.T) {
	s := booksOfYears(t, 1879)
	s.collation = order.Of("sv")
	s.add("Book", `{"title":"Åter 2","year":"ca. 1888","language":"dan"}`)
	for _, query := range []client.Query{
		{Where: []string{"language=dan"}}, {Where: []string{"*%=ater"}}, {Filters: []string{"year=1879"}},
		{Sort: client.Sort{By: client.ByTitle}}, {Sort: client.Sort{By: client.ByPath, Path: record.Path{"year"}}},
	} {
		s.find(query)
	}
	if got := fmt.Sprint(columnsVersion, s.count(`SELECT sum(checksum) FROM columns`)); got != "1 11483122647" {
		t.Errorf("the version and checksum are %s; if cells have changed, raise columnsVersion, and for keys the version in package order", got)
	}
}

func TestColumnsDoNotOutliveARestore(t *testing.T) {
	s, other := booksOfYears(t, 1879, 1887), booksOfYears(t, 1900, 1901)
	s.where("year<1885")
	backup := tempPath(t)
	other.exec(`UPDATE clock SET revision = 1000000`)
	must(t, sqlite.Snapshot(t.Context(), other.path, backup))
	must(t, sqlite.Overwrite(t.Context(), s.path, backup))
	if total, _ := s.where("year=1887"); total != 0 {
		t.Errorf("%d records are found by what others held", total)
	}
}

func TestADamagedRecordFailsOnlyTheSearchesThatFindIt(t *testing.T) {
	s := booksOfYears(t, 1879, 1887)
	s.add("Person", `{}`)
	s.exec(`UPDATE records SET content = '{' WHERE id = 'person/1'`)
	query := client.Query{Where: []string{"year"}, Types: []string{"Book"}}
	if got := s.find(query); len(got) != 2 {
		t.Errorf("found %q", got)
	}
	query.Types = nil
	_, err := s.Search(t.Context(), query)
	expectError(t, err, "person/1 is damaged")
}
