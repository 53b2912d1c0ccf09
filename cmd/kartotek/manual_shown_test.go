//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"kartotek/client/local"
	"kartotek/client/offline"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/root"
	"kartotek/internal/app/profile"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/testing/terminal"
)

func TestThePictureIsOfThisEditor(t *testing.T) {
	const title = "kartotek editing the book Röda rummet, with a list of two people called Dumas to link to"
	screen := newMachine(t).open("edit", "book/12").Sees("Strindberg, August", "Stockholm").Press("tab", "tab", "ctrl+n").Sees("Creators (2)")
	screen.Type("dumas").Sees("› dumas", "person/9", "person/10", "alt+h help").Lacks("Lagerlöf")
	// A frame may be read in halves, and the last one follows a pause in the typing.
	picture, before := screen.SVG(title), ""
	for picture != before {
		time.Sleep(time.Second)
		picture, before = screen.SVG(title), picture
	}
	wantDoc(t, "editor.svg", picture)
}

var (
	// tourStep is a block of commands, and the table of keys for the last of them if it opens a screen.
	tourStep = regexp.MustCompile("(?s)```console\n(.*?)```\n(\n\\| Keys \\|[^\n]*\n[^\n]*\n(?:\\|[^\n]*\n)+)?")
	tourKeys = regexp.MustCompile("([Tt]ype )?`([^`]+)`")
	tourSeen = regexp.MustCompile("“([^”]+)”")
)

// TestTheTourIsTrue runs the tour's commands in a terminal and compares what they print. In its tables
// it presses the keys of the first column, and waits for what the second has in quotation marks.
func TestTheTourIsTrue(t *testing.T) {
	m := newMachine(t)
	options := terminal.Options{Width: 200, Height: 60, Dir: t.TempDir(), Env: append(m.env, "PATH="+filepath.Dir(terminal.Build(t))+":/usr/bin:/bin")}
	commands := 0
	tour := tourStep.ReplaceAllStringFunc(readDoc(t, "tour.md"), func(step string) string {
		parts, shown := tourStep.FindStringSubmatch(step), ""
		for line := range strings.Lines(parts[1]) {
			command, isCommand := strings.CutPrefix(line, "$ ")
			if !isCommand {
				continue
			}
			commands, shown = commands+1, shown+line
			screen := terminal.Start(t, options, "sh", "-c", command)
			isWorkbench := parts[2] != "" && strings.HasSuffix(parts[1], line)
			if isWorkbench {
				followKeys(screen.Sees("alt+h help"), parts[2])
			}
			if code := screen.Wait(); code != exitDone && (code != exitInvalid || isWorkbench) {
				t.Fatalf("%sexit code %d\n%s", command, code, screen.Screen())
			}
			if output := screen.Screen(); output != "" && !isWorkbench {
				shown += output + "\n"
			}
		}
		return "```console\n" + shown + "```\n" + parts[2]
	})
	if all := strings.Count(tour, "\n$ "); commands != all || all == 0 {
		t.Errorf("%d of %d commands were run", commands, all)
	}
	wantDoc(t, "tour.md", tour)
}

func followKeys(screen *terminal.Terminal, table string) {
	for _, row := range strings.Split(strings.TrimSpace(table), "\n")[2:] {
		cells := strings.Split(row, "|")
		for _, keys := range tourKeys.FindAllStringSubmatch(cells[1], -1) {
			if keys[1] == "" {
				screen.Press(strings.ToLower(keys[2]))
			} else {
				screen.Type(keys[2])
			}
		}
		for _, seen := range tourSeen.FindAllStringSubmatch(cells[2], -1) {
			screen.Sees(seen[1])
		}
	}
}

func TestTheConfigurationPageHasEveryKeyGlobalFlagAndDatabaseFormat(t *testing.T) {
	page, names := readDoc(t, "configuration.md"), config.Keys()
	for _, line := range strings.Split(strings.TrimSpace(root.NewCommand(cli.NewEnv(nil, nil, nil, profile.Options{Version: versionText()})).PersistentFlags().FlagUsages()), "\n") {
		names = append(names, regexp.MustCompile(`--[a-z-]+`).FindString(line))
	}
	absent := filepath.Join(t.TempDir(), "absent")
	kept, _, _ := store.In(absent).Inspect(t.Context())
	catalogue, _ := local.Inspect(t.Context(), absent)
	copied, _, _ := offline.New(offline.Options{Path: absent}).Inspect(t.Context())
	for name, latest := range map[string]int{"store": kept.Latest, "(keep-a-catalogue.md)": catalogue.Latest, "(work-offline.md)": copied.Latest} {
		if row := fmt.Sprintf("%s | %d |", name, latest); !strings.Contains(page, row) {
			t.Errorf("the table of formats lacks %q", row)
		}
	}
	for _, name := range names {
		if !strings.Contains(page, "`"+name+"`") {
			t.Errorf("docs/configuration.md lacks %s", name)
		}
	}
}
