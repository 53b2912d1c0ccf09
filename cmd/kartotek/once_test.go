//go:build unix

package main

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cora"
)

// impatient has a lost write waited for only briefly.
func (s *site) impatient() *site {
	s.run(exitDone, "profile", "set", "archive", "timeout=2s")
	return s
}

// atWrites gives handle each write with its number, from 1 on.
func (s *site) atWrites(handle func(number int, w http.ResponseWriter, r *http.Request, forward http.Handler)) {
	var count atomic.Int32
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if isRecordWrite(r.Method, r.RequestURI) {
			handle(int(count.Add(1)), w, r, forward)
		} else {
			forward.ServeHTTP(w, r)
		}
	})
}

func (s *site) importing(names ...string) []string {
	table := "name\n" + strings.Join(names, "\n") + "\n"
	return []string{"import", writeFile(s.t, filepath.Join(s.t.TempDir(), "rows.csv"), table), "--type", s.personType, "--apply"}
}

func numberedNames(count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint("Row ", i))
	}
	return names
}

func (s *site) addPeople(count int) (ids []string) {
	for _, name := range numberedNames(count) {
		ids = append(ids, s.cordra.Create(s.personType, "", s.person(name, "")))
	}
	return ids
}

func TestAWriteThatAProxyPassesOnAndAnswers503IsMadeOnceAndCounted(t *testing.T) {
	t.Parallel()
	s := cordraSite(t).impatient()
	s.atWrites(func(number int, w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if number%3 != 0 {
			forward.ServeHTTP(w, r)
			return
		}
		heldReply(r, forward)
		http.Error(w, "upstream connect error", http.StatusServiceUnavailable)
	})
	s.run(exitDone, s.importing(numberedNames(9)...)...)
	ids := s.wantPeople(9)
	tally, _ := s.run(exitDone, "fix", "--type", s.personType, "--set", "dates=1900", "--apply")
	wantIn(t, tally, "9 changed, 0 unchanged")
	s.run(exitDone, "undo")
	for _, id := range ids {
		s.wantStored(id, s.dates)
	}
}

func TestOnCoraACreateThatWasStoredButNotIndexedIsNotSentAgain(t *testing.T) {
	t.Parallel()
	server := coratest.StartStandIn(t, cora.Options{})
	s := coraSiteBehind(t, server, server.Proxy()).impatient()
	failIndexOnce := func() {
		s.atNextWrite(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			server.StandIn.SetIndexDown(true)
			defer server.StandIn.SetIndexDown(false)
			forward.ServeHTTP(w, r)
		})
	}
	failIndexOnce()
	id := s.create("Selma")
	s.wantListed("history", "id", id)
	if found := s.wantPeople(1); found[0] != id {
		t.Errorf("the search finds %q, and not %s", found, id)
	}

	// A type that is too large to list has no sure way to tell.
	if !need.IsFullSize() {
		return
	}
	sent := s.proxy.Requests()[slices.IndexFunc(s.proxy.Requests(), func(r coratest.Request) bool { return isRecordWrite(r.Method, r.Target) })].Body
	for i := range 2000 {
		server.Create(coratest.Anna, "alvin-person", strings.Replace(sent, "Selma "+s.word, fmt.Sprint("Other", i), 1))
	}
	failIndexOnce()
	writes := s.writesSent()
	_, said := s.run(exitFailed, s.creating("Karin")...)
	wantIn(t, said, "outcome unknown", "cannot show whether")
	s.run(exitFailed, "push")
	s.wantListed("outbox", "state", "unknown")
	if extra := s.writesSent() - writes; extra != 1 {
		t.Errorf("it was sent %d times", extra)
	}
}

func TestAFixThatBrokeOffIsNotMadeAgainForOtherIDs(t *testing.T) {
	t.Parallel()
	for name, again := range map[string]func([]string) []string{
		"in another order": func(ids []string) []string { return slices.Concat(ids[3:], ids[:3]) },
		"one fewer":        func(ids []string) []string { return ids[:len(ids)-1] },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := cordraSite(t).impatient()
			ids := s.addPeople(6)
			fix := []string{"fix", "--replace", "dates", "--regex", "--find", "^", "--with", "MS ", "--apply", "--parallel", "1"}
			s.atWrites(func(number int, w http.ResponseWriter, r *http.Request, forward http.Handler) {
				if number == 3 {
					s.cutLine()
				}
				forward.ServeHTTP(w, r)
			})
			s.run(exitPartly, slices.Concat(fix, ids)...)
			s.mendLine()
			s.run(exitDone, slices.Concat(fix, again(ids))...)
			for _, id := range again(ids) {
				s.wantStored(id, s.dates, "MS 1858")
			}
		})
	}
}

func TestRowsThatTwoShellsImportAtOnceAreMadeOnce(t *testing.T) {
	t.Parallel()
	for name, extra := range map[string][]string{"the same file": nil, "one with a row more": {"More"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := cordraSite(t)
			friend := s.addPeople(1)[0]
			importing := func(names []string) []string {
				table := "name,friend\n" + strings.Join(names, ","+friend+"\n") + "," + friend + "\n"
				return []string{"import", s.file(table), "--format", "csv", "--type", s.personType, "--apply"}
			}
			// Neither gets past its planning, in which it looks the link up, until the other is there too.
			var planning sync.WaitGroup
			var lookUps atomic.Int32
			planning.Add(2)
			s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
				if strings.Contains(r.URL.Path, friend) && lookUps.Add(1) <= 2 {
					planning.Done()
					planning.Wait()
				}
				forward.ServeHTTP(w, r)
			})
			first := s.inBackground(append(importing(numberedNames(5)), "--parallel", "1")...)
			second := s.inBackground(append(importing(append(numberedNames(5), extra...)), "--parallel", "1")...)
			first()
			second()
			s.wantPeople(1 + 5 + len(extra))
		})
	}
}

func TestARunFromABackupMakesNoRowAgain(t *testing.T) {
	t.Parallel()
	s := cordraSite(t)
	backup := filepath.Join(t.TempDir(), "backup.zip")
	s.atWrites(func(number int, w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if number == 3 {
			s.inBackground("backup", backup)()
		}
		forward.ServeHTTP(w, r)
	})
	s.run(exitDone, append(s.importing(append(numberedNames(6), "Twin", "Twin")...), "--parallel", "1")...)
	s.run(exitDone, "backup", "--restore", backup, "--yes")
	tally, _ := s.run(exitDone, "runs", "resume")
	wantIn(t, tally, "8 created")
	s.wantPeople(8)
	s.run(exitDone, "undo")
	s.wantPeople(0)
}

func TestTwoFixesFromOneHomeLoseNoEdit(t *testing.T) {
	t.Parallel()
	s := cordraSite(t)
	ids := s.addPeople(12)
	s.atWrites(func(_ int, w http.ResponseWriter, r *http.Request, forward http.Handler) {
		time.Sleep(50 * time.Millisecond) // a slow line
		forward.ServeHTTP(w, r)
	})
	// Each changes two fields, and so has to send the whole record.
	first := s.inBackground("fix", "--type", s.personType, "--set", "dates=1900", "--add", "subjects=Sagas", "--apply")
	second := s.inBackground("fix", "--type", s.personType, "--set", "name=Renamed", "--set", "friend="+ids[0], "--apply")
	for _, wait := range []func() (int, string){first, second} {
		if code, said := wait(); code != exitDone {
			t.Errorf("exit code %d: %s", code, said)
		}
	}
	for _, id := range ids {
		s.wantStored(id, s.dates, "1900")
		s.wantStored(id, s.name, "Renamed")
	}
}

func TestALostCreateIsNotTakenForATwinThatWasMadeOutside(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		creating := s.creating("Selma")
		twin, _ := s.newHome(t).run(exitDone, creating...)
		lineFaults["reset before"].survive(s, creating...)
		s.wantPeople(2)
		s.run(exitDone, "undo")
		if left := s.wantPeople(1); left[0] != twin {
			t.Errorf("the undo has deleted %s", twin)
		}
	})
}

func TestRowsThatAreJustAlikeEachGetARecordThoughRepliesAreLost(t *testing.T) {
	t.Parallel()
	s := cordraSite(t).impatient()
	s.atWrites(func(number int, w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if number > 8 {
			forward.ServeHTTP(w, r)
			return
		}
		if number%2 == 1 {
			reply := heldReply(r, forward)
			time.Sleep(300 * time.Millisecond) // so that its record is there, and not yet claimed
			passOn(w, reply)
			return
		}
		time.Sleep(50 * time.Millisecond)
		hangUp(w, r, forward)
	})
	s.run(exitDone, s.importing(slices.Repeat([]string{"Twin"}, 8)...)...)
	ids, logged := s.wantPeople(8), s.listed("history", "id")
	if !slices.Equal(slices.Sorted(slices.Values(ids)), slices.Sorted(slices.Values(logged))) {
		t.Errorf("the server has %q, and the history %q", ids, logged)
	}
}

func TestADeleteThatOnlyAProxyHasAnsweredIsNotReported(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		id := s.impatient().create("Selma")
		for _, body := range []string{`{"status":"ok"}`, `{}`, ``} {
			s.atNextWrite(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, body) })
			_, said := s.run(exitFailed, "delete", id, "--yes")
			wantIn(t, said, "did not go through")
		}
		s.wantListed("history", "action", "create")
	})
}

func TestWorkStaysWithItsServerUnlessThatHasMoved(t *testing.T) {
	t.Parallel()
	const id = "test/1"
	sites := [2]*site{}
	for i := range sites {
		server := cordratest.StartStandIn(t, cordratest.Releases()["2.0"])
		sites[i] = cordraSiteOn(t, server)
		server.Create("Document", id, `{"id":"","name":"A","description":"first"}`)
	}
	s, other := sites[0], sites[1]
	s.run(exitDone, "set", id, "description=second")
	other.run(exitDone, "set", id, "description=second")
	s.run(exitDone, "get", id)
	s.cutLine()
	s.run(exitDone, "set", id, "name=Queued", "--queue")
	s.mendLine()

	_, said := s.run(exitDone, "profile", "set", "archive", "url="+other.url)
	wantIn(t, said, "1 unsent save", "--moved-from")
	_, said = s.run(exitDone, "push")
	wantIn(t, said, "is empty", "--moved-from")
	if advice, _ := s.run(exitDone, "doctor", "--offline"); !strings.Contains(advice, "--moved-from") || strings.Contains(advice, " push") {
		t.Errorf("doctor says %s", advice)
	}
	s.run(exitNotFound, "undo")
	other.wantStored(id, "name", "A")
	other.wantStored(id, "description", "second")

	s.run(exitUsage, "profile", "set", "archive", "--moved-from", "https://127.0.0.1:1/never")
	moved := s.cordra.Proxy().URL
	s.run(exitDone, "profile", "set", "archive", "url="+moved, "--moved-from", s.url)
	s.run(exitDone, "undo")
	s.run(exitDone, "push")
	s.wantStored(id, "name", "Queued")
	s.wantStored(id, "description", "first")
}

func TestUpdateKeepsWhatAColleagueHasSavedSinceTheGet(t *testing.T) {
	m := newMachine(t)
	server := cordratest.Start(t)
	id := server.Create(server.AddType("Note", `{}`), "", `{"a":"1","b":"1"}`)
	m = m.signedInTo(server.URL)
	update := func(code int, content string, flags ...string) string {
		t.Helper()
		m.run(code, append([]string{"update", id, writeFile(t, filepath.Join(t.TempDir(), "f"), content)}, flags...)...)
		return server.Content(id)
	}
	want := func(got, want string) {
		t.Helper()
		if got != want {
			t.Errorf("the server has %s, want %s", got, want)
		}
	}
	server.Put(id, `{"a":"1","b":"theirs"}`)
	want(update(exitDone, `{"a":"1","b":"1"}`), `{"a":"1","b":"1"}`) // no get is behind it

	m.run(exitDone, "get", id)
	want(update(exitDone, `{"a":"2","b":"1"}`), `{"a":"2","b":"1"}`)
	want(update(exitDone, `{"a":"3","b":"1"}`), `{"a":"3","b":"1"}`) // the change since was this machine's
	server.Put(id, `{"a":"3","b":"theirs"}`)
	want(update(exitDone, `{"a":"4","b":"1"}`), `{"a":"4","b":"theirs"}`)
	want(update(exitConflict, `{"a":"4","b":"mine"}`), `{"a":"4","b":"theirs"}`)
	want(update(exitDone, `{"a":"4","b":"mine"}`, "--overwrite"), `{"a":"4","b":"mine"}`)
}

func TestADeleteOfWhichNoCopyCanBeKeptAsksFirst(t *testing.T) {
	t.Parallel()
	s := cordraSite(t)
	ids := s.addPeople(2)
	if err := os.MkdirAll(filepath.Join(s.home, "state"), 0o700); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(s.home, "state", "store.db"), strings.Repeat("not a store ", 100))
	_, said := s.run(exitUsage, "delete", ids[0], "--yes")
	wantIn(t, said, "nothing was deleted", "no copy", "--force")
	s.wantPeople(2)
	s.run(exitDone, "delete", ids[0], "--yes", "--force")
	ends(t, s.open("delete", ids[1]).Sees("[y/N]").Type("y\r").Sees("No copy of").Type("n\r"), exitFailed)
	s.wantPeople(1)
}

func TestABackupGoesOnAfterAProfileIsRemoved(t *testing.T) {
	m := newMachine(t)
	backup := filepath.Join(t.TempDir(), "backup.zip")
	for _, name := range []string{"letters", "maps"} {
		m.run(exitDone, "profile", "add", name, "--kind", "local")
		m.run(exitDone, "-p", name, "types")
	}
	m.run(exitDone, "backup", backup)
	m.run(exitDone, "profile", "remove", "maps", "--yes")
	m.run(exitDone, "backup", backup)
	if err := os.Remove(filepath.Join(m.home, "data", "catalogues", "letters.db")); err != nil {
		t.Fatal(err)
	}
	m.run(exitUsage, "backup", backup)
}

// sharedCatalogue gives a record whose file holds no version, and a colleague who edits it without this home's history.
func sharedCatalogue(t *testing.T) (m *machine, printed string, colleagueSets func(string)) {
	m = newMachine(t)
	printed, _ = m.run(exitDone, "get", "book/12")
	otherHome := t.TempDir()
	colleague := m.with("KARTOTEK_HOME=" + otherHome)
	m.succeeds(os.Symlink(filepath.Join(m.home, "data"), filepath.Join(otherHome, "data")))
	return m, printed, func(assignment string) { colleague.run(exitDone, "set", "book/12", assignment) }
}

func TestLookingAtARecordDoesNotMakeUpdateRevertAColleague(t *testing.T) {
	m, printed, colleagueSets := sharedCatalogue(t)
	colleagueSets("year=1900")
	m.open("get", "book/12").Wait()
	m.run(exitDone, "update", "book/12", m.wrote("edited.json", strings.Replace(printed, "Röda rummet", "Röda", 1)))
	m.wantValue("book/12", "year", "1900")
	m.wantValue("book/12", "title", "Röda")
}

func TestUpdateWarnsOfAFileThatIsMoreLikeAnEarlierGet(t *testing.T) {
	m, printed, colleagueSets := sharedCatalogue(t)
	colleagueSets("year=1900")
	m.run(exitDone, "get", "book/12")
	_, said := m.run(exitDone, "update", "book/12", m.wrote("edited.json", strings.Replace(printed, "Röda rummet", "Röda", 1)))
	wantIn(t, said, "an earlier `get`", "--base")
}

func TestAFileCanBeSavedAgainAfterItWasMerged(t *testing.T) {
	m, printed, colleagueSets := sharedCatalogue(t)
	colleagueSets("year=1900")
	for _, title := range []string{"One", "Two"} {
		m.run(exitDone, "update", "book/12", m.wrote("edited.json", strings.Replace(printed, "Röda rummet", title, 1)))
		m.wantValue("book/12", "title", title)
		m.wantValue("book/12", "year", "1900")
	}
}
