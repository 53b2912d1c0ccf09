//go:build unix

package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestTheCursorIsAtTheCaretOrTheSelectedRow(t *testing.T) {
	screen := newMachine(t).open().Sees("48 records").Type("strindberg").SeesCursor("Search › strindberg▏").Sees("Celestographs").Lacks("Germinal")
	screen.Press("down").SeesCursor("▏ › ").Press("ctrl+u").Type("germinal").SeesCursor("germinal▏")
	screen.Press("ctrl+e").SeesCursor("› Germinal▏").Press("alt+b").Type("源 ").SeesCursor("› 源 ▏Germinal")
	screen.Press("ctrl+g").Type("language\r").SeesCursor("▏› French").Press("esc").SeesCursor("▏› Keep editing")
}

func TestTheMouseIsTakenAndGivenBack(t *testing.T) {
	m := newMachine(t)
	screen := m.open().Sees("48 records").Click("Germinal").Sees("› Germinal").Click("Germinal").Sees("Book · book/3")
	if buttons, moves := screen.TakesMouse(); !buttons || moves {
		t.Errorf("it takes the buttons: %v, and moves: %v", buttons, moves)
	}
	if buttons, _ := screen.Type(":mouse\r").Sees("is the terminal's").TakesMouse(); buttons {
		t.Error("the action has not given the mouse back")
	}
	ends(t, screen.Type(":mouse\r").Sees("The mouse scrolls").Press("ctrl+c"), exitDone)

	writeFile(t, filepath.Join(m.home, "config.toml"), "mouse = false\n")
	if buttons, _ := m.open().Sees("48 records").TakesMouse(); buttons {
		t.Error("the setting has not left the mouse alone")
	}
}

func TestAProfileHasItsColourAndAnAddressIsALink(t *testing.T) {
	const banner, link = "\x1b[1;7;31m", "\x1b]8;;https://doi.org/10.1000/a%3Cb\a10.1000/a<b"
	m := newMachine(t)
	m.run(exitDone, "profile", "set", "sample", "colour=red")
	m.run(exitDone, "set", "book/3", "subtitle=10.1000/a<b")
	for term, isRich := range map[string]bool{"xterm-256color": true, "vt100": false} {
		output := m.with("TERM="+term).open().Sees("48 records").Type("germinal\r").Sees("Book · book/3", "10.1000/a<b").Output()
		if strings.Contains(output, banner) != isRich || strings.Contains(output, link) != isRich {
			t.Errorf("%s was sent %q", term, output)
		}
	}
}
