//go:build unix

package main

import (
	"archive/zip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/root"
	"kartotek/internal/app/profile"
	"kartotek/internal/config"
	"kartotek/internal/testing/cordratest"
	"kartotek/tui"
)

// released holds what the program of that commit offered, and homes that it wrote. No file there is ever written again.
const released = "testdata/9addb7a"

// surface lists what a script can depend on, one fact a line.
func surface() (lines []string) {
	program := root.NewCommand(cli.NewEnv(nil, nil, nil, profile.Options{Version: versionText()}))
	program.InitDefaultCompletionCmd()
	program.InitDefaultVersionFlag()
	root.EachCommand(program, func(command *cobra.Command) {
		path := command.CommandPath()
		lines = append(lines, "command "+path)
		for _, alias := range command.Aliases {
			lines = append(lines, "alias "+path+" "+alias)
		}
		command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			lines = append(lines, fmt.Sprintf("flag %s --%s %s %q", path, flag.Name, flag.Value.Type(), flag.DefValue))
			if flag.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("shorthand %s --%s -%s", path, flag.Name, flag.Shorthand))
			}
		})
	})
	for _, key := range config.Keys() {
		lines = append(lines, "setting "+key)
	}
	return lines
}

func TestEveryReleasedCommandFlagSettingAndActionIsStillThere(t *testing.T) {
	listed, err := os.ReadFile(filepath.Join(released, "surface.txt"))
	if err != nil {
		t.Fatal(err)
	}
	today := surface()
	for line := range strings.Lines(string(listed)) {
		line = strings.TrimSpace(line)
		if action, isAction := strings.CutPrefix(line, "action "); isAction {
			if err := tui.CheckKeys(map[string][]string{action: {}}); err != nil {
				t.Error(err)
			}
		} else if !slices.Contains(today, line) {
			t.Errorf("this is gone or has changed: %s", line)
		}
	}
}

func TestTheReleasedExitCodesStillMeanTheSame(t *testing.T) {
	m := releasedHome(t)
	m.run(0, "get", "letter/1")
	m.run(1, "create", "Letter", filepath.Join(m.home, "missing.json"))
	m.run(2, "get", "--no-such-flag")
	m.run(3, "set", "letter/1", "year=soon")
	m.run(4, "update", "letter/1", m.wrote("mine.json", `{"year":2}`), "--base", m.wrote("base.json", `{"year":1}`))
	m.run(5, "cordra", "versions", "list", "letter/1")
	m.run(6, "get", "letter/99")
	m.run(7, "fix", "letter/1", "letter/99", "--set", "year=1900", "--apply")
}

// releasedHome has the catalogue letters, and the Cordra profile archive, whose server is gone.
func releasedHome(t *testing.T) *machine {
	m := newMachine(t)
	archive, err := zip.OpenReader(filepath.Join(released, "home.zip"))
	m.succeeds(err)
	m.succeeds(os.CopyFS(m.home, archive))
	m.succeeds(archive.Close())
	return m
}

func (m *machine) wantReleasedContent() {
	m.wantValue("letter/1", "title", "Brev 1 från Łódź")
	m.wantOutput([]string{"letter/1", "letter/2", "letter/3"}, "search", "lodz", "--ids", "--sort", "id")
	m.wantListed("history", "id", "letter/1", "letter/3", "letter/2", "letter/1", "letter/3", "letter/2", "letter/1")
	m.wantListed("drafts", "title", "Brev 2 från Łódź (utkast)")
	m.wantListed("runs", "changed", "3")
	m.wantListed("templates", "name", "letters")
	m.with("KARTOTEK_PROFILE=archive").wantListed("outbox", "title", "Queued")
}

func TestAReleasedHomeOpensWhole(t *testing.T) {
	m := releasedHome(t)
	m.wantReleasedContent()
	m.wantOutput([]string{"test/0000001"}, "-p", "archive", "--offline", "search", "document 1", "--ids")
	next, _ := m.run(exitDone, "new", "--template", "letters", "--dry-run")
	wantIn(t, next, "Br 004")
	untouched, _ := m.run(exitDone, "import", filepath.Join(m.home, "letters.csv"))
	wantIn(t, untouched, "0 would change, 3 unchanged")
	again, _ := m.run(exitDone, "fix", "letter/1", "--recipe", filepath.Join(m.home, "recipe.toml"))
	wantIn(t, again, "Br 001 → Brr 001")

	m.run(exitDone, "undo")
	m.run(exitDone, "undo", "--run", "1")
	m.wantValue("letter/1", "year", "1871")
	m.wantValue("letter/1", "shelf", "B 001")

	screen := m.open("drafts", "resume", "1").Sees("(utkast)").Press("ctrl+s").Sees("Save 1 change").Press("enter").Sees("keep both")
	screen.Press("ctrl+c", "ctrl+c").Wait()
}

func TestAReleasedOutboxIsSent(t *testing.T) {
	m := releasedHome(t).with("KARTOTEK_PROFILE=archive", "KARTOTEK_SECRET="+cordratest.Password)
	server := cordratest.Start(t)
	settings, err := config.Load(config.Dirs{Config: m.home})
	m.succeeds(err)
	archive, err := settings.Find("archive")
	m.succeeds(err)
	m.run(exitDone, "profile", "set", "archive", "url="+server.URL, "--moved-from", archive.URL)
	sent, _ := m.run(exitDone, "push")
	_, id, _ := strings.Cut(sent, "\t")
	m.wantValue(id, "name", "Queued")
	server.Delete(id)
}

func TestAReleasedBackupIsRestored(t *testing.T) {
	old := releasedHome(t)
	m := old.with("KARTOTEK_HOME=" + t.TempDir())
	m.run(exitDone, "backup", "--restore", filepath.Join(old.home, "backup.zip"))
	m.wantReleasedContent()
}
