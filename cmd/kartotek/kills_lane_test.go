//go:build unix

package main

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kartotek/internal/app/store"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/coratest/tap"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/secretservice"
)

// killLane is a user at a repository, and what the test must know of that repository's form.
type killLane struct {
	*machine
	workers chan struct{}
	random  *rand.Rand
	doing   string
	// proxy is nil for the local catalogue.
	proxy *tap.Tap
	// word starts every title, and records counts the titles.
	word    string
	records int

	// typeName is for `create`; typeKeys and listKeys pick the type and the repeated field in the workbench.
	typeName, typeKeys, listKeys string
	// afterTitle fills in what else a new record requires, and lastPath is the last field that it sets.
	afterTitle, lastPath string
	// file is a record with one repeat, killOldRepeat, and with %s for its title.
	fileName, file string
}

const (
	killOldRepeat = "Older"
	// killMark starts each added repeat, and is nowhere else in a record or on the screen.
	killMark        = "Ж"
	killLeftUnknown = "an unknown entry"
)

var killRepeat = regexp.MustCompile(killMark + "[a-z]*")

var killRepositories = []struct {
	name  string
	start func(*killLane)
}{
	{"cordra", func(l *killLane) {
		server := cordratest.Start(l.t)
		server.AddType("Person", personSchema)
		proxy := server.Proxy()
		l.machine, l.proxy, l.typeName = l.signedInTo(proxy.URL), proxy.Tap, server.AddType("Book", bookSchema)
		l.word = server.Word()
		l.typeKeys, l.listKeys, l.file = l.typeName, "tags", `{"title":"%s","tags":["`+killOldRepeat+`"]}`
	}},
	{"cora", func(l *killLane) {
		server := coratest.Start(l.t)
		proxy := server.Proxy()
		l.run(exitDone, "profile", "add", "alvin", proxy.URL, "--user", coratest.Anna.Login)
		l.machine, l.proxy, l.word = l.with("KARTOTEK_SECRET="+coratest.Anna.Secret), proxy.Tap, server.Word()
		l.typeName, l.typeKeys, l.listKeys = "recordStillImage", "still", "former shelf"
		l.afterTitle, l.lastPath, l.fileName = "\t\t\texempel\r", "heldBy/location", "record.xml"
		l.file = `<record><title><mainTitle>%s</mainTitle></title><physicalLocation><heldBy><location>
			<linkedRecordType>alvin-location</linkedRecordType><linkedRecordId>1</linkedRecordId></location></heldBy>
			<formerShelfMark repeatId="0">` + killOldRepeat + `</formerShelfMark></physicalLocation></record>`
	}},
	{"local", func(l *killLane) {
		l.typeName, l.typeKeys, l.listKeys, l.file = "Book", "book", "subjects", `{"title":"%s","subjects":["`+killOldRepeat+`"]}`
	}},
}

// killStartLane does without newMachine, which would wait its turn among the parallel tests.
func killStartLane(t *testing.T, workers chan struct{}) *killLane {
	home := t.TempDir()
	m := &machine{t, home, append(secretservice.Absent(t), "KARTOTEK_HOME="+home, "PATH="+os.Getenv("PATH"))}
	l := &killLane{machine: m, workers: workers, word: "killed", fileName: "record.json"}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("this was in", l.doing)
		}
	})
	return l
}

func (l *killLane) fail(format string, args ...any) {
	l.t.Helper()
	l.t.Fatalf(format, args...)
}

// aside lets another lane work during a wait.
func (l *killLane) aside(wait func()) {
	<-l.workers
	defer func() { l.workers <- struct{}{} }()
	wait()
}

// killWork is one repeat that is to be added to one record.
type killWork struct {
	// id is "" for a new record.
	id, title, repeat string
}

func (l *killLane) newWork() killWork {
	l.records++
	w := killWork{title: fmt.Sprintf("%s%03d", l.word, l.records), repeat: killMark}
	for range 2 + l.random.IntN(20) {
		w.repeat += string(rune('a' + l.random.IntN(26)))
	}
	if l.random.IntN(2) == 0 {
		w.id, _ = l.run(exitDone, "create", l.typeName, writeFile(l.t, filepath.Join(l.home, l.fileName), fmt.Sprintf(l.file, w.title)))
	}
	return w
}

// pending reads `drafts` or `outbox`.
func (l *killLane) pending(command string) (entries []pendingLine) {
	l.t.Helper()
	output, _ := l.run(exitDone, command, "--json")
	for line := range strings.Lines(output) {
		var entry pendingLine
		if err := json.Unmarshal([]byte(line), &entry); err != nil {
			l.fail("%s printed %q: %v", command, line, err)
		}
		entries = append(entries, entry)
	}
	return entries
}

// stored is the work's record, or "" if there is none. There must not be two.
func (l *killLane) stored(w killWork) string {
	l.t.Helper()
	found, _ := l.run(exitDone, "search", w.title, "--ids")
	ids := strings.Fields(found)
	if len(ids) > 1 || w.id != "" && !slices.Equal(ids, []string{w.id}) {
		l.fail("the records called %s are %q, and it was %q", w.title, ids, w.id)
	}
	if len(ids) == 0 {
		return ""
	}
	content, _ := l.run(exitDone, "get", ids[0])
	return content
}

// checkIntegrity reads copies, so that it is kartotek that meets the files as the kill left them.
func (l *killLane) checkIntegrity() {
	l.t.Helper()
	databases := []string{filepath.Join(l.home, "state", "store.db")}
	if l.proxy == nil {
		databases = append(databases, filepath.Join(l.home, "data", "catalogues", "sample.db"))
	}
	for _, path := range databases {
		copied := filepath.Join(l.t.TempDir(), "copy.db")
		for _, suffix := range []string{"", "-wal", "-journal"} {
			if content, err := os.ReadFile(path + suffix); err == nil {
				writeFile(l.t, copied+suffix, string(content))
			} else if suffix == "" {
				l.fail("%v", err)
			}
		}
		db, err := sql.Open("sqlite", copied+"?_pragma=synchronous(OFF)")
		if err != nil {
			l.fail("%v", err)
		}
		var verdict string
		err = db.QueryRow("PRAGMA integrity_check").Scan(&verdict)
		if err = errors.Join(err, db.Close()); err != nil || verdict != "ok" {
			l.fail("%s is corrupt: %s %v", path, verdict, err)
		}
	}
}

var killLookalike = regexp.MustCompile(`entry (\d+) stays: its outcome is unknown: (\S+) looks like it`)

// pushUnknown must get everything through. On a Cora that others use too, one of their records
// can look like a lost create. The user then sees that it is not theirs, and has the entry sent again.
func (l *killLane) pushUnknown() {
	l.t.Helper()
	for {
		code, said := l.inBackground("push")()
		if code == exitDone {
			return
		}
		doubt := killLookalike.FindStringSubmatch(said)
		if doubt == nil {
			l.fail("push ended with %d: %s", code, said)
		}
		if content, _ := l.run(exitDone, "get", doubt[2]); strings.Contains(content, l.word) {
			l.fail("push is in doubt over a record of this lane: %s", said)
		}
		l.run(exitDone, "outbox", "resend", doubt[1])
	}
}

// pickUp does what a user would after a kill, and checks that whatever survived ends up saved, once.
// It returns where the work was, and what was left of each repeat.
func (l *killLane) pickUp(works ...killWork) (left string, kept []string) {
	l.t.Helper()
	l.checkIntegrity()
	drafts, outbox := l.pending("drafts"), l.pending("outbox")
	for _, w := range works {
		var found string
		for _, entry := range slices.Concat(drafts, outbox) {
			if entry.Title == w.title {
				found += fmt.Sprint(entry.Changes)
			}
		}
		if found == "" {
			found = l.stored(w)
		}
		kept = append(kept, killRepeat.FindString(found))
	}

	switch {
	case slices.ContainsFunc(outbox, func(e pendingLine) bool { return e.State == store.Unknown }):
		left = killLeftUnknown
		l.aside(l.pushUnknown)
	case len(outbox) > 0:
		left = "queued entries"
		l.run(exitDone, "push")
	case len(drafts) > 0:
		left = "a draft"
	default:
		left = "nothing to pick up"
	}
	if len(outbox) > 0 {
		drafts = l.pending("drafts")
	}
	for _, draft := range drafts {
		ends(l.t, l.open("drafts", "resume", strconv.FormatInt(draft.Number, 10)).Sees("your draft").Press("ctrl+s", "enter"), exitDone)
	}
	if rest := slices.Concat(l.pending("drafts"), l.pending("outbox")); len(rest) > 0 {
		l.fail("all is saved, and yet there is %+v", rest)
	}

	for i, w := range works {
		content := l.stored(w)
		if content == "" || strings.Join(killRepeat.FindAllString(content, -1), " ") != kept[i] || !strings.HasPrefix(w.repeat, kept[i]) ||
			w.id != "" && strings.Count(content, killOldRepeat) != 1 {
			l.fail("the kill left %s, with %q of %q for %s, and the record is now %q", left, kept[i], w.repeat, w.title, content)
		}
	}
	return left, kept
}

// pendingLine is a line of `drafts --json` or `outbox --json`.
type pendingLine struct {
	Number  int64
	Title   string
	State   store.State
	Changes []store.Difference
}
