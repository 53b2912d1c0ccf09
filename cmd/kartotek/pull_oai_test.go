//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/oaitest"
	"kartotek/internal/testing/standin/oai"
	"kartotek/internal/testing/terminal"
)

func (m *machine) copiedIDs(args ...string) []string {
	m.t.Helper()
	ids, _ := m.run(exitDone, append([]string{"--offline", "search", "--all", "--ids", "--sort", "id"}, args...)...)
	return strings.Fields(ids)
}

func TestHarvestingIntoTheCopy(t *testing.T) {
	m, server := newMachine(t), oaitest.Start(t, oaitest.Options{Generated: 50, PageSize: 10})
	m.run(exitDone, "profile", "add", "library", server.URL)
	m.wantTold(exitDone, "would have pulled a list of 50 records", "harvest", "--dry-run")
	m.fails(exitUsage, "cannot search", "harvest", "--query", "maps")
	server.SetFaults(oai.RepeatedToken)
	m.wantTold(exitPartly, `"complete":false`, "harvest", "--json")
	m.wantTold(exitDone, "From the unfinished copy", "search", "a")
	server.SetFaults(oai.OverlappingPages)
	m.wantTold(exitDone, "the copy has 50 records", "harvest")

	server.SetFaults()
	server.PutTitled("oai:example.org:new", "Sjökort över Öresund", "maps:sea")
	server.Delete(server.ID(7))
	m.wantTold(exitDone, `{"added":1,"changed":0,"unchanged":0,"removed":1,"records":50,"incremental":true,"resumed":false,"complete":true}`, "harvest", "--json")
	if told := m.wantOutput([]string{"oai:example.org:new"}, "search", "sjokort ores", "--set", "maps", "--ids"); told != "From the copy pulled just now\n" {
		t.Errorf("the search comes with %q", told)
	}
	online, _ := m.run(exitDone, "get", server.ID(3), "--format", "xml")
	m.wantOutput(strings.Fields(online), "--offline", "get", server.ID(3), "--format", "xml")
	m.run(exitNotAllowed, "--offline", "set", server.ID(3), "title/0=Mine")
	m.fails(exitUsage, "only one format", "harvest", "--prefix", oai.MARC)
	m.fails(exitUsage, "the nearest is maps", "harvest", "--set", "mapz")
	m.wantTold(exitDone, "0 changed", "harvest", "--again")
	m.wantTold(exitDone, "Discarded the offline copy of 50 records", "pull", "--discard", "--yes")
	m.fails(exitFailed, "has no offline copy", "--offline", "search")
}

func TestAPullGoesOnAfterKills(t *testing.T) {
	const pageSize = 25
	records, kills := need.Size(1000, 3000), need.Size(2, 6)
	m, provider := newMachine(t), oai.New(oai.Options{Generated: records, PageSize: pageSize})
	var pause atomic.Int64
	asked := make(chan bool, records)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Get("verb") == "ListRecords" {
			asked <- true
			time.Sleep(time.Duration(pause.Load()))
		}
		provider.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	m.run(exitDone, "profile", "add", "library", server.URL, "--kind", "oai")
	pause.Store(int64(40 * time.Millisecond))
	random, held := rand.New(rand.NewPCG(8, 1879)), 0
	for range kills {
		pull := exec.Command(terminal.Build(t), "pull")
		if pull.Env = m.env; pull.Start() != nil {
			t.Fatal("cannot start the pull")
		}
		for range 10 + random.IntN(8) {
			<-asked
		}
		time.Sleep(time.Duration(random.IntN(40)) * time.Millisecond)
		_, _ = pull.Process.Kill(), pull.Wait()
		for len(asked) > 0 {
			<-asked
		}
		// Whatever has been stored is in the index too.
		search := exec.Command(terminal.Build(t), "--offline", "search", "--all", "--ids")
		search.Env = m.env
		ids, err := search.CombinedOutput()
		if now := strings.Count(string(ids), "oai:"); now < held || err != nil && !strings.Contains(string(ids), "has no offline copy") {
			t.Fatalf("the copy had %d records, and now gives %v: %.200s", held, err, ids)
		} else {
			held = now
		}
	}
	pause.Store(0)
	m.wantTold(exitDone, fmt.Sprintf(`{"added":%d,"changed":0,"unchanged":0,"removed":0,"records":%d,"incremental":false,"resumed":true,`, records-held, records), "pull", "--json")
	want := make([]string, records)
	for i := range want {
		want[i] = provider.ID(i + 1)
	}
	if got := m.copiedIDs(); !slices.Equal(got, want) {
		t.Errorf("the copy has %d records, not the provider's %d", len(got), records)
	}
	m.wantTold(exitDone, fmt.Sprintf(`"changed":0,"unchanged":%d,`, records), "pull", "--full", "--json")
}
