package cordra

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/sieve"
	"kartotek/schema/jsonschema"
)

const narrowedSchema = `{"type":"object","properties":{
	"title":{"type":"string","title":"Main title"},"year":{"type":"number"},"bound":{"type":"boolean"},"any":{},
	"language":{"type":"string","enum":["swe","eng","?"],"options":{"enum_titles":["Swedish","English","Unknown"]}},
	"see":{"type":"string","cordra":{"type":{"handleReference":{"types":["Book"],"prepend":"test"}}}},
	"tags":{"type":"array","items":{"type":"string"}},
	"by":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"}}}}}}`

func sifted(t *testing.T, repository client.Repository, where ...string) (ids []string, tested int) {
	t.Helper()
	page, err := sieve.Search(t.Context(), repository, client.Query{Where: where, Limit: 200})
	must(t, err)
	for _, hit := range page.Hits {
		ids = append(ids, hit.ID)
	}
	return slices.Sorted(slices.Values(ids)), page.Tested
}

func TestNarrowingKeepsEveryHit(t *testing.T) {
	texts := []string{
		"Röda rummet", "Ro\u0308da rummet", "Hemsöbo\u0308rna", "Hemsöbörna", "?", "", " ", "東京", "a/b (1)", `C:\x "y"`, "1880", "null", "yes",
		"e\u0341n", "én", "OR", strings.Repeat("x", 300), "İ", "swe",
	}
	scalars := []string{`1880`, `1880.0`, `1.88e3`, `18800e-1`, `-1880`, `0`, `0.50`, `7`, `9780306406158`, `true`, `false`, `null`, `"swe"`, `"eng"`, `"?"`}
	for _, each := range texts {
		quoted, _ := json.Marshal(each)
		scalars = append(scalars, string(quoted))
	}
	typed := slices.Concat(texts, []string{"1880.00", "1.88e3", "-1880", "0.5", "007", "9780306406158", "no", "true", "Swedish", "english", "Unknown", "1800..1900", "test/swe"})
	fields := []string{"title", "year", "bound", "any", "language", "tags", "by", "see", "extra"}
	names := append(slices.Clone(fields), "Main title", "name", "by/name", "by/0/name", "tags/1", "*")
	onEveryIndex(t, func(t *testing.T, s site) {
		random := rand.New(rand.NewPCG(1, 2))
		pick := func(from []string) string { return from[random.IntN(len(from))] }
		// A record may be older than its schema, and so have any shape.
		types := []string{s.AddType("Book", `{}`), s.AddType("Note", `{}`)}
		shapes := []string{`%[1]s`, `%[1]s`, `%[1]s`, `[%s,%s]`, `[{"name":%s},{"name":%s}]`, `{"name":%[1]s}`}
		for i := range 60 {
			var members []string
			for _, field := range fields {
				if random.IntN(4) > 0 {
					members = append(members, fmt.Sprintf(`%q:`, field)+fmt.Sprintf(pick(shapes), pick(scalars), pick(scalars)))
				}
			}
			must(t, s.StandIn.Add(types[i%6/5], fmt.Sprint("test/", i), "{"+strings.Join(members, ",")+"}"))
		}
		must(t, s.c.PutSchema(t.Context(), types[0], jsonschema.Compile(record.MustParse(narrowedSchema), jsonschema.Options{})))
		conditions := []string{"_modified>=-1h", "_modified<=today", "_created=today", "_created>2020", "_modified!=2020", "_modifiedBy=admin", "_createdBy=admin"}
		for _, name := range names {
			conditions = append(conditions, name, name+"=")
		}
		for _, value := range typed {
			conditions = append(conditions, "language="+value, "see=test/"+value, pick(names)+"="+value, pick(names)+pick([]string{"=", "=", "!=", "<", "%="})+value)
		}
		whole := allRecords(t, s.c)
		for _, where := range conditions {
			query := client.Query{Where: []string{where}, Limit: 200}
			own, err := sieve.Whole(t.Context(), s.c, query)
			must(t, err)
			narrowed, _, err := sieve.Split(t.Context(), s.c, query)
			must(t, err)
			page, err := s.c.Search(t.Context(), narrowed)
			must(t, err)
			for _, r := range whole {
				if own.Admit(r) && !slices.ContainsFunc(page.Hits, func(hit client.Record) bool { return hit.ID == r.ID }) {
					t.Errorf("%s, sent as %q, misses %s", where, narrowed.Filters, r.Content.Compact())
				}
			}
		}
	})
}

func allRecords(t *testing.T, c *Client) []client.Record {
	t.Helper()
	page, err := c.Search(t.Context(), client.Query{Limit: 200})
	must(t, err)
	must(t, sieve.Complete(t.Context(), c, page.Hits, nil))
	return page.Hits
}

func TestNarrowingSendsFewerRecords(t *testing.T) {
	onEveryIndex(t, func(t *testing.T, s site) {
		book := s.AddType("Book", narrowedSchema)
		s.Create(book, "", `{"title":"Röda rummet","year":1880,"language":"swe","by":[{"name":"August"}]}`)
		for range 3 {
			s.Create(book, "", `{"title":"Emma","year":1815,"language":"eng","bound":true,"tags":["novel"]}`)
		}
		for where, want := range map[string]int{
			"Main title=Röda rummet": 1, "year=1880": 1, "language=Swedish": 1, "name=August": 1, "bound=yes": 3, "tags=": 1, "by/name=": 3,
			"extra=x": 0, "_modified<2020": 0, "_created>=2032": 0,
		} {
			if ids, tested := sifted(t, s.c, where); len(ids) != want || tested != want {
				t.Errorf("%s finds %d of %d records sent, want %d", where, len(ids), tested, want)
			}
		}
	})
}

func TestATypeWithHooksIsNotNarrowed(t *testing.T) {
	s := startSite(t, "2.0")
	s.Create(s.AddVeiledType("Veiled", narrowedSchema), "", `{"title":"Emma"}`)
	if _, tested := sifted(t, s.c, "title=Persuasion"); tested != 1 {
		t.Errorf("%d records were sent", tested)
	}
}

func TestAnIDThatTheIndexMissesIsStillFound(t *testing.T) {
	s := startSite(t, "2.0")
	id := s.Create(s.AddType("Book", narrowedSchema), "test/Emma", `{"year":1815}`)
	page, err := sieve.Search(t.Context(), s.c, client.Query{Text: id, Where: []string{"year=1815"}, Limit: 1})
	if err != nil || len(page.Hits) != 1 {
		t.Errorf("got %+v, %v", page, err)
	}
}
