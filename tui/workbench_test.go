package tui

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/shell"
)

func (d *driver) setElsewhere(words, member string, value *record.Node) {
	d.t.Helper()
	r := d.find(words)
	if _, err := d.catalogue.Update(context.Background(), r, r.Content.WithMember(member, value), client.WriteOptions{}); err != nil {
		d.t.Fatalf("%v", err)
	}
}

func TestFindFixAndSave(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'roda rum").sees("1 record", "Röda rummet Strindberg, August")
	d.press("ctrl+e", "' (1879)", "ctrl+s").sees("Save 1 change to book/", "Title - Röda rummet + Röda rummet (1879)")
	d.press("enter").sees("Saved book/", "› Röda rummet (1879)")
	if got := d.find("roda rummet").Content.Member("title").Text(); got != "Röda rummet (1879)" {
		t.Errorf("stored %q", got)
	}
}

func TestKeysTypedAheadOfEveryReplyAllArrive(t *testing.T) {
	t.Parallel()
	d := newDriver(t, Start{})
	d.hurry("'hemsoborna", "ctrl+e", "' the end of it", "tab", "tab", "'kierkeg", "enter", "'edit", "enter", "ctrl+s", "enter").settle()
	stored := d.find("hemsoborna").Content
	want := fmt.Sprintf(`[{"person":%q,"role":"editor"}]`, d.find("soren").ID)
	if stored.Member("title").Text() != "Hemsöborna the end of it" || stored.Member("creators").Compact() != want {
		t.Errorf("stored %s", stored.Compact())
	}
}

func TestAnOutdatedReplyNeverReplacesANewerOne(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	asked, release := make(chan struct{}), make(chan struct{})
	d.catalogue.beforeSearch = func(query client.Query) error {
		if query.Text == "darwin" {
			close(asked)
			<-release
		}
		return nil
	}
	d.hurry("'darwin").until(func() bool { return d.shows("searching…") })
	<-asked
	d.hurry("ctrl+u", "'germinal").until(func() bool { return d.shows("1 record") })
	close(release)
	d.settle().sees("Germinal").lacks("Darwin")
}

func TestSlowWorkShowsProgressAndCanBeCancelled(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.catalogue.beforeGet = func(ctx context.Context) error {
		<-ctx.Done()
		return ctx.Err()
	}
	d.hurry("enter", "ctrl+x", "y").until(func() bool { return d.shows("Opening book/") }).sees("esc cancel")
	d.press("esc").sees("Cancelled", "all types").lacks("Delete")
}

func TestPagingIsEndless(t *testing.T) {
	t.Parallel()
	d := newDriver(t, Start{}).settle()
	err := d.catalogue.Write(t.Context(), func(batch *local.Batch) error {
		for i := range 3 * browse.PageSize {
			if _, err := batch.Create(t.Context(), "Place", record.NewObject(record.NewString(fmt.Sprintf("Islet %03d", i)).Named("name"))); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	d.press("'islet", "alt+s", "'title", "enter").sees("by title", "150 records", "› Islet 000")
	for range 10 {
		d.press("pgdown")
	}
	d.sees("› Islet 149")
}

func TestFilterSortAndPreviewPane(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("tab").sees("kartotek · Book").lacks("Darwin to Hooker")
	d.press("alt+s", "'year desc", "enter").sees("by Year, descending", "› Einbahnstraße").lacks("Rowohlt")
	d.deliver(tea.WindowSizeMsg{Width: 140, Height: 30})
	d.settle().sees("Publisher Place", "Rowohlt Berlin")
	d.press("alt+t", "'pers", "enter").sees("kartotek · Person").lacks("by Year")
}

func TestFollowALinkAndComeBack(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "enter").sees("Created 20", "changed 20", "Zola, Émile →")
	d.press("tab", "enter").sees("Person · person/").press("f3").sees(`"name": "Zola, Émile"`)
	d.press("esc", "esc").sees("Book · book/", "› Zola, Émile →")
	d.press("esc", "esc", "ctrl+r").sees("recent records", "› Zola, Émile Person").press("down", "enter").sees("Book · book/", "Germinal")
}

func TestCreateDuplicateAndDelete(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("ctrl+n", "'place", "enter", "ctrl+s").sees("To put right first", "! Name is required")
	d.press("enter").sees("Name * › ! Name is required").press("'Ultima Thule", "ctrl+s", "enter").sees("Saved place/")
	d.press("alt+y", "' II", "ctrl+s", "enter").sees("Ultima Thule II")
	d.press("ctrl+x").sees("Ultima Thule II", "Undo brings back").press("'Sly").lacks("Deleted")
	d.press("ctrl+x", "y").sees("Deleted place/").press("esc", "'ultima").sees("1 record")
	d.press("esc", "'soren", "ctrl+x").sees("links to it in 2 other records").press("enter")
	d.find("soren")
}

func TestEscNeverDiscardsWork(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!", "esc").sees("There are unsaved changes")
	d.press("esc", "esc", "enter", "alt+d", "alt+esc").sees("Germinal!")
	d.press("ctrl+c").sees("Quit without saving?").press("enter").sees("Germinal!")
	d.press("esc").answer("Discard").sees("all types").lacks("Germinal!")
}

func TestARefusalLandsOnItsFieldAndTheFormStays(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!", "tab", "tab", "'lagerl", "enter")
	if err := d.catalogue.Delete(t.Context(), d.find("lagerlof selma").ID); err != nil {
		t.Fatal(err)
	}
	d.press("ctrl+s", "enter").sees("Germinal!", "Person * › Lagerlöf, Selma → ! Person ", "nothing was saved")
}

func TestAProblemThatTheRecordHadDoesNotBlockAFix(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.setElsewhere("germinal", "language", record.NewString("Klingon"))
	d.press("'germinal", "ctrl+e", "'!", "ctrl+s").sees("These do not stop the save").press("enter").sees("Saved")
}

func TestAPanicKeepsTheEdits(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!")
	if _, command := d.Update(shell.Event(func() { panic("a bug") })); command() != (tea.QuitMsg{}) {
		t.Fatal("it went on")
	}
	if message := d.ReportCrash().Error(); strings.Contains(message, "goroutine") || !strings.Contains(message, "please report it") {
		t.Errorf("says %q", message)
	}
	d.wantKeptAtExit("Germinal!")
}

func TestAnyWindowGetsAFrameThatFits(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	for _, names := range [][]string{{}, {"ctrl+p"}, {"esc", "enter"}, {"ctrl+e", "'x", "tab", "tab", "enter"}, {"esc", "ctrl+s"}, {"f1"}} {
		d.press(names...)
		for _, size := range [][2]int{{0, 0}, {1, 1}, {39, 24}, {80, 9}, {40, 10}, {110, 12}, {250, 70}, {80, 24}} {
			d.deliver(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
		}
	}
	d.deliver(tea.WindowSizeMsg{Width: 30, Height: 5})
	d.sees("too small; make it at least 40×10")
}

func TestTextFromOutsideIsShownNotRun(t *testing.T) {
	t.Parallel()
	const hostile = "Evil\x1b[2J\x1b]0;x\a\r\u009b"
	d := openWorkbench(t)
	d.setElsewhere("zola emile", "name", record.NewString(hostile))
	d.setElsewhere("germinal", hostile, record.NewString(hostile))
	d.press("'evil").sees("Evil␛[2J").press("ctrl+x", "esc", "enter", "f3", "esc", "ctrl+e", "'x", "ctrl+s").sees("+ Evil␛[2J")
	d = openWorkbench(t)
	d.catalogue.beforeSearch = func(client.Query) error { return errors.New(hostile) }
	d.press("'x").sees("Evil␛[2J")
}

func TestFocusAndProblemsAreMarkedByCharacters(t *testing.T) {
	t.Parallel()
	openWorkbench(t).press("ctrl+e", "ctrl+u", "tab").sees("Title * ! Title is required", "Subtitle ›")
}

func TestThePaletteRunsActionsAndSaysWhyNot(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("ctrl+p", "'sign in").sees("This profile has no users").press("ctrl+u", "'duplic", "enter").sees("Book · new")
	d.press("f1").sees("Review the changes and save").press("esc", "ctrl+v").sees("your terminal's own key")
}

func TestASingleEditEndsWithItsEditor(t *testing.T) {
	t.Parallel()
	d := newDriver(t, Start{Edit: "book/1"}).settle().press("'!", "ctrl+s", "enter")
	if !d.hasQuit || len(shell.LaunchOf(d.App).Outcome.Saved) != 1 || !strings.HasSuffix(shell.LaunchOf(d.App).Outcome.Saved[0].Content.Member("title").Text(), "!") {
		t.Errorf("quit=%v, outcome %+v", d.hasQuit, shell.LaunchOf(d.App).Outcome)
	}
	if d := newDriver(t, Start{Edit: "book/999"}).settle(); !d.hasQuit || !errors.Is(d.EndingError(), client.ErrNotFound) {
		t.Errorf("quit=%v, failure %v", d.hasQuit, d.EndingError())
	}
}
