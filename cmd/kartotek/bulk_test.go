//go:build unix

package main

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/terminal"
)

// importPeople makes records whose subject is misspelt.
func (s *site) importPeople(count int) []string {
	s.t.Helper()
	var lines strings.Builder
	for i := range count {
		lines.WriteString(strings.ReplaceAll(strings.Replace(s.person(fmt.Sprint("Name", i), ""), "Novels", "Bonier", 1), "\n", "") + "\n")
	}
	made, _ := s.run(exitDone, "import", s.file(lines.String()), "--type", s.personType, "--apply", "--json")
	return membersOf(made, "id")
}

func (s *site) fixingPeople(more ...string) []string {
	return append([]string{"fix", "--query", s.word, "--type", s.personType, "--replace", s.subjects, "--find", "Bonier", "--with", "Bonnier"}, more...)
}

// killAtWrite runs a command, and kills it when the server has taken a write whose reply it will then never get.
// The counts are of the writes that reach the server, then and later, by their target.
func (s *site) killAtWrite(number int32, args ...string) (counts func() map[string]int) {
	s.t.Helper()
	var (
		mutex   sync.Mutex
		written = map[string]int{}
		writes  atomic.Int32
	)
	command, started := exec.Command(terminal.Build(s.t), args...), make(chan struct{})
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		// A write that is on its way at the kill may still land, and must then be counted.
		reply := heldReply(r.WithContext(context.WithoutCancel(r.Context())), forward)
		if isRecordWrite(r.Method, r.RequestURI) && reply.Code < http.StatusMultipleChoices {
			mutex.Lock()
			written[r.URL.Path]++
			mutex.Unlock()
			if writes.Add(1) == number {
				<-started
				_ = command.Process.Kill() // Wait tells if it was too late
			}
		}
		passOn(w, reply)
	})
	command.Env = s.env
	if err := command.Start(); err != nil {
		s.t.Fatal(err)
	}
	if close(started); command.Wait() == nil || command.ProcessState.Exited() {
		s.t.Fatalf("%q ended before it was killed: %v", args, command.ProcessState)
	}
	return func() map[string]int {
		mutex.Lock()
		defer mutex.Unlock()
		return written
	}
}

func wantIn(t *testing.T, got string, want ...string) {
	t.Helper()
	for _, part := range want {
		if !strings.Contains(got, part) {
			t.Fatalf("no %q in …%s", part, got[max(len(got)-600, 0):])
		}
	}
}

func TestALargeFixSurvivesAKillAndIsUndoneAroundLaterEdits(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		people := need.Size(40, 500)
		allChanged := fmt.Sprintf("%[1]d changed, 0 unchanged, 0 in conflict, 0 failed, of %[1]d", people)
		ids := s.importPeople(people)
		preview, _ := s.run(exitDone, s.fixingPeople()...)
		wantIn(t, preview, "Bonier → Bonnier", fmt.Sprintf("%[1]d would change, 0 unchanged, 0 in conflict, 0 would fail, of %[1]d", people))

		written := s.killAtWrite(int32(people/2), s.fixingPeople("--apply")...)
		done, told := s.run(exitDone, s.fixingPeople("--apply")...)
		wantIn(t, told, "Going on with run 2")
		wantIn(t, done, "Run 2: "+allChanged)
		for target, count := range written() {
			if count != 1 || len(written()) != people {
				t.Fatalf("%s was written %d times, and %d records in all", target, count, len(written()))
			}
		}
		s.wantListed("outbox", "id")

		for _, id := range ids[:10] {
			s.wantStored(id, s.subjects, "Bonnier")
			s.replaceOnServer(id, "1858", "1940")
		}
		undone, _ := s.run(exitDone, "undo")
		wantIn(t, undone, "Run 3: "+allChanged)
		for i, id := range ids {
			s.wantStored(id, s.subjects, "Bonier")
			s.wantStored(id, s.dates, map[bool]string{true: "1940", false: "1858"}[i < 10])
		}
	})
}

func TestAKilledImportCreatesEachRecordOnce(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		rows := s.name + "\n"
		for i := range 12 {
			rows += fmt.Sprintf("Name%d %s\n", i, s.word)
		}
		if s.cora != nil {
			_, names, _ := strings.Cut(rows, "\n")
			rows = "authority/0/name/namePart[type=family];authority/0/@lang;personInfo/displayDate\n" + strings.ReplaceAll(names, "\n", ";swe;"+s.mark()+"\n")
		}
		s.killAtWrite(6, "import", s.file(rows), "--type", s.personType, "--apply")
		done, _ := s.run(exitDone, "runs", "resume")
		wantIn(t, done, "12 created, 0 changed, 0 unchanged, 0 in conflict, 0 failed, of 12")
		s.wantPeople(12)
	})
}

func TestUndoOfAKilledRunTakesBackWhatArrived(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		ids := s.importPeople(8)
		s.killAtWrite(1, s.fixingPeople("--apply", "--parallel", "1")...)
		undone, _ := s.run(exitDone, "undo")
		wantIn(t, undone, "1 changed, 0 unchanged, 0 in conflict, 0 failed, of 1")
		for _, id := range ids {
			s.wantStored(id, s.subjects, "Bonier")
		}
	})
}

func TestARunWaitsForABusyServerAndKeepsToItsParallelRequests(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.impatient().importPeople(20)
		var writes, underWay atomic.Int32
		s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			if underWay.Add(1) > 4 {
				t.Error("more than 4 requests are under way")
			}
			status := 0
			if isRecordWrite(r.Method, r.RequestURI) {
				status = map[int32]int{3: http.StatusTooManyRequests, 9: http.StatusServiceUnavailable}[writes.Add(1)]
			}
			if status != 0 {
				underWay.Add(-1)
				w.WriteHeader(status)
				return
			}
			reply := heldReply(r, forward)
			underWay.Add(-1)
			passOn(w, reply)
		})
		done, _ := s.run(exitDone, s.fixingPeople("--apply")...)
		if wantIn(t, done, "20 changed, 0 unchanged, 0 in conflict, 0 failed"); writes.Load() != 22 {
			t.Errorf("%d writes, want 20 and the 2 that were turned away", writes.Load())
		}
	})
}

func TestASpreadsheetIsMergedWithEditsMadeOnTheServer(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		ids, folder := s.importPeople(3), t.TempDir()
		formats := []string{"xlsx", "jsonl", "csv"}
		if s.cora != nil {
			formats = append(formats, "xml")
		}
		for _, format := range formats {
			s.run(exitDone, "export", "--query", s.word, "--type", s.personType, "-o", filepath.Join(folder, "people."+format))
			same, _ := s.run(exitDone, "import", filepath.Join(folder, "people."+format), "--overwrite")
			wantIn(t, same, "0 would change, 3 unchanged")
		}
		edited := func(format string) string {
			content, _ := os.ReadFile(filepath.Join(folder, "people."+format))
			return s.file(strings.ReplaceAll(string(content), "Bonier", "Bonnier"))
		}
		s.replaceOnServer(ids[0], "1858", "1940")
		s.replaceOnServer(ids[1], "Bonier", "Norstedt")
		whole, _ := s.run(exitConflict, "import", edited(formats[len(formats)-1]))
		wantIn(t, whole, "Bonier → Bonnier")

		done, _ := s.run(exitPartly, "import", edited("csv"), "--apply")
		wantIn(t, done, `it has been changed to "Norstedt" since the export`, "2 changed, 0 unchanged, 1 in conflict, 0 failed, of 3")
		s.wantStored(ids[0], s.dates, "1940")
		s.wantStored(ids[0], s.subjects, "Bonnier")
		s.wantStored(ids[1], s.subjects, "Norstedt")
	})
}

func TestALargeImportGoesInBatchesWhereCordraTakesThem(t *testing.T) {
	t.Parallel()
	s := cordraSiteOn(t, cordratest.StartStandIn(t, cordratest.Releases()["later"]))
	rows := "name,dates\n"
	for i := range 120 {
		rows += fmt.Sprintf("Name%d,1858\n", i)
	}
	var batches atomic.Int32
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if reply := heldReply(r, forward); !strings.Contains(r.URL.Path, "batchUpload") || r.ContentLength < 500 || batches.Add(1) != 2 {
			passOn(w, reply)
			return
		}
		panic(http.ErrAbortHandler)
	})
	done, _ := s.run(exitDone, "import", s.file(rows), "--type", s.personType, "--apply")
	wantIn(t, done, "120 created, 0 changed, 0 unchanged, 0 in conflict, 0 failed")
	if s.wantPeople(120); batches.Load() != 5 || s.writesSent() > 0 {
		t.Errorf("%d batches and %d single writes, want 5 and none", batches.Load(), s.writesSent())
	}
	s.run(exitDone, "undo")
	s.wantPeople(0)
}
