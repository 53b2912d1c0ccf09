//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"kartotek/internal/testing/alveotest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/standin/alveo"
)

func TestCommandsOnAlveo(t *testing.T) {
	t.Parallel()
	alveotest.EachVersion(t, func(t *testing.T, version string) {
		t.Parallel()
		folders := []string{"alveo/" + version[1:4]}
		if need.IsFullSize() || version == alveo.V36 {
			folders = append(folders, "alveo")
		}
		for _, folder := range folders {
			runScripts(t, folder, func(t *testing.T, env *testscript.Env) {
				env.Setenv("URL", alveotest.Start(t, alveo.Options{Version: version}).URL)
			})
		}
	})
}

func (m *machine) onAlveo(server *alveotest.Server) *machine {
	m.t.Helper()
	m = m.with("HOME="+m.home, "KARTOTEK_SECRET="+alveo.OwnerKey)
	m.run(exitDone, "profile", "add", "lab", server.URL)
	return m
}

func TestOnAlveoTheKeyIsTakenOverIntoTheKeyring(t *testing.T) {
	m := newMachine(t)
	m = m.with(append(secretservice.Start(t), "HOME="+m.home)...)
	file, content := filepath.Join(m.home, "alveo.config"), fmt.Sprintf(`{"base_url":"%s/","apiKey":%q}`, alveotest.Start(t, alveo.Options{}).URL, alveo.OwnerKey)
	for _, takeOver := range [][]string{{"profile", "add", "lab", "--kind", "alveo"}, {"login"}} {
		if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		m.run(exitDone, takeOver...)
		m.run(exitDone, "logout")
		m.run(exitNotAllowed, "whoami")
		m.run(exitDone, "login")
		if err := os.Remove(file); err != nil {
			t.Fatal(err)
		}
		m.run(exitDone, "whoami")
	}
}

func TestOnAlveoAnUpdateThatWasOnlyClaimedIsNeitherReportedNorLogged(t *testing.T) {
	m := newMachine(t)
	m = m.onAlveo(alveotest.Start(t, alveo.Options{Version: alveo.V36, LosesUpdates: true}))
	m.run(exitDone, "profile", "set", "lab", "timeout=2s")
	m.fails(exitFailed, "still has the old title", "set", "letters/l-001", "title=Lost")
	for _, list := range []string{"history", "outbox"} {
		if entries, _ := m.run(exitDone, list, "--json"); entries != "" {
			t.Errorf("the %s has %s", list, entries)
		}
	}
}

func TestOnAlveoADraftSurvivesAndIsMergedWithAColleaguesEdit(t *testing.T) {
	m := newMachine(t)
	server := alveotest.Start(t, alveo.Options{Version: alveo.V36, Lag: 1})
	m = m.onAlveo(server)
	screen := m.open("edit", "letters/l-002").Sees(alveo.AwkwardTitle, alveo.AwkwardSource).Type(" II").Sees("draft kept")
	ends(t, screen.Press("esc").Sees("unsaved changes").Press("down", "down", "down", "enter"), exitDone)
	colleague := &machine{t, t.TempDir(), m.env}
	colleague.with("KARTOTEK_HOME="+colleague.home).onAlveo(server).run(exitDone, "set", "letters/l-002", "mode=written")

	screen = m.open("drafts", "resume", "1").Sees("papers II").Press("ctrl+s", "enter").Sees("enter keep both")
	// The merge takes no key until the keyboard has rested.
	for try := 0; try < 10; try++ {
		if time.Sleep(time.Second); !strings.Contains(screen.Screen(), "enter keep both") {
			break
		}
		screen.Press("enter")
	}
	ends(t, screen, exitDone)
	m.wantValue("letters/l-002", "title", alveo.AwkwardTitle+" II")
	m.wantValue("letters/l-002", "mode", "written")
	if creators := server.Stored("letters", "l-002", alveo.DC+"creator"); !slices.Equal(creators, []string{"Captain, The", "First mate"}) {
		t.Errorf("the creators, which nobody touched, are now %q", creators)
	}
}
