//go:build unix

package main

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/testing/terminal"
)

func (m *machine) wantOutput(want []string, args ...string) (stderr string) {
	m.t.Helper()
	stdout, stderr := m.run(exitDone, args...)
	if got := strings.Fields(stdout); !slices.Equal(got, want) {
		m.t.Errorf("kartotek %q prints %q, want %q", args, got, want)
	}
	return stderr
}

func (m *machine) wantTold(code int, want string, args ...string) {
	m.t.Helper()
	if stdout, stderr := m.run(code, args...); !strings.Contains(stdout+stderr, want) {
		m.t.Errorf("kartotek %q says %q, want %q", args, stdout+stderr, want)
	}
}

func TestWorkingOffline(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		selma, august := s.create("Selma"), s.create("August")
		s.fails(exitFailed, "has no offline copy", "--offline", "search")
		s.wantTold(exitDone, `"added":2,`, "pull", "--query", s.word, "--json")
		s.wantTold(exitDone, fmt.Sprintf(`"records":2,"incremental":%t`, s.cordra != nil), "pull", "--query", s.word, "--json")
		online, _ := s.run(exitDone, "get", selma)
		s.replaceOnServer(selma, "Novels", "Sagas")

		s.cutLine()
		s.wantTold(exitFailed, "With --offline this works from the partial copy pulled just now", "get", selma)
		asked := len(s.proxy.Requests())
		s.wantOutput([]string{august, selma}, "--offline", "search", s.word, "--sort", "title", "--ids")
		s.wantOutput(strings.Fields(online), "--offline", "get", selma)
		s.run(exitDone, "--offline", "validate", "--type", s.personType, s.file(online))
		s.run(exitInvalid, "--offline", "set", selma, "--unset", strings.Split(s.name, "/")[0])
		s.run(exitDone, "--offline", "set", selma, s.dates+"=1940", "--dry-run")
		s.wantTold(exitDone, "Queued as entry", "--offline", "set", selma, s.dates+"=1858-1940")
		s.wantOutput([]string{"1858-1940"}, "--offline", "get", selma, "--path", s.dates)
		s.run(exitDone, "--offline", "set", selma, s.dates+"=1858-1941")
		queued, _ := s.run(exitDone, append(s.creating("Karin"), "--offline")...)
		s.wantOutput([]string{queued}, "--offline", "search", "kar", "--ids")
		s.run(exitDone, "--offline", "set", queued, s.dates+"=1900")
		s.wantTold(exitDone, "1858-1941", "--offline", "export", "--format", "jsonl")
		s.fails(exitUsage, "needs the server", "--offline", "files", "list", selma)
		s.wantTold(exitFailed, "working offline", "--offline", "push")
		s.wantTold(exitFailed, "working offline", "--offline", "delete", august, "--yes")
		if s.wantListed("outbox", "state", "queued", "queued", "queued", "queued"); len(s.proxy.Requests()) != asked {
			t.Errorf("the server was asked for %s", s.proxy.Requests()[asked].Target)
		}

		s.mendLine()
		s.run(exitDone, "push")
		s.wantStored(selma, s.dates, "1858-1941")
		s.wantStored(selma, s.subjects, "Sagas")
		s.wantOutput([]string{selma}, "--offline", "search", "sagas", "1941", "--ids")
		karin, _ := s.run(exitDone, "--offline", "search", "karin", "--ids")
		s.wantStored(karin, s.dates, "1900")

		s.newHome(t).run(exitDone, "delete", august, "--yes")
		s.wantTold(exitDone, "1 removed; the copy has 2 records", "harvest", "--again")
		s.wantTold(exitDone, "its offline copy of 2 records", "profile", "remove", "archive", "--yes")
		s.run(exitDone, "profile", "add", "archive", s.url)
		s.fails(exitFailed, "has no offline copy", "--offline", "search")
	})
}

// An entry that may have arrived can be judged by the server alone.
func TestOfflineNothingIsSettled(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		id := s.create("Selma")
		s.run(exitDone, "pull", "--query", s.word)
		for _, write := range [][]string{{"set", id, s.dates + "=1940"}, s.creating("Karin")} {
			s.atNextWrite(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
				s.cutLine()
				hangUp(w, r, forward)
			})
			s.run(exitFailed, write...)
		}
		for _, number := range s.listed("outbox", "number") {
			s.wantTold(exitFailed, "offline", "--offline", "push")
			s.wantListed("outbox", "state", slices.Repeat([]string{"unknown"}, len(s.listed("outbox", "number")))...)
			s.run(exitDone, "outbox", "discard", number, "--yes")
		}
		s.wantListed("history", "action", "create")
	})
}

func TestTheCopyGivesCoraSortingAndFacets(t *testing.T) {
	t.Parallel()
	s := coraSite(t)
	selma, august, karin := s.create("Selma"), s.create("August"), s.create("Karin")
	s.replaceOnServer(karin, "1858", "1900")
	search := []string{"search", s.word, "--type", "alvin-person"}
	check := func(note string) {
		t.Helper()
		counts := strings.Fields(fmt.Sprintf("%[1]s 2 1858 %[1]s=1858 %[1]s 1 1900 %[1]s=1900", s.dates))
		if told := s.wantOutput(counts, append(search, "--facet", s.dates)...); told != note {
			t.Errorf("the facets come with %q, want %q", told, note)
		}
		if told := s.wantOutput([]string{karin}, append(search, "--ids", "--filter", s.dates+"=1900")...); told != note {
			t.Errorf("the hits come with %q, want %q", told, note)
		}
	}
	check("")
	s.fails(exitUsage, "kartotek pull", append(search, "--sort", "modified")...)
	s.run(exitDone, "pull")
	check("From the copy pulled just now\n")
	s.wantOutput([]string{august, karin, selma}, append(search, "--sort", "title", "--ids")...)
	if _, told := s.run(exitDone, search...); told != "" {
		t.Errorf("a search that the server can answer comes with %q", told)
	}
}

func TestAHandleThatIsChosenOfflineSurvivesTheOutbox(t *testing.T) {
	t.Parallel()
	s := cordraSite(t)
	s.run(exitDone, "pull")
	handle := s.cordra.ID("chosen")
	screen := s.open("--offline").Sees("offline, ").Press("ctrl+n").Type(s.personType).Press("enter").Sees("ctrl+s save").Type("Selma")
	screen.Press("ctrl+p").Type("handle").Press("enter").Type(handle).Press("enter", "ctrl+s", "enter").Sees("Queued as entry")
	screen.Press("ctrl+p").Type("versions").Press("enter").Sees("needs the server")
	screen.Press("f10").Sees("Outbox").Press("enter").Sees("new as "+handle).Press("ctrl+s", "enter").Sees("Queued as entry").Press("ctrl+q").Wait()
	s.run(exitDone, "push")
	s.wantStored(handle, s.name, "Selma")
}

func TestTheWorkbenchOffline(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		id := s.create("Selma")
		command := func(screen *terminal.Terminal, name string) *terminal.Terminal {
			return screen.Press("ctrl+p").Type(name).Press("enter")
		}
		screen := s.open().Sees("Search")
		command(screen, "Go offline").Sees("There is no offline copy")
		ends(t, command(screen, "Pull: make").Sees("Pulled: ").Press("ctrl+q"), exitDone)

		s.cutLine()
		screen = s.open().Sees("to work offline, from the copy pulled just now").Press("enter").Sees("offline, just pulled")
		screen.Type("selma " + s.word).Sees("1 record").Press("ctrl+e").Sees("ctrl+s save")
		screen.Press("ctrl+g").Type(s.name).Press("enter").Press("end").Type("gren").Press("ctrl+s").Sees("put it in the outbox")
		screen.Press("enter").Sees("Queued as entry", "1 unsent", s.word+"gren").Press("enter").Sees("esc back", s.word+"gren").Press("esc")
		screen.Press("f10").Sees("Outbox").Press("ctrl+s").Sees("Go back online, and send?").Press("y").Sees("! ", "1 unsent").Press("esc")
		command(screen, "Go back online").Sees("! ", "offline, just pulled")

		s.mendLine()
		command(screen, "Go back online").Sees("1 save to send").Lacks("offline")
		command(screen, "Go offline").Sees("offline, ").Press("f10").Sees("send all").Press("ctrl+s").Sees("and send?").Press("y").Sees("Sent 1 save").Lacks("offline")
		ends(t, screen.Press("ctrl+q"), exitDone)
		s.wantStored(id, s.name, "Selma "+s.word+"gren")
	})
}
