package tui

import (
	"os"
	"path/filepath"
	"testing"

	"kartotek/tui/internal/shell"
)

func TestTheUsersOwnUnitsComeFirstInThePicker(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "tab", "tab")
	form, own := d.Top().(shell.FormScreen).TheForm(), d.find("dumas 1824").ID
	form.Focused().Field.Link.OwnUnits = []string{"person/gone", own}
	t.Cleanup(func() { d.Top().(shell.FormScreen).TheForm().Focused().Field.Link.OwnUnits = nil })
	for _, keys := range [][]string{{"enter", "pgup", "pgup", "pgup", "pgup"}, {"'dumas"}} {
		if d.press(keys...).sees("your unit"); form.Candidate() != own {
			t.Errorf("after %v the first is %s, not %s", keys, form.Candidate(), own)
		}
	}
}

func TestTabCompletesAPath(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(t.TempDir(), "scans")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"bild å.jpg", "bild ä.jpg", ".hidden"} {
		if err := os.WriteFile(filepath.Join(folder, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	d := openWorkbench(t)
	p := shell.PathPrompt(d, "Attach", "upload", "", "")
	d.Push(p)
	d.press("'"+folder[:len(folder)-2], "tab", "tab").sees("bild å.jpg", "bild ä.jpg").press("'å", "tab")
	if got := shell.TypedPath(p.Form.Content()); got != filepath.Join(folder, "bild å.jpg") {
		t.Errorf("completed to %s", got)
	}
	d.press("'x", "tab").sees("No file's name starts like that")
}
