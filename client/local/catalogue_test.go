package local

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"kartotek/client"
	"kartotek/client/conformance"
	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
	"kartotek/schema/jsonschema"
)

func TestMain(m *testing.M) { generate.Main(m) }

const (
	personSchema = `{"properties": {"name": {"type": "string"}, "alias": {"type": "string"}}}`
	bookSchema   = `{"required": ["title"], "properties": {
		"title": {"type": "string"},
		"language": {"enum": ["swe", "dan"], "options": {"enum_titles": ["Swedish", "Danish"]}},
		"authors": {"type": "array", "items": {"type": "string", "cordra": {"type": {"handleReference": {"types": ["Person"]}}}}},
		"sequel": {"type": "string", "cordra": {"type": {"handleReference": {"excludeTypes": ["Person"]}}}},
		"pin": {"type": "string", "format": "password"},
		"key": {"type": "string", "cordra": {"secureProperty": true}}}}`
)

// shelf is a catalogue whose methods end the test when they fail.
type shelf struct {
	testing.TB
	*Catalogue
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tempPath(t testing.TB) string { return filepath.Join(t.TempDir(), "catalogue.db") }

func openShelf(t testing.TB, path string) shelf {
	t.Helper()
	c, err := Open(t.Context(), path, Options{User: "tester"})
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	return shelf{t, c}
}

func newShelf(t testing.TB) shelf {
	s := openShelf(t, tempPath(t))
	s.define("Person", personSchema)
	s.define("Book", bookSchema)
	return s
}

func compile(source string) *jsonschema.Schema {
	return jsonschema.Compile(record.MustParse(source), jsonschema.Options{})
}

func (s shelf) define(name, source string) {
	s.Helper()
	must(s, s.PutSchema(s.Context(), name, compile(source)))
}

func (s shelf) add(typeName, content string) client.Record {
	s.Helper()
	made, err := s.Create(s.Context(), typeName, record.MustParse(content), client.WriteOptions{})
	must(s, err)
	return made
}

func (s shelf) get(id string) client.Record {
	s.Helper()
	found, err := s.Get(s.Context(), id)
	must(s, err)
	return found
}

func (s shelf) replace(id, content string) error {
	_, err := s.Update(s.Context(), s.get(id), record.MustParse(content), client.WriteOptions{})
	return err
}

// find follows a query through all its pages.
func (s shelf) find(query client.Query) (ids []string) {
	s.Helper()
	query.Limit = max(query.Limit, 2)
	for {
		page, err := s.Search(s.Context(), query)
		must(s, err)
		for _, found := range page.Hits {
			ids = append(ids, found.ID)
		}
		if query.After = page.Next; page.Next == "" {
			if page.Total != len(ids) {
				s.Errorf("%+v: the total is %d for %d hits", query, page.Total, len(ids))
			}
			return ids
		}
	}
}

func (s shelf) finds(words string, want ...string) {
	s.Helper()
	if got := s.find(client.Query{Text: words}); !slices.Equal(got, want) {
		s.Errorf("%q found %v, want %v", words, got, want)
	}
}

func expectError(t testing.TB, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestConformance(t *testing.T) {
	conformance.Run(t, func(t *testing.T) conformance.Subject {
		s := newShelf(t)
		s.add("Book", `{"title":"Röda rummet"}`)
		nameOf := func(base string) string { return "Test" + base }
		return conformance.Subject{Repository: s.Catalogue, AtomicUpdates: true, AddType: func(base, source string) string {
			s.define(nameOf(base), conformance.MapLinks(source, nameOf))
			return nameOf(base)
		}}
	})
}

func TestCountAndRemove(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "catalogue.db")
	expectCount := func(want int) {
		t.Helper()
		if got, err := Count(t.Context(), path); got != want || err != nil {
			t.Errorf("counted %d (%v), want %d", got, err, want)
		}
	}
	expectCount(0)
	if _, err := os.Stat(filepath.Dir(path)); err == nil {
		t.Error("counting made a folder")
	}
	s := openShelf(t, path)
	s.define("Book", bookSchema)
	for range 3 {
		s.add("Book", `{}`)
	}
	must(t, s.Delete(t.Context(), "book/2"))
	expectCount(2)
	must(t, s.Close())
	must(t, Remove(path))
	expectCount(0)
}

func TestSeedRunsOnceAndWhole(t *testing.T) {
	path := tempPath(t)
	var runs atomic.Int32
	seed := func(ctx context.Context, b *Batch) error {
		runs.Add(1)
		if err := b.PutSchema(ctx, "Book", compile(bookSchema)); err != nil {
			return err
		}
		_, err := b.Create(ctx, "Book", record.NewObject())
		return err
	}
	_, err := Open(t.Context(), path, Options{Seed: func(ctx context.Context, b *Batch) error {
		return errors.Join(seed(ctx, b), errors.New("interrupted"))
	}})
	expectError(t, err, "interrupted")

	runs.Store(0)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			c, err := Open(t.Context(), path, Options{Seed: seed})
			if err == nil {
				err = c.Close()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if runs.Load() != 1 {
		t.Errorf("the seed ran %d times", runs.Load())
	}
	openShelf(t, path).finds("", "book/1")
}

func TestRacingWritersLoseNothing(t *testing.T) {
	path := newShelf(t).path
	openShelf(t, path).add("Book", `{"tags":[]}`)
	const writers, each = 3, 5
	var group sync.WaitGroup
	for writer := range writers {
		c := openShelf(t, path).Catalogue
		group.Go(func() {
			for done := 0; done < each; {
				base, err := c.Get(t.Context(), "book/1")
				if err == nil {
					tags := base.Content.Member("tags").Insert(0, record.NewString(fmt.Sprint(writer, done)))
					_, err = c.Update(t.Context(), base, base.Content.WithMember("tags", tags), client.WriteOptions{})
				}
				if conflict := (*client.ConflictError)(nil); err == nil {
					done++
				} else if !errors.As(err, &conflict) {
					t.Error(err)
					return
				}
			}
		})
	}
	group.Wait()
	if tags := openShelf(t, path).get("book/1").Content.Member("tags"); tags.Len() != writers*each {
		t.Errorf("the tags are %s", tags.Compact())
	}
}

func TestDamagedRecordIsNamedAndCanBeDeleted(t *testing.T) {
	s := newShelf(t)
	s.add("Book", `{"title":"Inferno"}`)
	_, err := s.db.Exec(`UPDATE records SET content = '{"title":'`)
	must(t, err)
	_, err = s.Search(t.Context(), client.Query{Limit: 5})
	expectError(t, err, "book/1 is damaged")
	must(t, s.Delete(t.Context(), "book/1"))
	s.finds("")
}
