package sheet

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/testing/need"
)

func openpyxl(t *testing.T, action, path string) []byte {
	var complaint strings.Builder
	command := exec.CommandContext(t.Context(), need.PythonWith(t, "openpyxl"), "-W", "error::UserWarning", "testdata/openpyxl_peer.py", action, path)
	command.Stderr = &complaint
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &complaint)
	}
	return out
}

func TestOpenpyxlReadsWhatIsWritten(t *testing.T) {
	type cell struct{ Text, Type, Format string }
	var rows [][]string
	var want, got [][]cell
	for _, value := range append([]string{"=1+1", "#N/A", "TRUE"}, awkward...) {
		rows = append(rows, []string{value, "a" + value + "b"})
		want = append(want, []cell{{value, "s", "@"}, {"a" + value + "b", "s", "@"}})
	}
	path := filepath.Join(t.TempDir(), "book.xlsx")
	must(t, os.WriteFile(path, []byte(written(t, NewXLSXWriter, rows...)), 0o600))
	must(t, json.Unmarshal(openpyxl(t, "read", path), &got))
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestReadsWhatOpenpyxlWrites(t *testing.T) {
	path := filepath.Join(t.TempDir(), "book.xlsx")
	openpyxl(t, "write", path)
	content, err := os.ReadFile(path)
	must(t, err)
	rows, notes, err := read(string(content), Options{})
	must(t, err)
	want := []Row{
		{Number: 1, Cells: []Cell{{Text: "Title above", Kind: Text}}},
		{Number: 3, Cells: []Cell{{Text: "007", Kind: Text}, {Text: " Röda\n<rummet> & 😀 ", Kind: Text}, {}, {Text: "1897", Kind: Number}, {Text: "0.3", Kind: Number}, {Text: "false", Kind: Boolean, Shown: "FALSE"}, {Text: "=1+1", Kind: Error}, {Text: "#N/A", Kind: Error}}},
		{Number: 4, Cells: []Cell{{Text: "1897-03-04", Kind: Date, Doubt: doubtEarlyDate}, {Text: "1997-03-04T10:30:15", Kind: Date, Shown: "1997-03-04 10:30:15"}, {Text: "09:05:00", Kind: Date, Shown: "9:05:00"}, {Text: "007", Kind: Number}}},
	}
	if !slices.EqualFunc(rows, want, func(a, b Row) bool { return a.Number == b.Number && a.Err == nil && slices.Equal(a.Cells, b.Cells) }) {
		t.Errorf("got %v, want %v", rows, want)
	}
	if len(notes) != 2 || !strings.Contains(notes[0], `only the sheet "Books"`) || !strings.Contains(notes[1], "merged cells, such as A1:C1") {
		t.Errorf("the notes are %q", notes)
	}
}
