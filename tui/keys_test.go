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
	d.press("'tree").sees("› Links alt+l").lacks("Clear search").press("enter", "esc", "ctrl+p").sees("› Links alt+l Edit")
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

func TestTheMouseScrollsSelectsFoldsAndPicks(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.deliver(tea.MouseMsg{Button: tea.MouseButtonWheelDown})
	if id := d.settle().shownRecord().ID; id != "book/9" {
		t.Errorf("a notch of the wheel leads to %s", id)
	}
	d.press("alt+v").click("Germinal").sees("› Germinal", "enter open").click("  Place").click("Place").sees("Only", "9 records").press("esc", "esc")
	d.click("Germinal").click("Germinal").click("Publication").sees("▸ Publication").click("Zola").click("Zola").sees("Person · ")
	d.press("esc", "e").click("French").click("French").click("Swedish").sees("Language Swedish").click("Subtitle").press("'x").sees("Subtitle › x")
	d.press("esc").click("Review and save").sees("Save 2 changes")
}
