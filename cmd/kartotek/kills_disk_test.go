//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"kartotek/internal/app/store"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/terminal"
)

// A limit on the size of files makes the kernel refuse writes as a full disk does, and needs no mount.
func TestADiskThatTakesNoMoreIsToldOfAndTheSaveReachesTheServer(t *testing.T) {
	for name, c := range map[string]struct{ blocks, tag string }{
		"from the start": {"0", "short"},
		"during an edit": {"256", strings.Repeat("a long tag ", 30_000) + "ends"},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t)
			s := newShelf(t, `{"id":"","title":"Old"}`)
			m = m.signedInTo(s.URL)
			m.run(exitDone, "set", s.book, "year=1879")
			screen := terminal.Start(t, terminal.Options{Env: m.env}, "sh", "-c", "ulimit -f "+c.blocks+` && exec "$@"`, "sh", terminal.Build(t), "edit", s.book)
			if screen.Sees("Old").Type("e"); c.blocks == "0" {
				screen.Sees("NO DRAFT", "No draft is being kept")
			} else {
				screen.Sees("draft kept")
			}
			screen.Press("ctrl+g").Type("tags\r").Paste(c.tag).Sees("NO DRAFT", "No draft is being kept")
			screen.Press("ctrl+g").Type("title\rr").Sees("Older", "NO DRAFT")
			ends(t, screen.Press("ctrl+s", "enter").Sees("could not be logged", "Saved "+s.book), exitDone)
			if content := s.Content(s.book); !strings.Contains(content, `"Older"`) || strings.Count(content, c.tag) != 1 {
				t.Errorf("the server has %.200s", content)
			}
		})
	}
}

func TestNoPasswordReachesTheDiskAndFilesArePrivate(t *testing.T) {
	m := newMachine(t)
	server := cordratest.Start(t).Needs(cordratest.SecureFields)
	account := server.AddType("Account", `{"type":"object","properties":{
		"username":{"type":"string","cordra":{"auth":"username","preview":{"showInPreview":true,"isPrimary":true}}},
		"password":{"type":"string","format":"password","cordra":{"auth":"password"}},
		"pin":{"type":"string","cordra":{"secureProperty":true}},
		"remark":{"type":"string"}}}`)
	proxy := server.Proxy()
	m = m.signedInTo(proxy.URL)
	secrets := []string{"first-hush-word", "first-hush-pin", "second-hush-word", "second-hush-pin"}
	// The remark is typed last, so a file that has it was written with the secrets in the form.
	check := func(remark string) {
		t.Helper()
		for start := time.Now(); !bytes.Contains(killReadHome(t, m.home), []byte(remark)); time.Sleep(10 * time.Millisecond) {
			if time.Since(start) > killTimeout {
				t.Fatalf("%q is in no file", remark)
			}
		}
		if all := killReadHome(t, m.home); bytes.Contains(all, []byte("hush")) || bytes.Contains(all, []byte(cordratest.Password)) {
			t.Fatalf("a password is on disk beside %q", remark)
		}
	}

	screen := m.open("new", account).Sees("Remark").Type(server.TypeName("user") + "\t" + secrets[0] + "\t" + secrets[1] + "\tin a draft")
	check("in a draft")
	ends(t, screen.Type(" and the history").Press("ctrl+s", "enter"), exitDone)
	check("in a draft and the history")

	// A kill in the middle of a save leaves the outbox, and the store's log, as they then were.
	l := &killLane{machine: m, proxy: proxy.Tap, random: killRandom(0)}
	await, release := l.ambush(killAfterWrite, 1, time.Millisecond)
	defer release()
	screen = m.open("edit", server.IDs(account)[0]).Sees("Remark").Type("\t"+secrets[2]+"\t"+secrets[3]+"\t and the outbox").Press("ctrl+s", "enter")
	await()
	screen.Signal(syscall.SIGKILL).Wait()
	check("history and the outbox")
	if entries := l.pending("outbox"); len(entries) != 1 {
		t.Errorf("the outbox has %+v", entries)
	}
	for _, secret := range secrets {
		if !slices.ContainsFunc(proxy.Requests(), func(r cordratest.Request) bool { return strings.Contains(r.Body, `"`+secret+`"`) }) {
			t.Errorf("%s was never sent", secret)
		}
	}
}

// killReadHome joins all the files in a home, each of which must be its owner's alone.
func killReadHome(t *testing.T, home string) (all []byte) {
	t.Helper()
	err := filepath.Walk(home, func(path string, info fs.FileInfo, err error) error {
		var content []byte
		if err == nil && !info.IsDir() {
			if info.Mode() != 0o600 {
				return fmt.Errorf("%s is %v", path, info.Mode())
			}
			content, err = os.ReadFile(path)
		}
		if all = append(all, content...); os.IsNotExist(err) {
			return nil // a running kartotek has just removed it
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// BenchmarkKeyToDraft times a key from the terminal until another process can read it in the draft.
func BenchmarkKeyToDraft(b *testing.B) {
	for _, subjects := range []int{2, 5000} {
		b.Run(fmt.Sprintf("%d subjects", subjects), func(b *testing.B) {
			home := b.TempDir()
			env := append(secretservice.Absent(b), "KARTOTEK_HOME="+home)
			list := make([]string, subjects)
			for i := range list {
				list[i] = fmt.Sprintf(`"Subject %d, with a heading of ordinary length"`, i)
			}
			content := `{"title":"Timed","subjects":[` + strings.Join(list, ",") + `]}`
			create := exec.Command(terminal.Build(b), "create", "Book", "-")
			create.Env, create.Stdin = env, strings.NewReader(content)
			id, err := create.Output()
			if err != nil {
				b.Fatal(err)
			}
			screen := terminal.Start(b, terminal.Options{Env: env}, terminal.Build(b), "edit", strings.TrimSpace(string(id)))
			screen.Sees("Subtitle").Type("!").Sees("draft kept")
			reader := store.In(filepath.Join(home, "state"))
			defer reader.Close() //nolint:errcheck // it only reads

			var times []time.Duration
			for b.Loop() {
				key, title := "?", "Timed!?"
				if len(times)%2 == 1 {
					key, title = "\x7f", "Timed!"
				}
				start := time.Now()
				screen.Type(key)
				killAwaitDraft(b, reader, title)
				times = append(times, time.Since(start))
			}
			slices.Sort(times)
			for unit, percentile := range map[string]int{"median-ms": 50, "p99-ms": 99, "max-ms": 100} {
				b.ReportMetric(times[(len(times)*percentile+99)/100-1].Seconds()*1000, unit)
			}
			b.ReportMetric(float64(len(content)), "record-bytes")
		})
	}
}

func killAwaitDraft(b *testing.B, reader *store.Store, title string) {
	b.Helper()
	for start := time.Now(); ; time.Sleep(200 * time.Microsecond) {
		drafts, err := reader.Drafts(b.Context(), "sample")
		if err != nil || time.Since(start) > killTimeout {
			b.Fatalf("no draft is called %s: %v", title, err)
		}
		if len(drafts) == 1 && drafts[0].Title == title {
			return
		}
	}
}
