//go:build unix

package main

import (
	"bytes"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/testing/coratest"
)

// queuePerson returns the stand-in for the new record's id.
func (s *site) queuePerson(name, friend string) string {
	s.t.Helper()
	standIn, _ := s.run(exitDone, "create", s.personType, s.file(s.person(name, friend)), "--queue")
	return standIn
}

// pushAll returns the entries' numbers in the order of sending, and the id of each one's record.
func (s *site) pushAll(wantCode int) (order string, ids map[string]string) {
	s.t.Helper()
	printed, _ := s.run(wantCode, "push")
	ids = map[string]string{}
	for line := range strings.Lines(printed) {
		columns := strings.Fields(line)
		order, ids[columns[0]] = strings.TrimSpace(order+" "+columns[0]), columns[1]
	}
	return order, ids
}

func (s *site) createAndGet(name string) string {
	s.t.Helper()
	id := s.create(name)
	s.run(exitDone, "get", id)
	return id
}

func TestQueuedSavesGoInOrderAndLinksGetRealIDs(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		old := s.createAndGet("Selma")
		s.cutLine()
		s.run(exitFailed, s.creating("Unqueued")...)
		first := s.queuePerson("Sophie", "")
		s.queuePerson("Valborg", first)
		s.run(exitDone, "set", old, s.friend+"="+first, "--queue")
		s.run(exitDone, "set", old, "--add", s.subjects+"=Sagas", "--queue")
		s.run(exitFailed, "push")
		s.wantListed("outbox", "state", "queued", "queued", "queued", "queued")
		numbers := s.listed("outbox", "number")

		s.mendLine()
		s.replaceOnServer(old, "1858", "1858-1940")
		order, ids := s.pushAll(exitDone)
		if order != strings.Join(numbers, " ") {
			t.Errorf("queued %q, but sent %q", numbers, order)
		}
		s.wantPeople(3)
		s.wantStored(ids[numbers[1]], s.friend, ids[numbers[0]])
		s.wantStored(old, s.friend, ids[numbers[0]])
		s.wantStored(old, s.subjects, "Novels", "Sagas")
		s.wantStored(old, s.dates, "1858-1940")
		s.wantListed("outbox", "state")
	})
}

func TestAQueuedSaveBuildsOnTheEarlierOnesFromThisMachine(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		id := s.createAndGet("Selma")
		s.run(exitDone, "set", id, s.name+"=Sent")
		s.cutLine()
		s.run(exitDone, "set", id, s.dates+"=1859", "--queue")
		s.run(exitDone, "set", id, s.dates+"=1860", s.name+"=Queued", "--queue")
		s.run(exitDone, "set", id, s.dates+"=1858", "--queue")
		s.mendLine()
		s.pushAll(exitDone)
		s.wantStored(id, s.dates, "1858")
		s.wantStored(id, s.name, "Queued")
	})
}

func TestQueuedRecordsCanLinkToEachOther(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		s.cutLine()
		linkName := map[bool]string{true: "alvin-person", false: s.personType}[s.cora != nil]
		first := s.queuePerson("Sophie", linkName+"/queued:2")
		s.queuePerson("Valborg", first)
		s.mendLine()
		_, ids := s.pushAll(exitDone)
		s.wantPeople(2)
		s.wantStored(ids["1"], s.friend, ids["2"])
		s.wantStored(ids["2"], s.friend, ids["1"])
		s.wantListed("outbox", "state")
	})
}

func TestAClashHoldsBackOnlyItsOwnEntry(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		id := s.createAndGet("Selma")
		s.cutLine()
		s.run(exitDone, "set", id, s.dates+"=Mine", "--queue")
		s.queuePerson("Sophie", "")
		s.mendLine()
		s.replaceOnServer(id, "1858", "Theirs")
		s.pushAll(exitPartly)
		s.wantPeople(2)
		if _, said := s.run(exitConflict, "push"); !strings.Contains(said, "clash at "+s.dates) {
			t.Errorf("push says %q", said)
		}
		s.wantListed("outbox", "id", id)
		s.wantStored(id, s.dates, "Theirs")
	})
}

func TestTwoPushesAtOnceSendNothingTwice(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.cutLine()
		for _, name := range []string{"Selma", "Sophie", "Valborg"} {
			s.queuePerson(name, "")
		}
		s.atNextWrite(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			if code, output := s.inBackground("push")(); code != exitFailed || !strings.Contains(output, "another") {
				t.Errorf("the second push has the exit code %d: %s", code, output)
			}
			forward.ServeHTTP(w, r)
		})
		s.pushAll(exitDone)
		s.wantPeople(3)

		s.cutLine()
		for _, name := range []string{"Karin", "Elin", "Moa"} {
			s.queuePerson(name, "")
		}
		s.mendLine()
		one, other := s.inBackground("push"), s.inBackground("push")
		one()
		other()
		s.pushAll(exitDone)
		s.wantPeople(6)
		if sent, logged := s.writesSent(), len(s.listed("history", "id")); sent != 6 || logged != 6 {
			t.Errorf("%d writes were sent and %d logged", sent, logged)
		}
	})
}

func TestOnCordraAPasswordIsNeverStoredNorQueued(t *testing.T) {
	t.Parallel()
	s := cordraSite(t)
	const password = "a-very-private-phrase"
	account := s.cordra.AddType("Account", `{"type":"object","properties":{
		"username":{"type":"string","cordra":{"auth":"username"}},"password":{"type":"string","format":"password","cordra":{"auth":"password"}}}}`)
	file := func(user string) string {
		return s.file(`{"username":"` + s.cordra.TypeName(user) + `","password":"` + password + `"}`)
	}
	id, _ := s.run(exitDone, "create", account, file("first"))
	s.run(exitDone, "get", id)
	s.cutLine()
	s.fails(exitFailed, "cannot be queued", "create", account, file("second"), "--queue")
	s.fails(exitFailed, "cannot be queued", "set", id, "password="+password+"2", "--queue")
	s.wantListed("outbox", "state")

	lineFaults["reset before, and down"].strike(s)
	s.run(exitFailed, "set", id, "password="+password+"3")
	s.mendLine()
	if _, said := s.run(exitFailed, "push"); !strings.Contains(said, "type that again") {
		t.Errorf("push says %q", said)
	}

	var kept []byte
	err := filepath.WalkDir(s.home, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		kept = append(kept, content...)
		return err
	})
	if hasRecord := bytes.Contains(kept, []byte(s.cordra.TypeName("first"))); err != nil || !hasRecord || bytes.Contains(kept, []byte(password)) {
		t.Errorf("the home should hold the record (%v) without its password: %v", hasRecord, err)
	}
}

func TestOnCoraATokenThatExpiresInMidSaveIsRenewed(t *testing.T) {
	t.Parallel()
	server := coratest.Start(t)
	proxy := server.Proxy()
	s := coraSiteBehind(t, server, proxy)
	expire := func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		proxy.ExpireTokens()
		forward.ServeHTTP(w, r)
	}
	s.atNextWrite(expire)
	id := s.create("Selma")
	s.atNextWrite(expire)
	s.run(exitDone, "set", id, "--add", s.subjects+"=Sagas")
	if sent := s.writesSent(); sent != 4 {
		t.Errorf("%d writes were sent, want two refused and two taken", sent)
	}
	s.wantPeople(1)
	s.wantStored(id, s.subjects, "Novels", "Sagas")
	s.wantListed("history", "action", "update", "create")
}
