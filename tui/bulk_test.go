package tui

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
)

func (d *driver) valueAt(id, path string) string {
	d.t.Helper()
	found, err := d.catalogue.Catalogue.Get(context.Background(), id)
	if err != nil {
		d.t.Fatalf("%v", err)
	}
	return found.Content.At(record.ParsePath(path)).Text()
}

func (d *driver) wantAt(id, path, want string) *driver {
	d.t.Helper()
	if got := d.valueAt(id, path); got != want {
		d.t.Fatalf("%s of %s is %q, want %q", path, id, got, want)
	}
	return d
}

// replaceElsewhere edits a record's JSON behind the workbench's back.
func (d *driver) replaceElsewhere(id, old, new string) {
	d.t.Helper()
	found, err := d.catalogue.Catalogue.Get(context.Background(), id)
	if err == nil {
		_, err = d.catalogue.Update(context.Background(), found, record.MustParse(strings.Replace(found.Content.Compact(), old, new, 1)), client.WriteOptions{})
	}
	if err != nil {
		d.t.Fatalf("%v", err)
	}
}

func TestAFixOfMarkedRecordsIsPreviewedRunAndUndone(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("alt+m", "'by a list", "enter", "'book/11 book/12 book/1", "enter").sees("3 marked")
	d.press("alt+m", "enter", "'title", "enter", "'r", "enter", "'R", "ctrl+s").sees("3 would change", "Nothing is saved yet")
	d.wantAt("book/12", "title", "Röda rummet")

	d.press("esc", "esc", "alt+m", "enter").sees("Find r", "Replace with R")
	d.press("ctrl+s", "space").sees("left out", "2 would change")
	d.press("esc", "ctrl+s").sees("1 left out", "2 would change")
	d.press("ctrl+s").sees("2 changed, 0 unchanged, 0 in conflict, 0 failed, of 2")
	d.wantAt("book/11", "title", "Hemsöborna").wantAt("book/12", "title", "Röda Rummet")

	d.replaceElsewhere("book/12", "1879", "1880")
	d.replaceElsewhere("book/1", "Les TRois", "The Three")
	d.press("esc", "esc", "ctrl+z").sees("in title: 2 changed").press("y").sees("1 changed, 0 unchanged, 1 in conflict", "clash at title", "title is now The Three")
	d.wantAt("book/12", "title", "Röda rummet").wantAt("book/12", "year", "1880")
}

func TestARunThatIsPausedGoesOnFromTheListOfRuns(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("tab", "alt+m", "enter", "'title", "enter", "'^", "enter", "'x", "enter", "'y", "ctrl+s").sees("12 would change")
	var gets atomic.Int32
	d.catalogue.beforeGet = func(ctx context.Context) error {
		// The first failure ends the group, whose records are then saved one by one.
		if got := gets.Add(1); got == 5 || got == 10 {
			return client.Errorf(client.ErrUnreachable, "the line is down")
		}
		return ctx.Err()
	}
	d.press("ctrl+s").sees("The line is down", "ctrl+s resume")
	d.press("esc", "esc", "alt+m", "'earlier", "enter").sees("broke off, ")
	d.press("enter", "ctrl+s").sees("12 changed, 0 unchanged").wantAt("book/1", "title", "xLes Trois Mousquetaires").wantAt("book/12", "title", "xRöda rummet")
}

func TestVariantsAreReplacedFromTheCountOfValues(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.replaceElsewhere("book/1", "Baudry", "SELIGMANN ")
	d.press("tab", "alt+m", "'count", "enter", "'publisher", "enter").sees("≈ SELIGMANN", "1 group of near-duplicates")
	d.press("tab", "enter", "enter").sees("1 would change").press("ctrl+s", "esc").lacks("≈").sees("3 ████")
	d.wantAt("book/1", "publication/publisher", "Seligmann")
}

func TestFindingsAreAWorkList(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.replaceElsewhere("book/1", "1844", "3000")
	d.replaceElsewhere("book/2", "1848", "4000")
	d.press("alt+m", "'check", "enter").sees("2 findings", "› book/1")
	d.press("enter", "ctrl+u", "'1844", "ctrl+s", "enter").sees("1 finding", "› book/2")
	d.press("enter", "ctrl+u", "'1848", "ctrl+s", "enter").sees("No finding is left").wantAt("book/2", "year", "1848")
}

func TestASpreadsheetGoesOutAndComesBack(t *testing.T) {
	t.Parallel()
	d, path := openWorkbench(t), filepath.Join(t.TempDir(), "books.csv")
	d.press("'röda rummet", "tab", "ctrl+t", "alt+m", "'export to", "enter", "ctrl+u", "'"+path, "enter").sees("Wrote 1 record")
	exported, _ := os.ReadFile(path)
	edited := strings.Replace(strings.Replace(string(exported), "_version", "_version,Remark", 1), ",1879,", ",1880,", 1)
	if err := os.WriteFile(path, []byte(strings.TrimSpace(edited)+",ask\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	d.press("alt+m", "'export to", "enter", "ctrl+u", "'"+path, "enter").sees("will be lost").press("n", "esc")
	d.press("alt+m", "'import", "enter", "enter").sees("there is no field Remark", "1 would fail")
	d.press("alt+m", "'Remark", "ctrl+s").sees("- 1879 + 1880").press("ctrl+s").wantAt("book/12", "year", "1880")
}

func TestARecipeIsSavedAndOpenedAgain(t *testing.T) {
	t.Parallel()
	d, path := openWorkbench(t), filepath.Join(t.TempDir(), "r.toml")
	d.press("alt+m", "enter", "ctrl+s").sees("needs the path of a field")
	d.press("'genre", "enter", "'Novel", "enter", "'Roman", "alt+w", "ctrl+u", "'"+path, "enter").sees("Saved the recipe")
	d.press("ctrl+u", "alt+r", "'"+path, "enter").sees("Replace with › Roman")
}

func TestEscPausesARunFromItsStart(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("tab", "alt+m", "enter", "'title", "enter", "'^", "enter", "'x", "enter", "'y", "ctrl+s").sees("12 would change")
	d.hurry("ctrl+s", "esc").settle().sees("ctrl+s").lacks("12 changed").lacks("add step").wantAt("book/12", "title", "Röda rummet")
}

func TestADuplicateIsComparedWithTheOther(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("'einbahn", "alt+y", "tab", "'Again", "ctrl+s", "enter", "esc", "alt+m", "'check", "enter").sees("duplicate?")
	d.press("enter").sees("Merge book/13 into book/5", "Stays", "+ Again").press("x").sees("Merge book/5 into book/13").press("esc").sees("1 finding")
	d.press("d").sees("No finding is left").press("r").lacks("duplicate?")
}

func TestRowsThatLookLikeRecordsAreDecidedOneByOne(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	path := filepath.Join(t.TempDir(), "people.csv")
	rows := "_type;name;occupations\nPerson;Olga Okänd;\nPerson;August Strindberg;Alchemist\nPerson;Émile Zola;Cyclist\n"
	if err := os.WriteFile(path, []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	d.press("alt+m", "'import a spread", "enter", "'"+path, "enter").sees("? duplicate", "3 would be created")
	d.press("!").sees("looks like person/1").press("d", "down", "down", "enter").sees("1 would change, 2 would be created")
	d.press("!", "d", "enter").sees("1 would change, 1 would be created, 1 unchanged").press("ctrl+s").sees("1 created, 1 changed")
	d.wantAt("person/1", "name", "August Strindberg")
}
