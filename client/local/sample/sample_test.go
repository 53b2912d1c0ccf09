package sample

import (
	"errors"
	"path/filepath"
	"slices"
	"testing"
	"unicode/utf8"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/schema"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, path string) (*local.Catalogue, schema.Types) {
	t.Helper()
	c, err := Open(t.Context(), path, local.Options{User: "tester"})
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	types, err := c.Types(t.Context())
	must(t, err)
	return c, types
}

func newPath(t testing.TB) string { return filepath.Join(t.TempDir(), "sample.db") }

func search(t testing.TB, c *local.Catalogue, words string) []client.Record {
	t.Helper()
	page, err := c.Search(t.Context(), client.Query{Text: words, Limit: 100})
	must(t, err)
	return page.Hits
}

func TestRecordsAreValidAndLinksResolve(t *testing.T) {
	c, types := open(t, newPath(t))
	all, links := search(t, c, ""), 0
	for _, r := range all {
		recordType := types.Of(r.Type)
		if problems := recordType.Verdict(r.Content); len(problems) > 0 {
			t.Errorf("%s: %v", r.ID, problems)
		}
		if recordType.Title(r.Content) == "" || len(recordType.Previews(r.Content)) < 2 {
			t.Errorf("%s lacks a title or previews", r.ID)
		}
		for slot := range recordType.Bind(r.Content).Walk() {
			if slot.Field.Undefined {
				t.Errorf("%s has %s, which its type lacks", r.ID, slot.Path())
			}
		}
		for _, link := range recordType.Links(r.Content) {
			if link.Path()[0] == "recordInfo" {
				continue
			}
			links++
			if target, err := c.Get(t.Context(), link.Target()); err != nil || !link.Field.Link.Allows(target.Type) {
				t.Errorf("%s: %s points at %s (%v)", r.ID, link.Path(), link.Target(), err)
			}
		}
	}
	if len(all) != 48 || all[0].ID != "book/12" || links < 40 {
		t.Errorf("%d records with %d links", len(all), links)
	}
}

func TestTypesFitASmallTerminal(t *testing.T) {
	_, types := open(t, newPath(t))
	if !slices.Equal(types.Names(), []string{"Book", "Letter", "Person", "Photograph", "Place", "manuscript"}) {
		t.Fatalf("the types are %v", types.Names())
	}
	for _, recordType := range types {
		members := recordType.Root.Members()
		if warnings := recordType.Warnings(); len(warnings) > 0 || len(members) > 15 || !members[0].Preview.IsTitle && recordType.Conventions == nil || !members[0].Required {
			t.Errorf("%s has %d fields, starts with %s and warns of %v", recordType.Name, len(members), members[0].Name, warnings)
		}
		for _, entry := range recordType.Outline() {
			if entry.Path[0] == "recordInfo" && entry.Field.Name != "visibility" {
				continue
			}
			label, help := utf8.RuneCountInString(entry.Field.Label), utf8.RuneCountInString(entry.Field.Help)
			if label > 16 || help == 0 || help > 50 {
				t.Errorf("%s %s has a label of %d characters and help of %d", recordType.Name, entry.Path, label, help)
			}
		}
	}
}

func TestSearches(t *testing.T) {
	c, types := open(t, newPath(t))
	titles := func(words string) (found []string) {
		for _, r := range search(t, c, words) {
			found = append(found, types.Of(r.Type).Title(r.Content))
		}
		return found
	}
	for words, want := range map[string][]string{
		"lodz":             {"Łódź", "Ziemia obiecana"},
		"soren":            {"Kierkegaard, Søren", "Frygt og Bæven", "Enten – Eller"},
		"strasse":          {"Leipziger Straße"},
		"einbahnstrasse":   {"Einbahnstraße"},
		"silverbibeln":     {"Codex Argenteus"},
		"gotiska":          {"Codex Argenteus"},
		"roda":             {"Röda rummet"},
		"book/12":          {"Röda rummet"},
		"strindberg novel": {"Röda rummet", "Hemsöborna", "Strindberg, August"},
	} {
		if got := titles(words); !slices.Equal(got, want) {
			t.Errorf("%q found %q, want %q", words, got, want)
		}
	}
}

func TestManuscriptShowsWhatCoraFormsHave(t *testing.T) {
	c, types := open(t, newPath(t))
	stored, err := c.Get(t.Context(), "manuscript/3")
	must(t, err)
	manuscript := types.Of("manuscript")
	field := func(path string) *schema.Field {
		return manuscript.Bind(stored.Content).Nearest(record.ParsePath(path)).Field
	}
	for feature, has := range map[string]bool{
		"folding":          field("physicalDescription").Folded,
		"a text area":      field("summary").Multiline,
		"a placeholder":    field("shelfmark").Placeholder != "",
		"namesakes":        field("title[type=main]").Kind == schema.Text && field("title[type=alternative]").Kind == schema.List,
		"a choice of role": field("person/0/@role").Kind == schema.Choice,
		"a final value":    stored.Content.Member("typeOfResource").Text() == "text",
		"a status":         manuscript.Status(stored.Content) == schema.Status{HasTrash: true, HasVisibility: true, Published: true},
	} {
		if !has {
			t.Errorf("it lacks %s", feature)
		}
	}
	thick := stored.Content.WithMember("physicalDescription", record.NewGroup(record.NewString("900").Named("leaves")))
	if problems := manuscript.Check(thick); len(problems) != 1 || problems[0].Severity != schema.Warning {
		t.Errorf("900 leaves give %v", problems)
	}
}

func TestEveryTextIsInBothLanguages(t *testing.T) {
	var check func(f field)
	check = func(f field) {
		texts := []wording{f.Label, f.Help, f.Placeholder}
		for _, item := range f.Choices {
			texts = append(texts, wording{item.En, item.Sv})
		}
		if f.Label.En == "" || slices.ContainsFunc(texts, func(w wording) bool { return (w.En == "") != (w.Sv == "") }) {
			t.Errorf("%s has the texts %q", f.Name, texts)
		}
		for _, below := range slices.Concat(f.Attributes, f.Fields) {
			check(below)
		}
	}
	check(loadField("types/manuscript.toml"))
}

func TestDeletedRecordsStayDeleted(t *testing.T) {
	path := newPath(t)
	c, _ := open(t, path)
	for _, r := range search(t, c, "") {
		must(t, c.Delete(t.Context(), r.ID))
	}
	must(t, c.Close())
	c, _ = open(t, path)
	if _, err := c.Get(t.Context(), "book/1"); !errors.Is(err, client.ErrNotFound) || len(search(t, c, "")) > 0 {
		t.Errorf("the sample came back (%v)", err)
	}
}

func BenchmarkLaterStart(b *testing.B) {
	path := newPath(b)
	open(b, path)
	for b.Loop() {
		c, _ := open(b, path)
		must(b, c.Close())
	}
}

func BenchmarkFirstStart(b *testing.B) {
	for b.Loop() {
		c, _ := open(b, newPath(b))
		must(b, c.Close())
	}
}
