package offline

import (
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/searchcases"
	"kartotek/internal/text"
)

func spellingsServer() *searcher {
	server := newSearcher()
	for i, c := range searchcases.All {
		server.put(book(i+1, c.Stored))
	}
	return server
}

func wantEverySpelling(t *testing.T, c *Copy) {
	t.Helper()
	for i, spelling := range searchcases.All {
		for _, typed := range spelling.Found {
			wantFound(t, c, typed, i+1)
			if ranked := found(t, c, client.Query{Text: typed, Sort: client.Sort{By: client.ByRelevance}}); len(ranked) != 1 {
				t.Errorf("by relevance, %q finds %q", typed, ranked)
			}
		}
		for _, typed := range spelling.Missed {
			wantFound(t, c, typed)
		}
	}
}

func TestIdentifiersAndKoreanAreFoundHoweverTheyAreSpaced(t *testing.T) {
	t.Parallel()
	c := copyOf(t, spellingsServer())
	pullOf(t, c, client.Query{})
	wantEverySpelling(t, c)
}

// withFirstTerms is a copy that was indexed by plain words alone.
func withFirstTerms(t *testing.T) *Copy {
	c := copyOf(t, spellingsServer())
	pullOf(t, c, client.Query{})
	must(t, c.write(t.Context(), 0, func(w *writer) error {
		w.last = newSegment(0)
		must(t, w.eachRow(t.Context(), selectRows+`true`, nil, func(r row) {
			words := text.Words(r.Content.Member("title").Text())
			w.last.add(r.number, entry{keys: r.keys, words: " " + strings.Join(words, " "), marked: []string{ofType + r.Type}})
		}))
		must(t, w.Exec(t.Context(), `UPDATE records SET terms = 0`))
		w.Terms = 0
		return w.commit(t.Context())
	}))
	return c
}

func TestACopyWithOlderTermsIsIndexedAgain(t *testing.T) {
	t.Parallel()
	wantEverySpelling(t, withFirstTerms(t))

	if pulled := pullOf(t, withFirstTerms(t), client.Query{}); pulled.Changed > 0 {
		t.Errorf("a pull takes new terms for changes: %+v", pulled)
	}
}
