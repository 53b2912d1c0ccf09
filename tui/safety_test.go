package tui

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/shell"
)

func (d *driver) drafts() []store.Draft {
	d.t.Helper()
	drafts, err := d.Session().Store.Drafts(context.Background(), "sample")
	if err != nil {
		d.t.Fatalf("%v", err)
	}
	return drafts
}

func (d *driver) wantKeptAtExit(want string) {
	d.t.Helper()
	d.Wait()
	notes, err := edit.CloseDrafts(shell.Lifetime(d.App), d.App)
	if drafts := d.drafts(); err != nil || len(notes) != 1 || len(drafts) != 1 || !slices.ContainsFunc(drafts[0].Differences, func(c store.Difference) bool { return strings.Contains(c.New, want) }) {
		d.t.Fatalf("kept %v, said %q: %v", drafts, notes, err)
	}
}

// restart ends the workbench as a signal does, and starts another on the same home.
func (d *driver) restart() *driver {
	d.t.Helper()
	d.settle()
	if _, err := wire(nil).Hooks.End(shell.Lifetime(d.App), d.App); err != nil {
		d.t.Fatalf("%v", err)
	}
	return d.another(Start{})
}

// another starts a second workbench beside this one.
func (d *driver) another(start Start) *driver {
	start.Session = d.Session()
	next := *d
	next.App = shell.New(shell.Lifetime(d.App), oneProfile{}, start, wire(actionTable()))
	next.deliver(d.size)
	next.launch(next.Init())
	return next.settle()
}

func (d *driver) wantGerminal(path, want string) *driver {
	d.t.Helper()
	if got := d.find("germinal").Content.At(record.ParsePath(path)).Compact(); got != want {
		d.t.Fatalf("%s is %s, want %s", path, got, want)
	}
	return d
}

func TestADraftIsOfferedAtTheNextStartAndResumesOnItsField(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!", "ctrl+g", "'year", "enter", "ctrl+u", "'18x").sees("draft kept")
	d = d.restart().sees("You have unsaved edits", "Germinal!", "2 changes · just now", "Title - Germinal + Germinal!")
	d.press("enter").sees("Germinal!", "› 18x", "your draft").press("backspace", "'86", "ctrl+s", "enter").sees("Saved")
	if d.wantGerminal("year", "1886"); len(d.drafts()) > 0 {
		t.Errorf("the draft outlived its save")
	}
}

func TestTypingPassesTheOfferByAndKeepsTheDraft(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!").restart().sees("You have unsaved edits")
	d.hurry("'germinal").settle().sees("Search › germinal").press("ctrl+e").sees("You have unsaved edits").press("esc").sees("editing").lacks("Germinal!")
	if len(d.drafts()) != 1 {
		t.Errorf("the draft is gone")
	}
}

func TestADraftGoesOnlyWhenDiscardedOrUndoneToNothing(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e")
	for _, step := range []struct {
		keys   []string
		drafts int
	}{
		{[]string{"'!"}, 1},
		{[]string{"ctrl+z"}, 0},
		{[]string{"'?", "esc", "'close it", "enter"}, 1},
		{[]string{"ctrl+e", "enter", "esc", "down", "down", "down", "down", "enter"}, 0},
		{[]string{"ctrl+e", "'!", "f5", "y"}, 1},
		{[]string{"esc", "ctrl+p", "'drafts", "enter", "ctrl+x", "y"}, 0},
	} {
		if d.press(step.keys...); len(d.drafts()) != step.drafts {
			t.Fatalf("%d drafts after %q\n%s", len(d.drafts()), step.keys, d.screen())
		}
	}
}

func TestADraftThatIsOpenElsewhereIsNotOffered(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!")
	other := d.another(Start{}).lacks("unsaved").press("ctrl+p", "'drafts", "enter").sees("open now").press("enter").sees("open in another kartotek")
	other.press("esc", "'germinal", "ctrl+e").sees("in another kartotek too").lacks("Germinal!")
}

func TestADraftThatCannotBeWrittenIsToldOfAndTheSaveGoesOn(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e")
	blocked := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(blocked, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	d.Session().Store = store.In(filepath.Join(blocked, "state"))
	d.press("'!").sees("NO DRAFT", "No draft is being kept").press("'?", "ctrl+s", "enter").wantGerminal("title", `"Germinal!?"`)
}

func TestChangesThatDoNotClashAreShownAndEnterKeepsBoth(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!")
	d.setElsewhere("germinal", "genre", record.NewString("Epic"))
	d.hurry("ctrl+s", "enter", "enter").until(func() bool { return d.shows("changed meanwhile") })
	d.hurry("enter").settle().sees("by tester", "Genre - Novel + Epic", "Title - Germinal + Germinal!").wantGerminal("title", `"Germinal"`)
	d.press("enter").sees("Saved").wantGerminal("title", `"Germinal!"`).wantGerminal("genre", `"Epic"`)
}

func TestAClashIsPickedOrEdited(t *testing.T) {
	t.Parallel()
	for want, keys := range map[string][]string{
		`"Germinal!"`: {"left", "enter"}, `"Germinal?"`: {"right", "enter"}, `"Germinal!?"`: {"ctrl+e", "'?", "ctrl+s", "enter"},
	} {
		d := openWorkbench(t).press("'germinal", "ctrl+e", "'!")
		d.setElsewhere("germinal", "title", record.NewString("Germinal?"))
		d.press("ctrl+s", "enter").sees("Original Germinal ( ) Mine Germinal! ( ) Theirs Germinal?").press("enter").sees("Choose first")
		if d.press(keys...).sees("Saved").wantGerminal("title", want); len(d.drafts()) > 0 {
			t.Errorf("%s: a draft is left", want)
		}
	}
}

func TestEditsToADeletedRecordBecomeANewOne(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!")
	old := d.find("germinal").ID
	if err := d.catalogue.Delete(t.Context(), old); err != nil {
		t.Fatal(err)
	}
	d.press("ctrl+s", "enter").sees("was deleted after").press("y", "ctrl+s", "enter").wantGerminal("title", `"Germinal!"`)
	if d.find("germinal").ID == old {
		t.Errorf("it kept the id")
	}
}

func TestASaveIsQueuedEditedAgainAndPushed(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!")
	d.catalogue.beforeGet = func(context.Context) error { return client.Errorf(client.ErrUnreachable, "the line is down") }
	d.press("ctrl+s", "enter").sees("The line is down").press("y").sees("Queued as entry", "1 unsent")
	d.press("f10").sees("update · queued", "+ Germinal!").press("ctrl+s").sees("Sent 0 saves, and 1 left", "the line is down")
	d.press("enter").sees("Taken out of the outbox, and NOT sent").press("esc").sees("› Put it back in the outbox").press("enter").sees("1 unsent")
	d.press("f10").sees("+ Germinal!")
	d.press("enter").sees("Germinal!").lacks("unsent").press("'?", "ctrl+s", "alt+o").sees("1 unsent")
	d.catalogue.beforeGet = nil
	d.setElsewhere("germinal", "genre", record.NewString("Epic"))
	d.press("ctrl+e").sees("An earlier save of book/3 (Germinal!?) is in the outbox: queued").press("esc")
	d.press("f10", "ctrl+s").sees("Sent 1 save").lacks("unsent").wantGerminal("title", `"Germinal!?"`).wantGerminal("genre", `"Epic"`)
	if len(d.drafts()) > 0 {
		t.Errorf("a draft is left")
	}
}

func TestUndoFromTheHistoryKeepsLaterEditsAndAsksAboutClashes(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!", "ctrl+s", "enter")
	d.setElsewhere("germinal", "genre", record.NewString("Epic"))
	d.press("ctrl+p", "'history of the", "enter").sees("Title - Germinal + Germinal!").press("ctrl+z", "y").sees("Undid change 1", "This undid change 1")
	d.wantGerminal("title", `"Germinal"`).wantGerminal("genre", `"Epic"`)
	d.setElsewhere("germinal", "title", record.NewString("Germinal?"))
	d.press("esc", "ctrl+z", "y").sees("Mine Germinal! ( ) Theirs Germinal?").press("left", "enter").wantGerminal("title", `"Germinal!"`)
	id := d.find("germinal").ID
	if d.press("ctrl+x", "y").sees("ctrl+z brings it back").press("ctrl+z", "y").sees("Germinal!"); d.find("germinal").ID != id {
		t.Errorf("it came back under another id")
	}
}

func TestATargetCreatedOfflineIsQueuedAndItsLinkGetsTheRealID(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "ctrl+g", "'place", "enter")
	d.catalogue.beforeSearch = func(client.Query) error { return client.Errorf(client.ErrUnreachable, "the line is down") }
	d.press("'Montsou", "ctrl+n").sees("duplicates were not looked for").press("enter", "ctrl+s", "alt+o").sees("1 Montsou →", "1 unsent")
	d.press("ctrl+s", "enter").sees("queued:1").press("y").sees("2 unsent")
	d.catalogue.beforeSearch = nil
	d.press("f10", "ctrl+s").sees("Sent 2 saves").wantGerminal("places/0", `"place/10"`)
}
