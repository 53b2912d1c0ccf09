//go:build unix

package main

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/testing/cordratest"
)

// overtaken runs a command while a colleague's runs from start to end, just after the first read of the record.
func (s *site) overtaken(id string, theirs []string, wantCode int, mine ...string) (stderr string) {
	s.t.Helper()
	colleague := s.newHome(s.t)
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		reply := heldReply(r, forward)
		if strings.HasSuffix(r.URL.Path, id) {
			s.mendLine()
			if code, output := colleague.inBackground(theirs...)(); code != exitDone {
				s.t.Errorf("the colleague's exit code is %d: %s", code, output)
			}
		}
		passOn(w, reply)
	})
	_, stderr = s.run(wantCode, mine...)
	return stderr
}

func TestTwoClientsKeepEachOthersEditsUnlessTheyClash(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		id := s.create("Selma")
		said := s.overtaken(id, []string{"set", id, s.dates + "=1858-1940"}, exitDone, "set", id, s.name+"=Lagerlöf")
		if !strings.Contains(said, "merged with") {
			t.Errorf("the merge is not told of: %q", said)
		}
		s.wantStored(id, s.dates, "1858-1940")
		s.wantStored(id, s.name, "Lagerlöf")

		s.overtaken(id, []string{"set", id, "--add", s.subjects + "=Sagas"}, exitDone, "set", id, "--add", s.subjects+"=Memoirs")
		s.wantStored(id, s.subjects, "Novels", "Sagas", "Memoirs")

		said = s.overtaken(id, []string{"set", id, s.dates + "=Theirs"}, exitConflict, "set", id, s.dates+"=Mine", s.name+"=Mine")
		if !strings.HasSuffix(said, "clash at "+s.dates+"\n") {
			t.Errorf("the clash is not named: %q", said)
		}
		s.wantStored(id, s.dates, "Theirs")
		s.wantStored(id, s.name, "Lagerlöf")
		s.wantListed("history", "action", "update", "update", "create")
		s.wantListed("outbox", "state")
	})
}

func TestUpdateMergesAFileFromAnEarlierGet(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		formats := []string{"json"}
		if s.cora != nil {
			formats = append(formats, "xml")
		}
		stranger := s.newHome(s.t)
		for _, format := range formats {
			prepare := func() (id, original, edited string) {
				id = s.create("Selma")
				printed, _ := s.run(exitDone, "get", id, "--format", format)
				s.replaceOnServer(id, "1858", "1858-1940")
				return id, s.file(printed), s.file(strings.Replace(printed, "Novels", "Sagas", 1))
			}
			want := func(id, dates, subject string) {
				s.wantStored(id, s.dates, dates)
				s.wantStored(id, s.subjects, subject)
			}
			id, _, edited := prepare()
			s.run(exitDone, "update", id, edited)
			want(id, "1858-1940", "Sagas")

			// The other machine has not seen the version that the file is of.
			id, original, edited := prepare()
			stranger.fails(exitConflict, "--base", "update", id, edited)
			want(id, "1858-1940", "Novels")
			stranger.run(exitDone, "update", id, edited, "--base", original)
			want(id, "1858-1940", "Sagas")
			stranger.run(exitDone, "update", id, original, "--overwrite")
			want(id, "1858", "Novels")
		}
	})
}

func TestAWriteJustBeforeOursIsKeptAndNotUndone(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		if s.cordra != nil {
			s.cordra.Needs(cordratest.PointerWrites)
		}
		id := s.create("Selma")
		s.atNextWrite(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			s.replaceOnServer(id, "1858", "1858-1940")
			forward.ServeHTTP(w, r)
		})
		earlier := len(s.proxy.Requests())
		if _, said := s.run(exitDone, "set", id, "--add", s.subjects+"=Sagas"); !strings.Contains(said, "merged with a change made meanwhile") {
			t.Errorf("it says %q", said)
		}
		requests := s.proxy.Requests()[earlier:]
		s.wantStored(id, s.subjects, "Novels", "Sagas")
		s.wantListed("history", "action", "update", "create")
		s.run(exitDone, "undo")
		s.wantStored(id, s.subjects, "Novels")
		s.wantStored(id, s.dates, "1858-1940")
		if s.cora != nil {
			return
		}
		// A save to the same field would be lost, if it came between a second read and the very next request.
		var methods []string
		for _, request := range requests {
			if strings.Contains(request.Target, "/objects/"+id) {
				methods = append(methods, request.Method)
			} else {
				methods = append(methods, "other")
			}
		}
		if put := slices.Index(methods, http.MethodPut); put < 2 || methods[put-1] != http.MethodGet || slices.Index(methods, http.MethodGet) == put-1 {
			t.Errorf("the requests were %q", methods)
		}
	})
}

func TestOnCoraClientsThatSaveAtOnceAllKeepTheirRepeat(t *testing.T) {
	t.Parallel()
	s := coraSite(t)
	id, want := s.create("Selma"), []string{"Novels"}
	// Cora's check of its lock is not atomic, so the writes reach it one at a time.
	turn := make(chan struct{}, 1)
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if isRecordWrite(r.Method, r.RequestURI) {
			turn <- struct{}{}
			defer func() { <-turn }()
		}
		forward.ServeHTTP(w, r)
	})
	var waits []func() (int, string)
	for i, m := range slices.Repeat([]*machine{s.machine, s.newHome(t)}, 3) {
		want = append(want, fmt.Sprint("Subject ", i))
		waits = append(waits, m.inBackground("set", id, "--add", s.subjects+"="+want[i+1]))
	}
	for _, wait := range waits {
		if code, output := wait(); code != exitDone {
			t.Errorf("exit code %d: %s", code, output)
		}
	}
	s.wantStored(id, s.subjects, want...)
}
