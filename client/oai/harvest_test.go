package oai

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"kartotek/client"
	"kartotek/internal/testing/oaitest"
	standin "kartotek/internal/testing/standin/oai"
)

func sliced(slice client.Slice) client.Harvest {
	return client.Harvest{Query: client.Query{Slice: slice}}
}

func TestHarvestBySetAndDate(t *testing.T) {
	server, s := usual(t)
	h := s.harvest(sliced(client.Slice{Set: "maps", From: "2020-01-01", Until: "2020-01-01T01:05:00+01:00"}))
	expect(t, "the sets", h.gives(server.ID(2), server.ID(3), server.ID(6)).records[1].Sets, []string{"maps:sea"})
	s.harvest(sliced(client.Slice{From: "2020-01-01T00:33:00Z", Until: "2020-01-01"})).gives(numbered(34, 35)...)
	expect(t, "the lists' dates", listRequests(server), []string{"2020-01-01T00:00:00Z 2020-01-01T00:05:00Z", "2020-01-01T00:33:00Z 2020-01-01T23:59:59Z"})

	expectError(t, s.harvest(sliced(client.Slice{From: "1/2/2020"})).err, client.ErrQuery, "from must be a day such as")
	expectError(t, s.harvest(sliced(client.Slice{From: "2021-01-01", Until: "2020-01-01"})).err, client.ErrQuery, "later than")
	connect(t, oaitest.Start(t, oaitest.Options{NoSets: true}).URL).harvest(sliced(client.Slice{Set: "maps"})).gives().warns("has no sets")
}

func TestIncrementalHarvestGoesByTheProvidersClock(t *testing.T) {
	for _, c := range []struct {
		daysOnly bool
		from     string
	}{{false, "2026-03-10T11:59:59Z"}, {true, "2026-03-09"}} {
		var elapsed atomic.Int64
		options := usualOptions()
		options.DaysOnly, options.Now = c.daysOnly, func() time.Time { return usualNow.Add(time.Duration(elapsed.Add(1)-1) * time.Hour) }
		server := oaitest.Start(t, options)
		s := connect(t, server.URL)
		mark := s.all().last.Mark
		server.PutTitled(server.ID(3), "Changed")
		server.Delete(server.ID(4))
		h := s.harvest(client.Harvest{Since: mark}).gives(server.ID(3)).warns()
		expect(t, "the deleted", h.deleted, []string{server.ID(4)})
		expect(t, "the lists' dates", listRequests(server), []string{"", c.from})
		if h.last.IsWhole || h.last.Mark <= mark {
			t.Errorf("after %s came %+v", mark, h.last)
		}
	}
}

func TestIncrementalHarvestOfNothing(t *testing.T) {
	options := usualOptions()
	options.ForgetsDeletions = true
	s := connect(t, oaitest.Start(t, options).URL)
	for until, mark := range map[string]string{"": "2026-03-10T12:00:00Z", "2021-01-01": "2026-01-01T00:00:00Z"} {
		harvest := sliced(client.Slice{Until: until})
		harvest.Since = "2026-01-01T00:00:00Z"
		last := s.harvest(harvest).gives().warns("only a full harvest").last
		expect(t, "the mark and IsWhole", fmt.Sprint(last.Mark, " ", last.IsWhole), mark+" false")
	}
	expect(t, "the mark", canned(t, strings.Replace(page(""), "2026-03-10T12:00:00Z", "now", 1)).all().gives().last.Mark, "")
}

func TestResume(t *testing.T) {
	server, s := usual(t)
	first := s.harvestBatches(client.Harvest{}, 2)
	expectError(t, first.err, errStop)
	resume := first.last.Resume
	last := connect(t, server.URL).harvest(client.Harvest{Resume: resume}).gives(numbered(21, usualCount)...).warns().last
	expect(t, "the last batch", fmt.Sprint(last.Mark, " ", last.IsWhole, last.Total), "2026-03-10T12:00:00Z true 35")

	other := client.Harvest{Resume: resume, Query: client.Query{Types: []string{standin.MARC}}}
	s.harvest(other).gives(numbered(1, usualCount)...).warns("starts again")
	s.harvest(client.Harvest{Resume: strings.Replace(resume, `"format":1`, `"format":2`, 1)}).isWhole().warns("starts again")

	server.ExpireTokens()
	s.harvest(client.Harvest{Resume: resume}).isWhole().warns("lost its place after 20 records")
}

func TestAnOldTokenIsNotTakenForTheEnd(t *testing.T) {
	_, s := usual(t)
	resume := s.harvestBatches(client.Harvest{}, 2).last.Resume
	for _, code := range []string{noRecordsMatch, badArgument} {
		forgetful := turningAway(t, 1, func(w http.ResponseWriter, _ *http.Request) { write(w, envelope(`<error code="`+code+`"/>`)) })
		forgetful.harvest(client.Harvest{Resume: resume}).isWhole()
	}
	turningAway(t, int32(harvestRetries.failed.Tries), status(500, "")).harvest(client.Harvest{Resume: resume}).isWhole()
}

func TestHarvestFetchesAheadOneRequestAtATime(t *testing.T) {
	provider := standin.New(oaitest.Options{Generated: 1000, PageSize: 10})
	var running, requests atomic.Int32
	second := make(chan struct{})
	s := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		if running.Add(1) > 1 {
			t.Error("two requests at once")
		}
		if requests.Add(1) == 2 {
			close(second)
		}
		time.Sleep(time.Millisecond)
		running.Add(-1)
		provider.ServeHTTP(w, r)
	}))
	expectError(t, s.Harvest(t.Context(), client.Harvest{}, func(client.Batch) error {
		<-second
		time.Sleep(50 * time.Millisecond)
		return errStop
	}), errStop)
	if requests.Load() > 2 {
		t.Errorf("%d pages were fetched while the first was stored", requests.Load())
	}
}

func TestMemoryOfEntriesIsBoundedAndStillSeesAWideCircle(t *testing.T) {
	pageOf := func(number int) []entry {
		entries := make([]entry, 1000)
		for i := range entries {
			entries[i].ID = strconv.Itoa(number*len(entries) + i)
		}
		return entries
	}
	var m memory
	for number := range 4 * remembered / 1000 {
		if _, news := m.sift(pageOf(number)); news != 1000 {
			t.Fatalf("page %d has %d new entries", number, news)
		}
	}
	if _, news := m.sift(pageOf(0)); news != 0 || len(m.recent)+len(m.older) > 2*remembered {
		t.Errorf("the first page has %d new entries again, and %d are held", news, len(m.recent)+len(m.older))
	}
}

// Whatever the faults and wherever it is stopped, a harvest that ends without an error has given every record.
func TestNoIncompleteListPassesForComplete(t *testing.T) {
	server, s := usual(t)
	faults := slices.DeleteFunc(slices.Clone(standin.Faults), func(fault standin.Fault) bool { return fault == standin.EndlessEmptyPages })
	rapid.Check(t, func(t *rapid.T) {
		server.SetFaults(rapid.SliceOfN(rapid.SampledFrom(faults), 0, 5).Draw(t, "faults")...)
		s.address.Store(nil)
		got, harvest := map[string]bool{}, client.Harvest{}
		for _, batches := range append(rapid.SliceOfN(rapid.IntRange(1, 3), 0, 3).Draw(t, "stops"), -1) {
			if rapid.Bool().Draw(t, "expired") {
				server.ExpireTokens()
			}
			h := s.harvestBatches(harvest, batches)
			for _, id := range ids(h.records) {
				got[id] = true
			}
			if h.err == nil && len(got) != usualCount {
				t.Fatalf("the list passed for complete with %v", slices.Sorted(maps.Keys(got)))
			}
			harvest.Resume = cmp.Or(h.last.Resume, harvest.Resume)
		}
	})
}
