package tui

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
)

func TestReadlinesKeysEditWhereverTextIsTyped(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'xgerminal", "ctrl+a", "ctrl+d").sees("Search › germinal", "1 record").lacks("Delete")
	d.press("ctrl+f", "ctrl+k").sees("Search › g ").press("ctrl+y").sees("Search › germinal")
	d.press("ctrl+e", "' and more", "ctrl+w", "ctrl+w", "tab", "ctrl+y").sees("Subtitle › and more")
	d.press("ctrl+a", "ctrl+d", "alt+f", "alt+d").sees("Subtitle › nd ").press("ctrl+z", "alt+z").sees("Subtitle › nd ")
	d.press("ctrl+p", "ctrl+y").sees("more ")
}

func TestPlainLettersWorkOnlyWhereNothingIsTyped(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "enter").sees("e edit", "? help").press("j").lacks("Title ›").press("k").sees("Title ›")
	d.press("/", "'publisher", "enter").sees("Publisher ›").press("e", "'jen?").sees("Charpentierjen?")
}

func TestAUsersOwnKeyWinsOverADefault(t *testing.T) {
	t.Parallel()
	d := newDriver(t, Start{Keys: map[string][]string{"edit.redo": {"ctrl+y"}, "edit.go_to": {"ctrl+x"}, "view.raw": {"j"}}}).settle()
	d.press("'germinal", "enter", "j").sees("· JSON").press("esc", "e", "'!", "ctrl+z", "ctrl+y").sees("Germinal!")
	d.press("ctrl+x").sees("Go to field").press("esc", "ctrl+p", "'remove").sees("› Remove ").lacks("ctrl+x")
}

func TestNoSingleKeyStoresAnInvalidRecord(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "ctrl+u", "ctrl+s", "ctrl+f", "F").sees("Save it with 1 problem?", "› Cancel").lacks("type to filter")
	d.press("enter").wantGerminal("title", `"Germinal"`).press("F").answer("Save anyway").sees("Saved book/3")
}

func TestThePaletteHasShortNamesAndFindsByMeaning(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+p").sees("› Edit ctrl+e", "Edit the record").lacks("Clear search")
	d.press("'backlinks").sees("› Links alt+l").lacks("Clear search").press("enter", "esc", "ctrl+p").sees("› Links alt+l Edit")
	d.press("'trash").sees("› Delete").press("ctrl+u", "'versions").sees("This repository keeps no versions")
}

func TestHelpIntroducesTheScreenAndCanBeSearched(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'?").sees("Type to search. enter opens a record").inEveryWindow()
	d.press("'remove").sees("ctrl+x Delete the record").lacks("Type to search. enter").lacks("Sort by")
	d.press("ctrl+u", "'versions").sees("Nothing on that screen matches").press("esc", "ctrl+e", "alt+h").sees("Type to change the field")
}

// click presses the left button on the first place where a text is shown.
func (d *driver) click(text string) *driver {
	d.t.Helper()
	before, _, _ := strings.Cut(d.sees(text).screen(), text)
	x := style.Width(before[strings.LastIndexByte(before, '\n')+1:])
	d.deliver(tea.MouseMsg{X: x, Y: strings.Count(before, "\n"), Button: tea.MouseButtonLeft})
	return d.settle()
}

func TestTheViewerLeafsThroughTheHitsAndListsWhatLinksToARecord(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("'lagerlof", "enter").sees("Lagerlöf, Selma", "1 of 3", "Linked to from 1 record", "Gösta Berlings saga").press("K").sees("This is the first hit")
	d.press("G", "enter").sees("Book · ").lacks(" of 3").press("J").sees("not opened from the list").press("esc", "g")
	d.click("Gösta").sees("› Gösta", "that link to this record").click("Gösta").sees("Book · ").press("esc")
	d.press("J").sees("2 of 3").lacks("Novelist").press("J", "J").sees("3 of 3", "This is the last hit")
	shown := d.shownRecord().ID
	if selected := d.press("esc").shownRecord().ID; selected != shown {
		t.Errorf("the list is on %s, and the viewer was on %s", selected, shown)
	}
}

func TestASearchWithoutHitsSuggestsASpelling(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("'stirndberg rumet").sees("Did you mean “strindberg rummet”?").press("enter").sees("› Röda rummet")
	d.press("esc", "'stirndberg germinal").sees("Nothing matches.").lacks("Did you mean")
}

func TestANewRecordStartsOnTheTypeLastUsed(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("ctrl+n").sees("› Book").press("'pers", "enter", "esc", "ctrl+n").sees("› Person")
	d.press("esc", "tab", "ctrl+n").sees("› Book")
}

func TestTheMouseScrollsSelectsFoldsAndPicks(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.deliver(tea.MouseMsg{Button: tea.MouseButtonWheelDown})
	if id := d.settle().shownRecord().ID; id != "book/9" {
		t.Errorf("a notch of the wheel leads to %s", id)
	}
	d.press("alt+v").click("Germinal").sees("› Germinal", "enter open").click("Place").click("Place").sees("Only", "9 records").press("esc", "esc")
	d.click("Germinal").click("Germinal").click("Publication").sees("▸ Publication").click("Zola").click("Zola").sees("Person · ")
	d.press("esc", "e").click("French").click("French").click("Finnish").sees("Language Finnish").click("Subtitle").press("'x").sees("Subtitle › x")
	d.press("esc").click("Review and save").sees("Save 2 changes")
}

func TestTypingReplacesASuggestedFileName(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.command("export").sees("records.xlsx").press("'mine.csv").sees("File * › mine.csv")
}

func TestAnAltKeyThatMeansNothingInTheReviewTypesNothing(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("ctrl+e", "' X", "ctrl+s", "alt+n").sees("Save 1 change").lacks("Xn")
}

func TestCtrlEGoesToTheEndOfTheSearchBeforeItEdits(t *testing.T) {
	t.Parallel()
	openWorkbench(t).press("'germ", "ctrl+a", "ctrl+e", "'inal").sees("Search › germinal").press("ctrl+e").sees("editing")
}

func TestGoToFindsNoFieldByLettersFarApartAndAnImpossibleDayIsWarnedOf(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("ctrl+n", "'letter", "enter", "ctrl+g", "'aee").lacks("› Add").press("esc").goTo("date").press("'1888-02-30").sees("a day that the calendar lacks")
}
