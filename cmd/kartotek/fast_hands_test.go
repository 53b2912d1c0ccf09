//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/testing/terminal"
)

// counted presses keys that are not text, and counts them.
type counted struct {
	*terminal.Terminal
	overhead int
}

func (c *counted) keys(names ...string) *counted {
	c.Press(names...)
	c.overhead += len(names)
	return c
}

func (c *counted) text(typed string) *counted {
	c.Type(typed)
	return c
}

func TestATypoInA280FieldRecordTakesAtMostEightKeys(t *testing.T) {
	m := newMachine(t)
	var groups, values []string
	for g := range 14 {
		var fields, members []string
		for f := range 20 {
			fields = append(fields, fmt.Sprintf(`"f%d":{"type":"string","title":"Field %d.%d"}`, f, g, f))
			members = append(members, fmt.Sprintf(`"f%d":"Value %d"`, f, f))
		}
		groups = append(groups, fmt.Sprintf(`"g%d":{"options":{"collapsed":true},"properties":{%s}}`, g, strings.Join(fields, ",")))
		values = append(values, fmt.Sprintf(`"g%d":{%s}`, g, strings.Join(members, ",")))
	}
	schema := strings.Replace(`{"properties":{`+strings.Join(groups, ",")+`}}`, "Field 11.17", "Place of printing", 1)
	content := strings.Replace("{"+strings.Join(values, ",")+"}", `"g11":{`, `"g11":{"odd":1.10,`, 1)
	m.run(exitDone, "profile", "add", "big")
	m.run(exitDone, "types", "add", "Big", writeFile(t, filepath.Join(m.home, "schema.json"), schema))
	id, _ := m.run(exitDone, "create", "Big", writeFile(t, filepath.Join(m.home, "record.json"), content))
	m.run(exitDone, "set", id, "g11/f17=Uppsla")

	screen := &counted{m.open("edit", id).Sees("editing"), 1} // the shell's enter
	screen.keys("ctrl+g").text("printing").keys("enter", "left", "left").text("a").keys("ctrl+s", "enter")
	ends(t, screen.Terminal, exitDone)
	if m.wantValue(id, "g11/f17", "Uppsala"); screen.overhead > 8 {
		t.Errorf("%d keys", screen.overhead)
	}
}

func TestTwentyLettersFromATemplateTakeAtMostFourKeysEach(t *testing.T) {
	const letters = 20
	m := newMachine(t)
	m.run(exitDone, "set", "letter/3", "shelfMark=Ep. 006")
	m.run(exitDone, "templates", "add", "letters", "letter/3", "--ask", "title", "--ask", "date", "--ask", "summary", "--counter", "shelfMark")

	screen := &counted{Terminal: m.open("new", "--template", "letters").Sees("new from letters")}
	for i := range letters {
		screen.text(fmt.Sprintf("Epistle %02d", i)).keys("enter").text(fmt.Sprintf("18%d", 70+i)).keys("enter").text("Greetings.").keys("ctrl+s", "ctrl+n")
	}
	ends(t, screen.Sees("Saved letter/24").Press("esc"), exitDone)
	if screen.overhead > 4*letters {
		t.Errorf("%d keys", screen.overhead)
	}
	if ids, _ := m.run(exitDone, "search", "epistle", "--all", "--ids"); strings.Count(ids, "letter/") != letters {
		t.Fatalf("saved %s", ids)
	}
	for path, want := range map[string]string{"title": "Epistle 19", "date": "1889", "shelfMark": "Ep. 026", "creators/0/person": "person/1"} {
		m.wantValue("letter/24", path, want)
	}
	if listed, _ := m.run(exitDone, "templates", "--json"); !strings.Contains(listed, `"shelfMark":"Ep. 027"`) {
		t.Errorf("listed %s", listed)
	}
}

func TestAFieldOrTheRecordGoesThroughTheUsersEditor(t *testing.T) {
	m := newMachine(t)
	// An editor that needs the terminal: it reads a sed command from it.
	editor := writeFile(t, filepath.Join(m.home, "editor"), `printf 'Edit: '; read -r command; printf '\033[2J'; sed "$command" "$1" >"$1.new" && mv "$1.new" "$1"`)
	screen := m.with("EDITOR=sh "+editor).open("edit", "book/12").Sees("Subtitle").Press("alt+e").Sees("Edit:").Type("s/Röda/Blå/\r").Sees("› Blå rummet")
	screen.Press("ctrl+p").Type("whole record\r").Sees("Edit:").Type("s/: 1879,/: 1880/\r").Sees("is kept as you wrote it", "not valid JSON")
	screen.Press("alt+e").Sees("Edit:").Type("s/: 1880/: 1880,/\r").Sees("Subtitle").Press("ctrl+s").Sees("Save 2 changes").Press("enter")
	ends(t, screen, exitDone)
	m.wantValue("book/12", "year", "1880")

	m.with("EDITOR=false").open("edit", "manuscript/1").Sees("editing").Press("alt+e").Sees("the form is as it was")
	screen = m.with("EDITOR=sh "+editor).open("edit", "manuscript/1").Sees("editing").Press("ctrl+p").Type("whole record\r").Sees("Edit:")
	screen.Type("s/>Book of Kells</>Leabhar Cheanannais</\r").Sees("edited").Press("ctrl+s").Sees("Save 1 change", "+ Leabhar")
}

func TestThemesAndKeysComeFromTheConfiguration(t *testing.T) {
	m := newMachine(t)
	configure := func(content string) { writeFile(t, filepath.Join(m.home, "config.toml"), content) }
	// The style before the word may be reset in the same sequence.
	isStyled := func(output, style string) bool {
		return strings.Contains(output, "\x1b["+style+"mSearch") || strings.Contains(output, "\x1b[;"+style+"mSearch")
	}
	for theme, want := range map[string]string{"light": "1;34", "dark": "1;96", "mono": "1"} {
		configure(`theme = "` + theme + "\"\n")
		if output := m.open().Sees("records").Output(); !isStyled(output, want) {
			t.Errorf("%s: no %q", theme, want)
		}
		if output := m.with("NO_COLOR=1").open().Sees("records").Output(); !isStyled(output, "1") {
			t.Errorf("%s: NO_COLOR is not obeyed", theme)
		}
	}
	configure("[keys]\n\"record.edit\" = \"f12\"\n")
	m.open().Sees("F12 edit").Press("f12").Sees("editing")
	configure("[keys]\n\"record.edti\" = \"f12\"\n")
	refused := m.open().Sees("under [keys]")
	ends(t, refused, exitFailed)
	wantIn(t, refused.Output(), "config.toml", "the nearest is record.edit") // on the screen, a line may break in either
}
