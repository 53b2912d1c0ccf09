//go:build unix

package main

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/oaitest"
)

func TestInATerminalARecordGetsAFileAVersionAndAnAccessList(t *testing.T) {
	m := newMachine(t)
	server := cordratest.Start(t)
	id := server.Create(server.AddType("Person", sitePersonSchema), "", `{"name":"Siri"}`)
	var scan bytes.Buffer
	if err := png.Encode(&scan, image.NewPaletted(image.Rect(0, 0, 8, 8), color.Palette{color.RGBA{250, 130, 5, 255}})); err != nil {
		t.Fatal(err)
	}
	path := writeFile(t, filepath.Join(m.home, "scan.png"), scan.String())
	m = m.signedInTo(server.URL)

	screen := m.with("TERM=xterm-256color", "COLORTERM=truecolor").open().Sees("archive · admin").Type(id + "\r").Sees("m more")
	screen.Press("f6").Paste(path).Press("enter").Sees("Uploaded scan.png").Press("enter").Sees("PNG · 8×8", "▀▀▀▀")
	if !strings.Contains(screen.Output(), "38;2;250;130;5") {
		t.Error("the picture is not in true colour")
	}
	screen.Press("enter", "ctrl+s").Paste(path + ".copy").Press("enter").Sees("Saved the file").Press("esc").Sees("m more")
	if copied, _ := os.ReadFile(path + ".copy"); !bytes.Equal(copied, scan.Bytes()) {
		t.Errorf("downloaded %d bytes of %d", len(copied), scan.Len())
	}
	screen.Press("alt+m").Type("access\r\rauthen\r").Press("ctrl+s").Sees("+ authenticated").Type("y").Sees("Saved the access").Press("esc").Sees("m more")
	screen.Press("alt+m").Type("versions\r").Press("ctrl+n", "ctrl+s").Sees("Made the version")
	m.run(exitDone, "set", id, "name=Harriet")
	screen.Press("ctrl+e").Sees("The form holds version 1").Press("ctrl+s").Sees("- Harriet", "+ Siri").Press("enter").Sees("Saved " + id)
	m.wantValue(id, "name", "Siri")
	if lists, _ := m.run(exitDone, "cordra", "access", "show", id, "--json"); lists != `{"readers":["authenticated"],"writers":null}` {
		t.Errorf("the lists are %s", lists)
	}

	for _, c := range []struct{ env, drawn, sent string }{{"TERM=xterm-256color", "▀▀▀▀", "38;5;208"}, {"TERM=vt100", "▒▒▒▒", "▒"}} {
		screen = m.with(c.env).open().Sees("archive · admin").Type(id+"\r").Press("f8", "enter").Sees(c.drawn)
		if !strings.Contains(screen.Output(), c.sent) {
			t.Errorf("with %s, %q was not sent", c.env, c.sent)
		}
	}
}

func TestInATerminalALinkedFileIsReplacedAndDetached(t *testing.T) {
	m := newMachine(t)
	server := coratest.Start(t)
	m.run(exitDone, "profile", "add", "alvin", server.Proxy().URL, "--user", coratest.Anna.Login)
	m = m.with("KARTOTEK_SECRET=" + coratest.Anna.Secret)
	id, _ := m.run(exitDone, "create", "recordStillImage", writeFile(t, filepath.Join(m.home, "image.xml"), specExample(t, 0)))
	m.run(exitDone, "set", id, "title/mainTitle="+server.Word())

	screen := m.open().Sees("record").Press("alt+q").Type("records\r"+server.Word()).Press("ctrl+s").Sees("Search records", "1 record")
	screen.Press("f8").Sees("has no files").Press("f6").Paste(writeFile(t, filepath.Join(m.home, "first.txt"), "one")).Press("enter").Sees("Uploaded first.txt")
	for range 4 {
		screen.Press("enter", "down", "tab", "alt+n")
	}
	screen.Press("ctrl+s", "enter").Sees("Files · "+id, "› first.txt")
	screen.Press("R").Paste(writeFile(t, filepath.Join(m.home, "second.txt"), "two")).Press("enter", "ctrl+s").Sees("Save 1 change")
	screen.Press("enter").Sees("› second.txt").Lacks("first.txt").Press("ctrl+x").Sees("The file itself stays").Press("enter").Sees("has no files")
}

func TestInATerminalTheEditKeyLeadsFromAlvinsHarvestToItsCora(t *testing.T) {
	m := newMachine(t)
	provider, server := oaitest.Start(t, oaitest.Options{}), coratest.Start(t)
	m.run(exitDone, "profile", "add", "harvest", provider.URL, "--kind", "oai")
	m.run(exitDone, "profile", "add", "alvin", server.Proxy().URL, "--user", coratest.Anna.Login)
	id, _ := m.with("KARTOTEK_SECRET="+coratest.Anna.Secret).
		run(exitDone, "-p", "alvin", "create", "recordStillImage", writeFile(t, filepath.Join(m.home, "image.xml"), specExample(t, 0)))
	provider.PutTitled("oai:ALVIN.org:"+strings.TrimPrefix(id, "alvin-record/"), "As harvested")

	screen := m.open().Sees("As harvested").Press("ctrl+e").Sees("App token").Type(coratest.Anna.Secret + "\r")
	screen.Sees("alvin · "+coratest.Anna.Login, id+" · editing").Press("esc").Sees("ctrl+n new")
}
