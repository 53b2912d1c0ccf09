package local

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
)

func TestSearchFoldsCaseAndAccents(t *testing.T) {
	s := newShelf(t)
	for title, queries := range map[string][]string{
		"Łódź": {"lodz", "ŁÓDŹ", "lo"}, "Søren": {"soren"}, "Straße": {"strasse", "STRAß"}, "Ro\u0308da": {"röda", "roda"},
		"L'Étranger": {"l'etranger", "etranger", "letr"}, "Ὀδύσσεια": {"οδυσσεια"}, "源氏物語": {"物語"},
	} {
		id := s.add("Book", fmt.Sprintf(`{"title":%q}`, title)).ID
		for _, words := range queries {
			s.finds(words, id)
		}
	}
}

func TestWhatIsIndexed(t *testing.T) {
	s := newShelf(t)
	s.add("Book", `{"language":"swe","pin":"sesame","year":1879,"unknown":{"deep":["treasure",true,null]},"title":{"not":"text"}}`)
	for _, words := range []string{"swedish", "swe 1879", "treasure", "text"} {
		s.finds(words, "book/1")
	}
	for _, words := range []string{"sesame", "danish", "deep", "true", "null", "book"} {
		s.finds(words)
	}
}

func TestLinkedTitlesFollowTheirRecords(t *testing.T) {
	s := newShelf(t)
	s.add("Person", `{"name":"Strinberg","alias":"Ulf"}`)
	book := s.add("Book", `{"title":"Inferno","authors":["person/1"]}`)
	s.finds("strinberg inferno", "book/1")
	s.finds("ulf", "person/1")

	must(t, s.replace("person/1", `{"name":"Strindberg"}`))
	s.finds("strinberg")
	s.finds("strindberg", "person/1", "book/1")

	must(t, s.Delete(t.Context(), "person/1"))
	s.finds("strindberg")
	s.finds("inferno", "book/1")
	if s.get("book/1").Version != book.Version {
		t.Error("the book got a new version without being changed")
	}
}

func TestRanking(t *testing.T) {
	s := newShelf(t)
	for _, content := range []string{
		`{"title":"Red room"}`, `{"title":"The red room"}`, `{"title":"Red","note":"room"}`, `{"title":"Red rooms"}`, `{"title":"Book 1"}`,
	} {
		s.add("Book", content)
	}
	s.finds("red room", "book/4", "book/1", "book/2", "book/3")
	s.finds(" Book/1 ", "book/1", "book/5")
	s.finds("book/5", "book/5")
	if got := s.find(client.Query{Text: "book/1", Types: []string{"Person"}}); len(got) > 0 {
		t.Errorf("an id got past the filter: %v", got)
	}
}

func TestSortsPutMissingValuesLast(t *testing.T) {
	s := newShelf(t)
	for _, content := range []string{
		`{"title":"Zola","n":[10]}`, `{}`, `{"title":"Émile","n":["text"]}`, `{"title":"[abel]","n":[9,99]}`, `{"n":[null]}`, `{"title":"emma","n":[-2.5]}`,
	} {
		s.add("Book", content)
	}
	for _, c := range []struct {
		sort client.Sort
		want string
	}{
		{client.Sort{By: client.ByTitle}, "436125"},
		{client.Sort{By: client.ByTitle, Descending: true}, "163452"},
		{client.Sort{By: client.ByPath, Path: record.ParsePath("n/*")}, "641325"},
		{client.Sort{By: client.ByPath, Path: record.ParsePath("n"), Descending: true}, "314652"},
		{client.Sort{By: client.ByPath, Path: record.ParsePath("title")}, "436125"},
	} {
		if got := strings.ReplaceAll(strings.Join(s.find(client.Query{Sort: c.sort}), ""), "book/", ""); got != c.want {
			t.Errorf("%+v gave %s, want %s", c.sort, got, c.want)
		}
	}
}

// Past fewHits, SQLite walks an index instead of sorting.
func TestManyHitsComeInOrder(t *testing.T) {
	s := newShelf(t)
	s.add("Person", `{"name":"Same"}`)
	var ids []string
	must(t, s.Write(t.Context(), func(b *Batch) error {
		for i := range fewHits + 1 {
			made, err := b.Create(t.Context(), "Book", record.MustParse(fmt.Sprintf(`{"title":"Same %04d"}`, i/7)))
			if err != nil {
				return err
			}
			ids = append(ids, made.ID)
		}
		return nil
	}))
	for i, by := range []client.SortKey{client.ByTitle, client.ByID, client.ByCreated, client.ByModified} {
		query := client.Query{Text: []string{"same", ""}[i/2], Types: []string{"Book"}, Limit: 900, Sort: client.Sort{By: by, Descending: i%2 == 1}}
		got := s.find(query)
		if query.Sort.Descending {
			slices.Reverse(got)
		}
		if !slices.Equal(got, ids) {
			t.Errorf("%+v gave %d hits, or another order", query, len(got))
		}
	}
}

func TestWritesBetweenPagesSkipNoRecord(t *testing.T) {
	for _, sort := range []client.Sort{{}, {By: client.ByTitle}, {By: client.ByPath, Path: record.Path{"title"}}} {
		s := newShelf(t)
		for range 5 {
			s.add("Book", `{"title":"Misspelt"}`)
		}
		for query := (client.Query{Text: "misspelt", Sort: sort, Limit: 2}); ; {
			page, err := s.Search(t.Context(), query)
			must(t, err)
			for _, found := range page.Hits {
				must(t, s.replace(found.ID, `{"title":"Right"}`))
			}
			if query.After = page.Next; page.Next == "" {
				break
			}
		}
		s.finds("misspelt")
	}
}

func TestQueriesThatCannotBeRead(t *testing.T) {
	s := newShelf(t)
	for _, query := range []client.Query{{Text: "title:a", Raw: true}, {After: "2"}, {After: "null"}, {After: `{"r":-1}`}} {
		if _, err := s.Search(t.Context(), query); !errors.Is(err, client.ErrQuery) {
			t.Errorf("%+v gave %v", query, err)
		}
	}
}

func FuzzRecordIsFoundByItsTitle(f *testing.F) {
	for _, seed := range []string{"Röda rummet", `a "b" OR NEAR(c*)`, "_a ^b @1 #book_1", "a/b", "/", "\x00\xff", "İ\u0308 ’", strings.Repeat("long", 10_000)} {
		f.Add(seed)
	}
	s := newShelf(f)
	f.Fuzz(func(t *testing.T, title string) {
		made, err := s.Create(t.Context(), "Book", record.NewObject(record.NewString(title).Named("title")), client.WriteOptions{})
		must(t, err)
		shelf{t, s.Catalogue}.finds(title, made.ID)
		must(t, s.Delete(t.Context(), made.ID))
	})
}
