package cora

import (
	"errors"
	"flag"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/internal/testing/churn"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/need"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
)

const (
	mapType  = "alvin-record"
	searches = "GET /searchResult/"
)

var (
	allMaps    = client.Query{Text: "kartotek", Types: []string{mapType}}
	rankedMaps = client.Query{Text: "karta OR atlas", Raw: true, Types: []string{mapType}}
)

var seeds = flag.Int("list.seeds", need.Size(3, 24), "how many random histories a list is tried in")

// mapRoom is a stand-in whose records are written behind the back of a guest.
type mapRoom struct {
	*standin.Server
	c     *Client
	proxy *coratest.Proxy
	// savedAt is when the next record is saved.
	savedAt time.Time
}

func startMapRoom(t *testing.T) *mapRoom {
	t.Helper()
	server := coratest.StartStandIn(t, standin.Options{})
	open(t, server.URL, nobody) // so that the proxy never sees the first fetch
	proxy := server.Proxy()
	room := &mapRoom{Server: server.StandIn, c: open(t, proxy.URL, nobody), proxy: proxy, savedAt: time.Now().Add(-time.Hour)}
	room.c.listRows = 10
	return room
}

func mapID(number int) string { return fmt.Sprint(mapType, "/", number) }

func (m *mapRoom) save(id, title string, isHidden bool) {
	visibility := "published"
	if isHidden {
		visibility = "unpublished"
	}
	m.savedAt = m.savedAt.Add(time.Microsecond)
	id = strings.TrimPrefix(id, mapType+"/")
	info := data.NewGroup("recordInfo", data.NewAtomic("id", id), data.NewLink("type", "recordType", mapType),
		data.NewLink("validationType", "validationType", "recordStillImage"), data.NewLink("permissionUnit", "permissionUnit", "1"),
		data.NewAtomic("visibility", visibility),
		data.NewGroup("updated", data.NewAtomic("tsUpdated", m.savedAt.UTC().Format("2006-01-02T15:04:05.000000Z"))).Repeat("0"))
	m.Put(standin.Record{Type: mapType, ID: id, Data: data.NewGroup("record", info, data.NewGroup("title", data.NewAtomic("mainTitle", "kartotek "+title)))})
}

func (m *mapRoom) fill(count int, title string) (ids []string) {
	for i := range count {
		ids = append(ids, mapID(1000+i))
		m.save(ids[i], title, false)
	}
	return ids
}

func (m *mapRoom) beforeSearch(do func()) {
	intercept(m.proxy, searches, func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		do()
		forward.ServeHTTP(w, r)
	})
}

func (m *mapRoom) list(t *testing.T, harvest client.Harvest) (ids []string, err error) {
	err = client.List(t.Context(), m.c, harvest, func(batch client.Batch) error {
		ids = append(ids, idsOf(batch.Records)...)
		return nil
	})
	return ids, err
}

// startChurn has a colleague write before each of the first searches. Of ten records, hidden are unreadable.
func (m *mapRoom) startChurn(seed, hidden, searches int) (*churn.Colleague, func(id string) bool) {
	isHidden := func(id string) bool {
		number, _ := strconv.Atoi(strings.TrimPrefix(id, mapType+"/"))
		return number/10_000%10 < hidden
	}
	save := func(id string, number int) {
		m.save(id, []string{"karta", "karta atlas"}[number/100_000%2], isHidden(id))
	}
	colleague := churn.Start(seed, 40, churn.Repository{
		Add: func(number int) string {
			save(mapID(number), number)
			return mapID(number)
		},
		Edit:   save,
		Delete: func(id string) { m.Remove(mapType, strings.TrimPrefix(id, mapType+"/")) },
	})
	m.savedAt = time.Now()
	m.beforeSearch(func() {
		if searches > 0 {
			colleague.Write(4)
		}
		searches--
	})
	return colleague, isHidden
}

func TestAListIsWholeWhateverIsWrittenMeanwhile(t *testing.T) {
	for seed := range *seeds {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			room := startMapRoom(t)
			colleague, isHidden := room.startChurn(seed, []int{0, 4, 9}[seed%3], 1000)
			ids, err := room.list(t, client.Harvest{Query: allMaps})
			must(t, err)
			colleague.Check(t, ids, isHidden)
		})
	}
}

func TestARankedListIsWholeOnceItsHitsLieStill(t *testing.T) {
	for seed := range *seeds {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			room := startMapRoom(t)
			colleague, isHidden := room.startChurn(seed, []int{0, 4, 9}[seed%3], 4)
			ids, err := room.list(t, client.Harvest{Query: rankedMaps})
			must(t, err)
			colleague.Check(t, ids, isHidden)
		})
	}
}

func TestARankedListThatKeepsMovingIsIncomplete(t *testing.T) {
	room := startMapRoom(t)
	ids := room.fill(25, "karta")
	room.savedAt = time.Now()
	room.beforeSearch(func() { room.save(ids[0], "karta", false) })
	_, err := room.list(t, client.Harvest{Query: rankedMaps})
	expectError(t, err, client.ErrIncomplete, "may lack records", "without words")
}

func TestAnUndisturbedListIsReadOnce(t *testing.T) {
	for _, query := range []client.Query{allMaps, {Text: "kartotek", Raw: true, Types: allMaps.Types}} {
		room := startMapRoom(t)
		want := room.fill(46, "")
		if got, err := room.list(t, client.Harvest{Query: query}); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %q, %v", got, err)
		}
		expectSent(t, room.proxy, searches, 5)
	}
}

func TestAListIsWholeThoughSolrMergesSegments(t *testing.T) {
	room := startMapRoom(t)
	want, asked := room.fill(30, ""), 0
	room.beforeSearch(func() {
		asked++
		if asked == 3 {
			room.MergeSegments(4)
		}
	})
	got, err := room.list(t, client.Harvest{Query: allMaps})
	slices.Sort(got)
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAListGoesOnWhereItStopped(t *testing.T) {
	errStop := errors.New("stop")
	// The second is a cursor, as in a pull that an earlier release left unfinished.
	for _, stored := range []string{"", "0 21 0 46 false"} {
		room := startMapRoom(t)
		want := room.fill(46, "")
		harvest := client.Harvest{Query: allMaps, Seen: map[string]bool{}}
		var got []string
		err := client.List(t.Context(), room.c, harvest, func(batch client.Batch) error {
			if len(got) > 20 {
				return errStop
			}
			got, harvest.Resume = append(got, idsOf(batch.Records)...), batch.Resume
			return nil
		})
		expectError(t, err, errStop)
		for _, id := range want[:15] {
			room.save(id, "revised", false)
		}
		if stored != "" {
			harvest.Resume = stored
		}
		rest, err := room.list(t, harvest)
		got = append(got, rest...)
		if err != nil || !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Errorf("from %s: %q, %v", harvest.Resume, got, err)
		}
	}
}

func TestABatchOfLargeRecordsIsBounded(t *testing.T) {
	need.FullSize(t)
	const size = paging.MaxBytes / 8
	room := startMapRoom(t)
	want := room.fill(9, "")
	for _, id := range want {
		stored, _ := room.Get(mapType, strings.TrimPrefix(id, mapType+"/"))
		stored.Data.Child("recordInfo").Set(data.NewAtomic("padding", strings.Repeat("x", size)))
		room.Put(stored)
	}
	room.c.listRows = 0
	var got []string
	must(t, client.List(t.Context(), room.c, client.Harvest{Query: allMaps}, func(batch client.Batch) error {
		if len(batch.Records)*size > paging.MaxBytes {
			t.Errorf("a batch has %d records", len(batch.Records))
		}
		got = append(got, idsOf(batch.Records)...)
		return nil
	}))
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
