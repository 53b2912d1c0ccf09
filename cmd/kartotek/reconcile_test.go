package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/datasette"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/standin/reconciliation"
)

func TestAScriptAcceptsCandidatesByHandingBackAList(t *testing.T) {
	m := newMachine(t)
	server := reconciliation.Start(t, reconciliation.Options{IdentifierSpace: reconciliation.WikidataSpace, BatchSize: 2, Entities: []reconciliation.Entity{
		{ID: "Q1", Name: "August Strindberg", Description: "bookbinder"}, {ID: "Q7724", Name: "August Strindberg", Description: "writer (1849–1912)"},
	}})
	m.run(exitDone, "services", "add", "own", server.URL+"?dataset=names")
	find := []string{"reconcile", "name", "--type", "Person", "--with", "own", "--into", "wikidata"}
	m.run(exitUsage, append(find, "--apply")...)
	listed, _ := m.run(exitDone, append(find, "--json")...)
	file := filepath.Join(m.home, "reviewed.jsonl")
	m.succeeds(os.WriteFile(file, []byte(listed), 0o600))
	m.fails(exitUsage, "two candidates for Strindberg, August", "reconcile", "--accept", file, "--apply")

	var id string
	for line := range strings.Lines(listed) {
		if strings.Contains(line, `"born":"1849"`) {
			id = strings.Split(line, `"`)[3]
			m.succeeds(os.WriteFile(file, []byte(line), 0o600))
		}
	}
	m.run(exitDone, "reconcile", "--accept", file, "--apply")
	m.wantValue(id, "wikidata", "Q7724")
	if _, said := m.run(exitDone, find...); !strings.Contains(said, "1 with an identifier already") {
		t.Errorf("it says %q", said)
	}
	m.run(exitDone, "undo", "--run", "1", "--yes")
	m.run(exitDone, "set", id, "name=Strindberg, Nils")
	m.run(exitConflict, "reconcile", "--accept", file)
	for _, request := range server.Requests() {
		if request.Query.Get("dataset") != "names" || request.Header.Get("Authorization") != "" || !strings.HasPrefix(request.Header.Get("User-Agent"), "kartotek/") {
			t.Errorf("the service got %+v", request)
		}
	}
}

func TestCandidatesFromDatasetteAreReviewedOnScreen(t *testing.T) {
	need.FullSize(t)
	m := newMachine(t)
	m.run(exitDone, "services", "add", "own", datasette.Start(t, "id,name,dates\nQ7724,\"Strindberg, August\",1849-1912\n", reconciliation.WikidataSpace))
	screen := m.open("reconcile", "name", "--type", "Person", "--with", "own").Sees("Candidates from own", "1849-1912", "Q7724")
	screen.Press("enter").Sees("1 accepted").Press("ctrl+q").Sees("That loses 1 accepted candidate").Press("esc").Lacks("That loses")
	screen.Press("ctrl+s").Sees("1 would change").Press("ctrl+s").Sees("1 changed").Press("ctrl+q")
	ends(t, screen, exitDone)
	if found, _ := m.run(exitDone, "search", "--where", "wikidata=Q7724"); !strings.Contains(found, "Strindberg") {
		t.Errorf("found %q", found)
	}
}

func TestEachAuthorOnAServerGetsTheirOwnNumber(t *testing.T) {
	m, archive := newMachine(t), cordratest.Start(t)
	m = m.signedInTo(archive.URL)
	paper := archive.AddType("Paper", `{"type":"object","properties":{"title":{"type":"string"},"viaf":{"type":"string"},
		"authors":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"},"viaf":{"type":"string"}}}}}}`)
	id := archive.Create(paper, archive.ID("paper"), `{"title":"Light","authors":[{"name":"Berg, Eva"},{"name":"Zorn, Anders"}]}`)
	server := reconciliation.Start(t, reconciliation.Options{IdentifierSpace: reconciliation.WikidataSpace, Entities: []reconciliation.Entity{
		{ID: "Q7", Name: "Anders Zorn", Properties: map[string]string{"P214": "55"}},
	}})
	m.run(exitDone, "services", "add", "own", server.URL)
	listed, _ := m.run(exitDone, "reconcile", "authors/name", id, "--with", "own", "--into", "authors/viaf", "--json")
	file := filepath.Join(m.home, "reviewed.jsonl")
	m.succeeds(os.WriteFile(file, []byte(listed), 0o600))
	m.run(exitDone, "reconcile", "--accept", file, "--apply")
	m.wantValue(id, "authors/1/viaf", "55")
}
