package local

import (
	"fmt"
	"strings"
	"testing"

	"kartotek/internal/testing/searchcases"
	"kartotek/internal/text"
)

func spellingsShelf(t *testing.T, field string) shelf {
	s := newShelf(t)
	for _, c := range searchcases.All {
		s.add("Book", fmt.Sprintf(`{%q:"%s"}`, field, c.Stored))
	}
	return s
}

func (s shelf) findsEverySpelling() {
	s.Helper()
	for i, c := range searchcases.All {
		for _, typed := range c.Found {
			s.finds(typed, fmt.Sprint("book/", i+1))
		}
		for _, typed := range c.Missed {
			s.finds(typed)
		}
	}
}

func TestIdentifiersAndKoreanAreFoundHoweverTheyAreSpaced(t *testing.T) {
	t.Parallel()
	spellingsShelf(t, "title").findsEverySpelling()
	spellingsShelf(t, "note").findsEverySpelling()
}

func TestACatalogueOfFormat1IsIndexedAgain(t *testing.T) {
	t.Parallel()
	s := spellingsShelf(t, "title")
	version := s.get("book/1").Version
	// What cannot be read must not keep the rest from opening.
	damaged, person := s.add("Book", `{"title":"Torn"}`), s.add("Person", `{"name":"Lost"}`)
	must(t, s.Write(t.Context(), func(b *Batch) error {
		for i, c := range searchcases.All {
			revision, words := s.get(fmt.Sprint("book/", i+1)).Version, strings.Join(text.Words(c.Stored), " ")
			must(t, b.Exec(t.Context(), `DELETE FROM words WHERE rowid = ?`, revision))
			must(t, b.Exec(t.Context(), `INSERT INTO words (rowid, terms) VALUES (?, ?)`, revision, words))
		}
		must(t, b.Exec(t.Context(), `UPDATE records SET content = '{' WHERE id = ?`, damaged.ID))
		must(t, b.Exec(t.Context(), `UPDATE types SET language = 'later' WHERE name = ?`, person.Type))
		return nil
	}))
	s.finds("9780199555017")
	must(t, s.Write(t.Context(), func(b *Batch) error {
		return b.Exec(t.Context(), `DROP TABLE vocabulary; DROP TABLE columns; DROP VIEW held_files; DROP TABLE files; DROP TABLE receipts; DROP TABLE uniques;
			CREATE INDEX records_by_title ON records (title_key, id_key, type); PRAGMA user_version = 1`)
	}))

	upgraded := openShelf(t, s.path)
	upgraded.findsEverySpelling()
	upgraded.finds("lost", person.ID)
	if upgraded.get("book/1").Version != version {
		t.Error("the upgrade gave a record a new version")
	}
}
