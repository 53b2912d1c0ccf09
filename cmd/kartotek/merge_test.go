//go:build unix

package main

import (
	"strings"
	"testing"
)

// duplicatePerson is a story of two forms of one name: an import warns, the two are merged on screen, and that is undone.
type duplicatePerson struct {
	*machine
	// importing creates the second form of the first's name, and linking makes a record that links to an id.
	first     string
	importing []string
	linking   func(id string) string
	// raw is a record as it is stored.
	raw  func(id string) string
	name string
	// stays is set where an undo could not bring the second back.
	stays bool
}

func (d duplicatePerson) run(t *testing.T) {
	imported, warnings := d.machine.run(exitDone, append(d.importing, "--apply", "--json")...)
	wantIn(t, imported, `"duplicateOf":"`+d.first+`"`)
	wantIn(t, warnings, "1 row may be there already")
	_, second, _ := strings.Cut(imported, `"id":"`)
	second, _, _ = strings.Cut(second, `"`)
	work, before := d.linking(second), d.raw(d.first)

	screen := d.open().Sees("Search").Press("alt+m").Type("by ids").Press("enter").Sees("Mark records").Type(d.first + " " + second).Press("enter")
	screen.Sees("2 records marked").Press("alt+m").Type("merge").Press("enter").Sees("Stays", d.first, "1 value to choose")
	screen.Press("left").Sees("Nothing is left to choose").Press("ctrl+s")
	if d.stays {
		screen.Sees("stays, since an undo could not bring back").Press("ctrl+s").Sees("2 changed", "0 failed")
	} else {
		screen.Sees("1 would be deleted").Press("ctrl+s").Sees("1 deleted", "0 failed")
	}
	if linked := d.raw(work); !strings.Contains(linked, endOfID(d.first)) || strings.Contains(linked, endOfID(second)) {
		t.Errorf("the link was not moved: %s", linked)
	}
	wantIn(t, d.raw(d.first), "Alchemist")

	screen.Press("ctrl+z", "y").Sees("undo run", "0 in conflict, 0 failed").Press("ctrl+c").Wait()
	wantIn(t, d.raw(work), endOfID(second))
	wantIn(t, d.raw(second), d.name)
	if now := d.raw(d.first); strings.Contains(now, "Alchemist") || strings.Contains(before, "Alchemist") {
		t.Errorf("the kept record is still %s", now)
	}
	found, _ := d.machine.run(exitInvalid, "check", d.first, second)
	wantIn(t, found, "duplicate")
}

func endOfID(id string) string { return id[strings.LastIndex(id, "/")+1:] + `"` }

func TestOnServersADuplicateIsFoundMergedAndBroughtBack(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		rows := "name;dates;subjects\n" + s.word + " Lindqvist;1858;Alchemist\n"
		if s.cora != nil {
			rows = "authority/0/name/namePart[type=family];personInfo/displayDate;fieldOfEndeavor;authority/0/@lang\n" + s.word + " Lindqvist;1858;Alchemist;swe\n"
		}
		duplicatePerson{
			machine: s.machine, first: s.create("Lindqvist"), importing: []string{"import", s.file(rows), "--type", s.personType}, raw: s.raw, name: s.word + " Lindqvist",
			stays: s.cora != nil,
			linking: func(id string) string {
				work, _ := s.run(exitDone, "create", s.personType, s.file(s.person("Friend", id)))
				return work
			},
		}.run(t)
	})
}

func TestInTheSampleADuplicateIsFoundMergedAndBroughtBack(t *testing.T) {
	m := newMachine(t)
	first, _ := m.run(exitDone, "search", "--type", "Person", "--ids", "--where", "name=Strindberg, August")
	duplicatePerson{
		machine: m, first: first, name: "August Strindberg",
		importing: []string{"import", m.wrote("people.csv", "name;occupations\nAugust Strindberg;Alchemist\n"), "--type", "Person"},
		linking: func(id string) string {
			work, _ := m.run(exitDone, "create", "Book", m.wrote("book.json", `{"title":"Antibarbarus","creators":[{"person":"`+id+`"}]}`))
			return work
		},
		raw: func(id string) string {
			content, _ := m.run(exitDone, "get", id)
			return content
		},
	}.run(t)
}
