package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnExportShowsWhatItsFormatCouldNotCarry(t *testing.T) {
	t.Parallel()
	d, path := openWorkbench(t), filepath.Join(t.TempDir(), "books.mods")
	d.press("'röda rummet", "tab", "ctrl+t", "alt+m", "'export to", "enter", "ctrl+u", "'"+path, "enter")
	d.sees("Wrote 1 record", "Not carried into mods", "Publication › First edition: 1 record").press("esc").lacks("Not carried")
	if written, _ := os.ReadFile(path); !strings.Contains(string(written), ">Strindberg</namePart>") {
		t.Errorf("got\n%s", written)
	}
}
