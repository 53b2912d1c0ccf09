package tui

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/tui/internal/edit"
)

func (d *driver) inWideWindow() *driver {
	d.deliver(tea.WindowSizeMsg{Width: 130, Height: 35})
	return d.settle()
}

// inPane finds the line of the side pane that has a text.
func (d *driver) inPane(text string) (line, column int) {
	d.t.Helper()
	for at, whole := range strings.Split(d.screen(), "\n") {
		if form, pane, _ := strings.Cut(whole, "│"); strings.Contains(strings.Join(strings.Fields(pane), " "), text) {
			return at, style.Width(form) + 4
		}
	}
	d.t.Fatalf("no %q in the pane of\n%s", text, d.screen())
	return 0, 0
}

func (d *driver) clickInPane(text string) *driver {
	d.t.Helper()
	line, column := d.inPane(text)
	d.deliver(tea.MouseMsg{X: column, Y: line, Button: tea.MouseButtonLeft, Action: tea.MouseActionPress})
	return d.settle()
}

func (d *driver) newBook() *edit.Editor {
	book := d.Types().Of("Book")
	e := edit.OpenEditor(d, book, nil, book.New())
	d.settle()
	return e
}

func TestAWideEditorHasAnOutlineThatMarksProblems(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	e := d.newBook()
	d.press("'Ny bok").lacks("│").inWideWindow().inPane("• Title")
	d.clickInPane("Year").press("'18x").inPane("• Year ! 1")
	d.clickInPane("Title").press("'!").inPane("Year ! 1")
	if title := e.Form.Content().Member("title").Text(); title != "Ny bok!" {
		t.Errorf("the title is %q", title)
	}
}

func TestValuesAreCopiedFromARecordBesideTheForm(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).inWideWindow()
	other := d.find("Röda rummet")
	d.viewing(other.ID).press("esc")
	e := d.newBook()
	d.command("record beside").press("'Röda", "enter").inPane("Title Röda rummet")
	d.press("alt+u", "enter").sees("Copied into Title").press("alt+u", "'year", "enter").sees("Copied into Year")
	for _, name := range []string{"title", "year"} {
		if got := e.Form.Content().Member(name); !record.Equal(got, other.Content.Member(name)) {
			t.Errorf("the %s is %s", name, got.Compact())
		}
	}
	d.clickInPane("Title Röda rummet").press("'0").sees("18790")
	d.command("record beside").press("'outline", "enter").inPane("• Year")
}

func TestAnOpenRecordShowsBesideWithItsEdits(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).inWideWindow()
	other := d.find("Röda rummet")
	edit.OpenEditor(d, d.Types().Of(other.Type), &other, other.Content)
	d.press("' II", "esc").answer("Leave it open").newBook()
	d.command("record beside").press("enter").inPane("Title Röda rummet II")
}
