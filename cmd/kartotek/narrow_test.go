//go:build unix

package main

import (
	"testing"

	"kartotek/internal/testing/cordratest"
)

func TestCordraIsNarrowedByFacetsABuiltQueryAndItsOwnSearches(t *testing.T) {
	for release, options := range cordratest.Releases() {
		t.Run(release, func(t *testing.T) {
			t.Parallel()
			s := cordraSiteOn(t, cordratest.StartStandIn(t, options))
			ids := []string{s.create("Alma"), s.create("Berit"), s.create("Cecilia")}
			s.replaceOnServer(ids[0], "1858", "1940")
			s.run(exitDone, "cordra", "design", "put", "uiConfig", "--yes",
				s.file(`{"title":"Röda arkivet","navBarLinks":[{"type":"query","title":"Only Berit","query":"/name:Berit"}]}`))

			screen := s.open().Sees("Röda arkivet", "3 records")
			screen.Press("alt+v").Sees("1858", "1940").Press("enter").Sees("2 records").Lacks("Alma").Press("esc").Sees("enter open").Press("esc").Sees("3 records")
			screen.Press("ctrl+g").Sees("Only Berit").Press("enter").Sees("1 record").Lacks("Cecilia")
			screen.Press("ctrl+p").Type("build a query").Press("enter").Sees("All of these")
			screen.Type("dates").Press("enter").Type("at least").Press("enter").Type("1900").Press("ctrl+s").Sees("dates>=1900", "Alma", "1 of 3 tested here")
		})
	}
}

func TestAFixOnCoraKeepsToItsFilter(t *testing.T) {
	t.Parallel()
	s := coraSite(t)
	ids := s.importPeople(3)
	s.run(exitDone, "pull", "--type", "alvin-person")
	s.replaceOnServer(ids[0], "1858", "1940")
	done, _ := s.run(exitDone, s.fixingPeople("--filter", s.dates+"=1858", "--apply")...)
	wantIn(t, done, "2 changed, 0 unchanged")
	s.wantStored(ids[0], s.subjects, "Bonier")
}
