//go:build unix

package main

import (
	"strings"
	"testing"
)

func TestSuggestedValuesAreListedLeftOutAndFixed(t *testing.T) {
	m := newMachine(t).with("KARTOTEK_PROFILE=sample")
	for id, name := range map[string]string{"book/1": "Erik Lindqvist", "book/2": "Lindqvist, Erik", "book/3": "E. Lindqvist", "book/4": "ERIK LINDQVIST"} {
		m.run(exitDone, "set", id, "subtitle="+name)
	}
	values := func(flags ...string) (printed, said string) {
		return m.run(exitDone, append([]string{"values", "subtitle", "book/1", "book/2", "book/3", "book/4"}, flags...)...)
	}
	want := `{"value":"Lindqvist, Erik","count":1,"suggested":"Erik Lindqvist","suggested_count":1,"kind":"word-order"}
{"value":"E. Lindqvist","count":1,"suggested":"Erik Lindqvist","suggested_count":1,"kind":"initials"}`
	if printed, _ := values("--suggest", "--json"); printed != want {
		t.Errorf("--suggest printed %s", printed)
	}
	want = `{"value":"Erik Lindqvist","count":1}
{"value":"ERIK LINDQVIST","count":1,"variant_of":"Erik Lindqvist"}`
	if printed, _ := values("--variants", "--json"); printed != want {
		t.Errorf("--variants printed %s", printed)
	}
	if printed, _ := values("--variants", "--leave-out", "ERIK LINDQVIST"); printed != "" {
		t.Errorf("--leave-out printed %s", printed)
	}
	m.fails(exitUsage, `no selected record has the value "Nobody"`, "values", "subtitle", "--type", "Book", "--leave-out", "Nobody")

	printed, said := values("--suggest", "--leave-out", "E. Lindqvist")
	if !strings.Contains(printed, "? Lindqvist, Erik  (word order)") {
		t.Errorf("printed %s", printed)
	}
	m.follow(said, "--apply")
	m.wantValue("book/2", "subtitle", "Erik Lindqvist")
	m.wantValue("book/3", "subtitle", "E. Lindqvist")
}
