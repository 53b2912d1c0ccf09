package cordra

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/internal/record"
	"kartotek/internal/testing/churn"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/need"
	standin "kartotek/internal/testing/standin/cordra"
)

const titledSchema = `{"properties":{"title":{"type":"string"}}}`

var indexes = map[string]standin.Options{
	"1.0.7": {Legacy: true}, "2.0": {}, "later": {Later: true},
	"Elasticsearch": {Elasticsearch: true, Window: 10}, "Elasticsearch with a window below a page": {Later: true, Elasticsearch: true, Window: 3},
}

// shelf is a stand-in with one type, whose hook hides a record with the member "hidden".
type shelf struct {
	site
	typeName string
}

func startShelf(t *testing.T, options standin.Options) shelf {
	t.Helper()
	options.Scripts = []standin.Script{{Mark: "hide", OnResolution: func(content *record.Node) (*record.Node, error) {
		if content.Member("hidden").IsTrue() {
			return nil, errors.New("hidden")
		}
		return content, nil
	}}}
	server := cordratest.StartStandIn(t, options)
	proxy := server.Proxy()
	s := shelf{site{Server: server, proxy: proxy, c: open(t, proxy.URL, admin)}, "Note"}
	must(t, server.StandIn.Add(SchemaType, "test/schema", `{"identifier":"","name":"Note","javascript":"hide","schema":`+titledSchema+`}`))
	s.c.listRows = 5
	return s
}

func (s shelf) fill(t *testing.T, count int, padding string) (ids []string) {
	t.Helper()
	for i := range count {
		ids = append(ids, fmt.Sprintf("test/%03d", i))
		must(t, s.StandIn.Add(s.typeName, ids[i], fmt.Sprintf(`{"title":"%03d","padding":%q}`, count-i, padding)))
	}
	return ids
}

func (s shelf) list(t *testing.T, harvest client.Harvest) (ids []string, err error) {
	harvest.Query.Types = []string{s.typeName}
	err = client.List(t.Context(), s.c, harvest, func(batch client.Batch) error {
		for _, r := range batch.Records {
			ids = append(ids, r.ID)
		}
		return nil
	})
	return ids, err
}

func (s shelf) expectList(t *testing.T, harvest client.Harvest, want []string) {
	t.Helper()
	if got, err := s.list(t, harvest); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestAListIsWholeWhateverIsWrittenMeanwhile(t *testing.T) {
	orders := []client.Sort{{By: client.ByID}, {By: client.ByTitle}, {By: client.ByModified}, {By: client.ByRelevance}}
	isHidden := func(id string) bool { return strings.HasSuffix(id, "7") }
	content := func(id string, number int) string {
		return fmt.Sprintf(`{"title":"%d","hidden":%t}`, number, isHidden(id))
	}
	for name, options := range indexes {
		for seed := range need.Size(len(orders), 16) {
			t.Run(fmt.Sprint(name, " ", seed), func(t *testing.T) {
				s := startShelf(t, options)
				// A write of a hidden record is carried out, whatever its answer.
				send := func(method, id, body string) {
					request := httptest.NewRequest(method, "/objects/"+id, strings.NewReader(body))
					request.SetBasicAuth(cordratest.User, cordratest.Password)
					s.StandIn.ServeHTTP(httptest.NewRecorder(), request)
				}
				colleague := churn.Start(seed, 30, churn.Repository{
					Add: func(number int) string {
						id := fmt.Sprintf("test/%c%d", "aB"[number%2], number)
						must(t, s.StandIn.Add(s.typeName, id, content(id, number)))
						return id
					},
					Edit:   func(id string, number int) { send(http.MethodPut, id, content(id, number)) },
					Delete: func(id string) { send(http.MethodDelete, id, "") },
				})
				s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
					colleague.Write(3)
					forward.ServeHTTP(w, r)
				})
				ids, err := s.list(t, client.Harvest{Query: client.Query{Sort: orders[seed%len(orders)]}, Sorted: true})
				must(t, err)
				colleague.Check(t, ids, isHidden)
			})
		}
	}
}

func TestAnUndisturbedListIsInOrder(t *testing.T) {
	for name, options := range indexes {
		t.Run(name, func(t *testing.T) {
			s := startShelf(t, options)
			ids := s.fill(t, 23, "")
			s.expectList(t, client.Harvest{}, ids)
			slices.Reverse(ids)
			s.expectList(t, client.Harvest{Query: client.Query{Sort: client.Sort{By: client.ByTitle}}, Sorted: true}, ids)
			expectSent(t, s.proxy, "GET /objects/test", 0)
		})
	}
}

func TestAnUndisturbedListCostsOneRequestMoreThanItsPages(t *testing.T) {
	for records, requests := range map[int]int{5: 1, 23: 6} {
		s := startShelf(t, standin.Options{})
		s.expectList(t, client.Harvest{}, s.fill(t, records, ""))
		expectSent(t, s.proxy, "GET /objects", requests)
	}
}

func TestAListGoesOnFromAPageNumber(t *testing.T) {
	s := startShelf(t, standin.Options{})
	ids, seen := s.fill(t, 12, ""), map[string]bool{}
	for _, id := range ids[:5] {
		seen[id] = true
	}
	s.Delete(ids[0])
	s.expectList(t, client.Harvest{Resume: "1", Seen: seen}, append(slices.Clone(ids[6:]), ids[5]))
}

func TestAListThatCannotBeCheckedIsIncomplete(t *testing.T) {
	for _, reply := range []string{`{"size":12,"results":["test/000"`, `{"pageSize":1,"size":12,"results":["test/000"]}`, `{}`, webPage} {
		s := startShelf(t, standin.Options{})
		s.fill(t, 12, "")
		s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			if r.URL.Query().Get("pageSize") == "-1" {
				_, _ = io.WriteString(w, reply)
			} else {
				forward.ServeHTTP(w, r)
			}
		})
		_, err := s.list(t, client.Harvest{})
		expectError(t, err, client.ErrIncomplete, "may lack records")
	}
}

func TestABatchOfLargeRecordsIsBounded(t *testing.T) {
	need.FullSize(t)
	s := startShelf(t, standin.Options{})
	s.c.listRows = 0
	const size = paging.MaxBytes / 8
	want := s.fill(t, 10, strings.Repeat(" ", size))
	var got []string
	must(t, client.List(t.Context(), s.c, client.Harvest{}, func(batch client.Batch) error {
		if len(batch.Records)*size > paging.MaxBytes {
			t.Errorf("a batch has %d records", len(batch.Records))
		}
		for _, r := range batch.Records {
			got = append(got, r.ID)
		}
		return nil
	}))
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestBrowsingEndsAtTheWindowOfElasticsearch(t *testing.T) {
	s := startShelf(t, standin.Options{Elasticsearch: true, Window: 10})
	ids := s.fill(t, 13, "")
	for _, limit := range []int{1, 4, 5, 50} {
		query := client.Query{Sort: client.Sort{By: client.ByID}, Limit: limit}
		var got []string
		for {
			page, err := s.c.Search(t.Context(), query)
			must(t, err)
			for _, hit := range page.Hits {
				got = append(got, hit.ID)
			}
			if page.Total != len(ids) || page.IsCut != (page.Next == "") {
				t.Errorf("in pages of %d: %+v", limit, page)
			}
			if page.Next == "" {
				break
			}
			query.After = page.Next
		}
		if !slices.Equal(got, ids[:10]) {
			t.Errorf("in pages of %d: %q", limit, got)
		}
	}
	facets, err := s.c.Facets(t.Context(), client.Query{}, []record.Path{{"title"}})
	if err != nil || facets[0].Counted != 10 {
		t.Errorf("got %+v, %v", facets, err)
	}
}

func TestAServerThatFailsIsNotTakenForElasticsearch(t *testing.T) {
	s := startShelf(t, standin.Options{})
	s.fill(t, 3, "")
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.URL.Query().Has("sortFields") {
			w.WriteHeader(http.StatusInternalServerError)
		} else {
			forward.ServeHTTP(w, r)
		}
	})
	_, err := s.c.Search(t.Context(), client.Query{Limit: 2, After: "1"})
	expectError(t, err, nil, "500")
}

func TestElasticsearchSortsThoughNoRecordHasAField(t *testing.T) {
	s := startShelf(t, standin.Options{Elasticsearch: true})
	ids := s.fill(t, 2, "")
	expectHits(t, s.c, client.Query{Sort: client.Sort{By: client.ByTitle}}, ids[1], ids[0])
	byYear := client.Query{Sort: client.Sort{By: client.ByPath, Path: record.Path{"year"}}}
	expectHits(t, s.c, byYear, ids...)
	s.Put(ids[1], `{"year":1879}`)
	expectHits(t, s.c, byYear, ids[1], ids[0])

	user := s.AddUser("a long password")
	found, err := s.c.Principals(t.Context(), user)
	if err != nil || len(found) != 1 || found[0].Name != user {
		t.Errorf("got %+v, %v", found, err)
	}
}

func TestElasticsearchCountsAReferrerWhoseIDIsLonger(t *testing.T) {
	server := cordratest.StartStandIn(t, standin.Options{Elasticsearch: true})
	note := server.AddType("Note", `{"properties":{"see":{"type":"string","cordra":{"type":{"handleReference":{"types":["Note"]}}}}}}`)
	server.Create(note, "test/a", `{}`)
	server.Put("test/a", `{"see":"test/a"}`)
	server.Create(note, "test/a-1", `{"see":"test/a"}`)
	if count, err := open(t, server.URL, admin).CountReferrers(t.Context(), "test/a"); count != 1 || err != nil {
		t.Errorf("got %d, %v", count, err)
	}
}
