package tui

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/client/local/sample"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/shell"
)

// withAnnex has a second catalogue to copy into.
type withAnnex struct {
	oneProfile
	annex *session.Session
}

func (w withAnnex) Profiles() ([]config.Profile, error) {
	return []config.Profile{{Name: "sample"}, {Name: "locked", ReadOnly: true}, w.annex.Profile}, nil
}

func (w withAnnex) Open(context.Context, string) (*session.Session, error) { return w.annex, nil }

func TestARecordIsCopiedIntoAnotherProfileAndItsLinkPickedAgain(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	annex, err := sample.Open(t.Context(), filepath.Join(t.TempDir(), "annex.db"), local.Options{User: "tester"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = annex.Close() })
	shell.LaunchOf(d.App).Workspace = withAnnex{annex: &session.Session{Profile: config.Profile{Name: "annex"}, Repository: annex, Outside: noOutside, Store: d.Session().Store}}
	original := d.find("germinal")

	d.press("'germinal", "ctrl+p", "'copy into", "enter").sees("› annex", "sample open now").lacks("locked")
	d.press("enter").sees("Copy "+original.ID+" as", "› Book")
	d.press("enter").sees("Book · new", "annex", "2 values found no place · alt+u", "Creators 1 › Person Zola, Émile", "Publication › Place Paris")
	d.press("' II", "tab", "tab", "alt+u").sees("Put into Creators 1 › Person")
	d.press("enter", "enter").sees("1 value found no place").press("ctrl+s", "enter").sees("Saved book/")

	page, err := annex.Search(t.Context(), client.Query{Text: "germinal II", Limit: 5})
	if err != nil || len(page.Hits) != 1 {
		t.Fatalf("the annex has %v, %v", page.Hits, err)
	}
	for _, member := range []string{"creators", "year", "subjects", "summary"} {
		if got := page.Hits[0].Content.Member(member); !record.Equal(got, original.Content.Member(member)) {
			t.Errorf("%s is %s", member, got.Compact())
		}
	}
}

// copyOfHarvested is the workbench as `new Book --from` opens it.
func copyOfHarvested(t *testing.T, content string) *driver {
	t.Helper()
	source := crosswalk.NewSource(crosswalk.Record{ID: "oai:example.org:1", Type: schema.Untyped("oai_dc"), Content: record.MustParse(content)}, nil)
	return newDriver(t, Start{New: true, NewType: "Book", Copy: &Copy{Source: source, Profile: config.Profile{Name: "provider"}}}).settle()
}

func TestAValueIsListedUntilItIsInTheRecord(t *testing.T) {
	t.Parallel()
	d := copyOfHarvested(t, `{"title":["Faust"],"creator":["Nobody, Known, 1749-1832"],"rights":["CC0"]}`)
	d.sees("Title * › Faust", "2 values found no place")
	d.press("alt+u", "'CC0", "enter").sees("› Faust CC0", "1 value found no place")
	d.press("ctrl+z").lacks("Faust CC0").sees("2 values found no place")
	d.press("tab", "tab", "enter", "alt+u", "enter").sees("› Nobody, Known Nothing matches")
	d.press("esc").sees("2 values found no place")
	d.press("alt+u", "up", "enter").sees("Nobody, Known, 1749-1832 has to be picked as a link", "CC0 is dc:rights")
}

func TestADraftKeepsWhatHasNoPlaceYet(t *testing.T) {
	t.Parallel()
	d := copyOfHarvested(t, `{"title":["Faust"],"rights":["CC0","Public domain"]}`)
	d.press("alt+u", "'CC0", "enter", "esc").answer("Close it, and keep")
	d.Wait()
	_, err := edit.CloseDrafts(shell.Lifetime(d.App), d.App)
	noError(t, err)
	resumed := driveOn(t, d.Session())
	resumed.sees("You have unsaved edits").press("enter").sees("› Faust CC0", "1 value found no place", "Public domain")
	resumed.press("alt+u", "up", "enter").sees("What found no place from oai:example.org:1", "Public domain is dc:rights")
}

// The driver checks the size and the characters of each frame.
func TestTheListFitsEveryWindow(t *testing.T) {
	t.Parallel()
	d := copyOfHarvested(t, `{"title":["T"],"rights":["\u001b[2J\t漢字`+strings.Repeat(" long", 80)+`"`+strings.Repeat(`,"more\nlines"`, 30)+`]}`)
	for _, keys := range [][]string{{}, {"alt+u"}, {"up", "enter"}} {
		d.press(keys...)
		for _, size := range [][2]int{{1, 1}, {20, 5}, {40, 10}, {80, 24}, {120, 6}, {200, 50}} {
			d.deliver(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
		}
	}
	d.press("esc").sees("│ 31 values found no place", "│ and 9 more")
}
