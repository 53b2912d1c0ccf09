//go:build unix

package main

import (
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/standin/cordra"
)

const listedPeople = 450

func crowdedCordra(t *testing.T, options cordra.Options) *site {
	t.Helper()
	s := cordraSiteOn(t, cordratest.StartStandIn(t, options))
	for i := range listedPeople {
		if err := s.cordra.StandIn.Add(s.personType, fmt.Sprintf("test/%03d", i), fmt.Sprintf(`{"name":"Lind %03d","dates":"1879"}`, i)); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

// wholeLists are commands, and what each says once it has had so many people.
func (s *site) wholeLists(people int) (commands [][]string, told []string) {
	count := fmt.Sprint(people)
	commands = [][]string{
		{"values", "dates", "--type", s.personType},
		{"check", "--type", s.personType},
		{"fix", "--type", s.personType, "--set", "dates=1880"},
		{"export", "--type", s.personType, "-o", filepath.Join(s.home, "people.jsonl"), "--yes"},
		{"pull", "--full", "--type", s.personType},
	}
	return commands, []string{count, count + " records", count, count + " records", "the copy has " + count}
}

func (s *site) wantAllPeople(args ...string) {
	s.t.Helper()
	if ids, _ := s.run(exitDone, append(args, "--all", "--ids")...); len(strings.Fields(ids)) != listedPeople {
		s.t.Errorf("kartotek %q lists %d records, want %d", args, len(strings.Fields(ids)), listedPeople)
	}
}

func TestADeletionBetweenPagesHidesNoOtherRecord(t *testing.T) {
	s := crowdedCordra(t, cordra.Options{Later: true})
	var isArmed atomic.Bool
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.URL.Query().Get("pageNum") == "1" && isArmed.Swap(false) {
			s.cordra.Delete("test/000")
		}
		forward.ServeHTTP(w, r)
	})
	disturbed := func(list func()) {
		isArmed.Store(true)
		list()
		s.cordra.Create(s.personType, "test/000", `{"name":"Lind 000","dates":"1879"}`)
	}
	commands, told := s.wholeLists(listedPeople)
	for i, args := range commands {
		disturbed(func() { s.wantTold(exitDone, told[i], args...) })
	}
	disturbed(func() { s.wantAllPeople("search", "--sort", "title") })
	disturbed(func() { s.wantAllPeople("cordra", "search", "--like", s.file(`{"dates":"1879"}`)) })
}

func TestListsGetPastTheWindowOfElasticsearch(t *testing.T) {
	s := crowdedCordra(t, cordra.Options{Elasticsearch: true, Window: 200})
	commands, told := s.wholeLists(listedPeople)
	for i, args := range commands {
		s.wantTold(exitDone, told[i], args...)
	}
	s.wantAllPeople("search", "--sort", "title")
	s.wantAllPeople("search", "--sort", "subjects/*")
	s.wantTold(exitDone, "200 of 450; the server pages no further", "search", "--limit", "300", "--ids")
}

func TestAListThatMayLackRecordsExitsAsPartlyDone(t *testing.T) {
	s := crowdedCordra(t, cordra.Options{})
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if query := r.URL.Query(); query.Has("ids") && query.Get("pageSize") == "-1" {
			w.WriteHeader(http.StatusInternalServerError)
		} else {
			forward.ServeHTTP(w, r)
		}
	})
	commands, _ := s.wholeLists(listedPeople)
	for _, args := range append(commands, []string{"search", "--all"}) {
		s.wantTold(exitPartly, "the list may lack records", args...)
	}
}

func TestAResumedPullFetchesOnlyWhatItLacks(t *testing.T) {
	s := crowdedCordra(t, cordra.Options{})
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.URL.Query().Get("pageNum") == "2" {
			hangUp(w, r, forward)
		}
		forward.ServeHTTP(w, r)
	})
	s.wantTold(exitPartly, "400 new", "pull")
	s.mendLine()
	s.cordra.Delete("test/000")
	asked := len(s.proxy.Requests())
	s.wantTold(exitDone, `"added":50,`, "pull", "--json")
	for _, request := range s.proxy.Requests()[asked:] {
		if strings.Contains(request.Reply, "Lind 200") {
			t.Errorf("%.100s fetched a record again", request.Target)
		}
	}
}
