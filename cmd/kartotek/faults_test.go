//go:build unix

package main

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/cora"
)

// lineFault is what happens to one write on its way.
type lineFault struct {
	// arrives is set if the server carries the write out, and staysDown if nothing gets through afterwards.
	arrives, staysDown bool
	// spoil deals with the client. land has the server carry the write out.
	spoil func(s *site, w http.ResponseWriter, r *http.Request, land func() []byte)
}

func resetBefore(*site, http.ResponseWriter, *http.Request, func() []byte) {
	panic(http.ErrAbortHandler)
}

func resetAfter(_ *site, _ http.ResponseWriter, _ *http.Request, land func() []byte) {
	land()
	panic(http.ErrAbortHandler)
}

var lineFaults = map[string]lineFault{
	"reset before":           {spoil: resetBefore},
	"reset after":            {spoil: resetAfter, arrives: true},
	"reset before, and down": {spoil: resetBefore, staysDown: true},
	"reset after, and down":  {spoil: resetAfter, arrives: true, staysDown: true},
	"500 after": {arrives: true, spoil: func(_ *site, w http.ResponseWriter, _ *http.Request, land func() []byte) {
		land()
		http.Error(w, "Internal Server Error", http.StatusInternalServerError)
	}},
	"truncated reply": {arrives: true, spoil: func(_ *site, w http.ResponseWriter, _ *http.Request, land func() []byte) {
		reply := land()
		w.Header().Set("Content-Length", strconv.Itoa(len(reply)+1))
		_, _ = w.Write(reply[:len(reply)/2])
		_ = http.NewResponseController(w).Flush()
		panic(http.ErrAbortHandler)
	}},
	"slow reply": {arrives: true, spoil: func(_ *site, _ http.ResponseWriter, r *http.Request, land func() []byte) {
		land()
		<-r.Context().Done()
	}},
	// The client gives up, and its first look at the server is answered from before the write.
	"late write": {arrives: true, spoil: func(s *site, _ http.ResponseWriter, r *http.Request, land func() []byte) {
		looked, landed := make(chan struct{}), make(chan struct{})
		defer close(landed)
		s.proxy.Intercept(func(w http.ResponseWriter, look *http.Request, forward http.Handler) {
			s.mendLine()
			reply := heldReply(look, forward)
			close(looked)
			<-landed
			passOn(w, reply)
		})
		<-r.Context().Done()
		select {
		case <-looked:
			land()
		case <-s.t.Context().Done():
		}
	}},
}

// strike has the fault meet the next write. The timeout is also how long a lost write is waited for.
func (f lineFault) strike(s *site) {
	s.t.Helper()
	s.run(exitDone, "profile", "set", "archive", "timeout=2s")
	s.atNextWrite(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if f.staysDown {
			s.cutLine()
		}
		f.spoil(s, w, r, func() []byte {
			return heldReply(r.WithContext(context.WithoutCancel(r.Context())), forward).Body.Bytes()
		})
	})
}

// survive runs a command into the fault, and then does what the user is told to.
func (f lineFault) survive(s *site, command ...string) {
	s.t.Helper()
	history, sent := s.listed("history", "action"), s.writesSent()
	f.strike(s)
	says := func(want string) {
		if _, said := s.run(exitFailed, command...); !strings.Contains(said, want) {
			s.t.Errorf("it says %q, want %q", said, want)
		}
		s.wantListed("history", "action", history...)
	}
	switch {
	case f.staysDown:
		says("outcome unknown")
		s.run(exitFailed, "push")
		s.wantListed("outbox", "state", "unknown")
		s.mendLine()
		if _, said := s.run(exitDone, "push"); strings.Contains(said, "had arrived") != f.arrives {
			s.t.Errorf("push says %q", said)
		}
	case f.arrives:
		s.run(exitDone, command...)
	default:
		says("nothing was stored")
		s.run(exitDone, command...)
	}
	if !f.arrives {
		sent++
	}
	if extra := s.writesSent() - sent; extra != 1 {
		s.t.Errorf("the server got %d writes", extra)
	}
	s.wantListed("outbox", "state")
}

var writesUnderFault = map[string]func(*site, lineFault){
	"create": func(s *site, f lineFault) {
		f.survive(s, s.creating("Selma")...)
		s.wantListed("history", "id", s.wantPeople(1)...)
	},
	"update": func(s *site, f lineFault) {
		id := s.create("Selma")
		f.survive(s, "set", id, "--add", s.subjects+"=Sagas")
		s.wantStored(id, s.subjects, "Novels", "Sagas")
		s.wantListed("history", "action", "update", "create")
	},
	"delete": func(s *site, f lineFault) {
		id := s.create("Selma")
		f.survive(s, "delete", id, "--yes")
		if s.raw(id) != "" {
			s.t.Error("the record is still there")
		}
		s.wantListed("history", "action", "delete", "create")
	},
}

func TestAFaultyLineNeitherDoublesNorLosesAWrite(t *testing.T) {
	t.Parallel()
	faults := slices.Sorted(maps.Keys(lineFaults))
	for k, kind := range slices.Sorted(maps.Keys(siteKinds)) {
		for w, name := range slices.Sorted(maps.Keys(writesUnderFault)) {
			start, write := siteKinds[kind], writesUnderFault[name]
			t.Run(kind+"/"+name, func(t *testing.T) {
				t.Parallel()
				// The cases mostly wait, so more of them run at once than t.Parallel would allow.
				var cases sync.WaitGroup
				// At the small size each fault strikes once, and the servers and the kinds of write take turns.
				for f, fault := range faults {
					if need.IsFullSize() || f%len(siteKinds) == k && f%len(writesUnderFault) == w {
						cases.Go(func() { t.Run(fault, func(t *testing.T) { write(start(t), lineFaults[fault]) }) })
					}
				}
				cases.Wait()
			})
		}
	}
}

func TestALostCreateIsNotTakenForItsEarlierTwin(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		s.create("Selma")
		lineFaults["reset before"].survive(s, s.creating("Selma")...)
		s.wantPeople(2)
	})
}

func TestALostUpdateIsNotRepeatedOverALaterEdit(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		id := s.create("Selma")
		lineFaults["reset after, and down"].strike(s)
		s.run(exitFailed, "set", id, "--add", s.subjects+"=Sagas")
		s.mendLine()
		s.replaceOnServer(id, "1858", "1858-1940")
		s.run(exitDone, "push")
		s.wantStored(id, s.subjects, "Novels", "Sagas")
		s.run(exitDone, "undo")
		s.wantStored(id, s.subjects, "Novels")
		s.wantStored(id, s.dates, "1858-1940")
	})
}

func TestALostCreateThatWasRenamedSinceIsNotSentAgain(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		lineFaults["reset after, and down"].strike(s)
		s.run(exitFailed, s.creating("Selam")...)
		s.mendLine()
		id := s.wantPeople(1)[0]
		s.replaceOnServer(id, "Selam "+s.word, "Selma "+s.word)
		if _, said := s.run(exitFailed, "push"); !strings.Contains(said, id+" looks like it") {
			t.Errorf("push says %q", said)
		}
		s.wantPeople(1)

		// On the user's word that it is another record, it is sent after all.
		s.run(exitDone, "outbox", "resend", s.listed("outbox", "number")[0])
		s.run(exitDone, "push")
		s.wantPeople(2)
		s.wantListed("outbox", "id")
	})
}

func TestOnCoraALostCreateIsFoundAmongMoreRecordsThanAreRead(t *testing.T) {
	need.FullSize(t)
	t.Parallel()
	server := coratest.StartStandIn(t, cora.Options{})
	s := coraSiteBehind(t, server, server.Proxy())
	s.create("First")
	requests := s.proxy.Requests()
	sent := requests[slices.IndexFunc(requests, func(r coratest.Request) bool { return isRecordWrite(r.Method, r.Target) })].Body
	for i := range 1050 {
		server.Create(coratest.Anna, "alvin-person", strings.Replace(sent, "First "+s.word, fmt.Sprint("Other", i), 1))
	}
	lineFaults["reset after"].survive(s, s.creating("Selma")...)
	lineFaults["reset before"].survive(s, s.creating("Karin")...)
	s.wantPeople(3)
}
