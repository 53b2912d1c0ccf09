package local

import (
	"fmt"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/prose"
)

// linkedShelf has books that all link to person/1.
func linkedShelf(t testing.TB, books int) shelf {
	s, words := newShelf(t), prose.New()
	must(t, s.Write(t.Context(), func(batch *Batch) error {
		_, err := batch.Create(t.Context(), "Person", record.MustParse(`{"name":"Quagga"}`))
		for i := 0; i < books && err == nil; i++ {
			_, err = batch.Create(t.Context(), "Book", record.MustParse(fmt.Sprintf(`{"title":%q,"authors":["person/1"],"note":%q}`, words(4), words(30))))
		}
		return err
	}))
	return s
}

func (s shelf) rename(id, name string) {
	s.Helper()
	must(s, s.replace(id, fmt.Sprintf(`{"name":%q}`, name)))
}

// Each write of a segment is followed by merges, whose cost grows with the index.
func TestReindexingWritesNoSegmentForEachRecord(t *testing.T) {
	const books = 300
	s := linkedShelf(t, books)
	s.add("Book", fmt.Sprintf(`{"title":"Long","authors":["person/1"],"note":%q}`, strings.Repeat("word ", batchBytes/4)))
	s.add("Book", `{"title":"In the next batch","authors":["person/1"]}`)
	for _, step := range []struct {
		change      func()
		found, lost string
	}{
		{func() { s.rename("person/1", "Zebra") }, "zebra", "quagga"},
		{func() { s.define("Book", bookSchema) }, "zebra", "quagga"},
		{func() { must(t, s.Delete(t.Context(), "person/1")) }, "", "zebra"},
	} {
		s.db.SetMaxOpenConns(1)
		changes := func() (count int) {
			must(t, s.db.QueryRow(`SELECT total_changes()`).Scan(&count))
			return count
		}
		before := changes()
		step.change()
		if written := changes() - before; written > 6*books {
			t.Errorf("%d rows were written for %d records", written, books)
		}
		found := s.find(client.Query{Text: step.found, Types: []string{"Book"}, Limit: 1000})
		if lost := s.find(client.Query{Text: step.lost, Limit: 1000}); len(found) != books+2 || len(lost) != 0 {
			t.Errorf("%q finds %d records, and %q finds %d", step.found, len(found), step.lost, len(lost))
		}
	}
}

func BenchmarkReindex(b *testing.B) {
	for _, books := range []int{500, 5000} {
		b.Run(fmt.Sprint("rename/", books), func(b *testing.B) {
			s, round := linkedShelf(b, books), 0
			for b.Loop() {
				round++
				s.rename("person/1", fmt.Sprint("Zebra ", round))
			}
		})
		b.Run(fmt.Sprint("delete/", books), func(b *testing.B) {
			s := linkedShelf(b, books)
			person, err := s.Get(b.Context(), "person/1")
			must(b, err)
			for b.Loop() {
				must(b, s.Delete(b.Context(), person.ID))
				b.StopTimer()
				_, err := s.Recreate(b.Context(), person, client.WriteOptions{})
				must(b, err)
				b.StartTimer()
			}
		})
		b.Run(fmt.Sprint("types add/", books), func(b *testing.B) {
			s := linkedShelf(b, books)
			for b.Loop() {
				s.define("Book", bookSchema)
			}
		})
	}
}
