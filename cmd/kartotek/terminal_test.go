//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"kartotek/internal/testing/terminal"
)

func TestANewUserFixesASampleRecordAndSeesItAfterARestart(t *testing.T) {
	m := newMachine(t)
	screen := m.open().Sees("48 records").Type("lodz").Press("alt+t").Type("place\r").Sees("1 record").Press("ctrl+e")
	screen.Type(" (Lodz)").Press("ctrl+s").Sees("- Łódź", "+ Łódź (Lodz)").Press("enter").Sees("Saved place/").Press("ctrl+c")
	ends(t, screen, exitDone)

	screen = m.open().Type("lodz").Sees("Łódź (Lodz)").Press("ctrl+r").Sees("recent records", "Place · place/").Press("ctrl+c")
	ends(t, screen, exitDone)
}

func TestNoColourQueryIsSentToTheTerminalAtStart(t *testing.T) {
	m := newMachine(t)
	for _, args := range [][]string{{}, {"types"}} {
		screen := terminal.Start(t, terminal.Options{Env: m.env, Silent: true}, terminal.Build(t), args...).Sees("Book")
		if output := screen.Output(); strings.Contains(output, "\x1b]11;?") || strings.Contains(output, "\x1b[6n") {
			t.Errorf("%q asked: %q", args, output)
		} else if len(args) == 0 && !strings.Contains(output, "36m") {
			t.Error("colour was lost")
		}
	}
}

func TestTextInABurstASplitReadOrAPasteArrivesWhole(t *testing.T) {
	m := newMachine(t)
	long := strings.Repeat("Röda 源 the end of it ", 40)
	screen := m.open("edit", "book/12").Sees("Subtitle").Press("ctrl+u").Type(long).Send("\xc3").Send("\xb6").Send("\x1b[").Send("D").Type("<")
	screen.Press("ctrl+g").Type("summary\r").Press("ctrl+u").Paste("one\rtwo\t\uFFFD").Press("ctrl+s", "enter")
	ends(t, screen, exitDone)
	m.wantValue("book/12", "title", long+"<ö")
	m.wantValue("book/12", "summary", "one\ntwo\t\uFFFD")
}

func TestEditsOutliveTheTerminalAndASignal(t *testing.T) {
	for name, end := range map[string]func(*terminal.Terminal){
		"hang-up":      func(screen *terminal.Terminal) { screen.HangUp() },
		"SIGTERM":      func(screen *terminal.Terminal) { screen.Signal(syscall.SIGTERM) },
		"ctrl+c twice": func(screen *terminal.Terminal) { screen.Press("ctrl+c", "ctrl+c") },
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t)
			screen := m.open("edit", "book/12").Sees("Subtitle").Type(" unsaved").Sees("rummet unsaved")
			if end(screen); (screen.Wait() == exitDone) != (name == "ctrl+c twice") || name != "hang-up" && !screen.Restored() {
				t.Errorf("exit code %d\n%s", screen.Wait(), screen.Screen())
			}
			screen = m.open("edit", "book/12").Sees("You have unsaved edits", "+ Röda rummet unsaved").Press("enter")
			ends(t, screen.Sees("your draft").Press("ctrl+s", "enter"), exitDone)
			m.wantValue("book/12", "title", "Röda rummet unsaved")
		})
	}
}

func TestAMonochromeTerminalHasACursor(t *testing.T) {
	output := newMachine(t).with("TERM=vt100").open("edit", "book/12").SeesCursor("› Röda rummet▏").Output()
	if strings.Contains(output, "36m") {
		t.Errorf("sent %q", output)
	}
}

func TestATinyWindowIsToldSoAndLosesNothing(t *testing.T) {
	screen := newMachine(t).open("edit", "book/12").Sees("Subtitle").Type("!").Resize(30, 5).Sees("too small")
	screen.Type("?").Resize(80, 24).Sees("Röda rummet!?")
}

func TestNewPrintsTheIDAndEditExplainsAMissingRecord(t *testing.T) {
	m := newMachine(t)
	screen := m.open("new").Sees("New record of type").Type("person\rBremer, Fredrika\r1801").Press("ctrl+s", "enter")
	ends(t, screen, exitDone)
	id, _ := m.run(exitDone, "search", "bremer", "--ids")
	screen.Sees("Saved " + id)
	m.wantValue(id, "born", "1801")

	ends(t, m.open("edit", "book/999").Sees("kartotek: ", "book/999"), exitNotFound)
}

func TestDeleteAsksInATerminal(t *testing.T) {
	m := newMachine(t)
	ends(t, m.open("delete", "book/12").Sees("Röda rummet", "[y/N]").Press("enter"), exitFailed)
	ends(t, m.open("delete", "book/12").Sees("[y/N]").Type("y\r"), exitDone)
	m.run(exitNotFound, "get", "book/12")
}

func TestAFileOnDiskKeepsItsLayout(t *testing.T) {
	m := newMachine(t)
	schema, file := filepath.Join(m.home, "book.json"), filepath.Join(m.home, "a book.json")
	const source = "\uFEFF{\r\n\t\"id\": \"x\",\r\n\t\"title\": \"Old\",\r\n\t\"n\": 1.10\r\n}\r\n"
	for path, content := range map[string]string{schema: bookSchema, file: source} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	ends(t, m.open("edit", "--schema", schema, file).Sees("Old").Type("er\t1879").Press("ctrl+s", "enter"), exitDone)
	want := strings.Replace(source, `"Old",`, "\"Older\",\r\n\t\"year\": 1879,", 1)
	if got, _ := os.ReadFile(file); string(got) != want {
		t.Errorf("got %q", got)
	}
}
