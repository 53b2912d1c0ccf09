package forms

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/look"
	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
	"kartotek/internal/testing/realschemas"
)

func TestMain(m *testing.M) { generate.Main(m) }

var (
	lookingKeys = []string{"tab", "tab", "shift+tab", "down", "down", "up", "pgdown", "pgup", "fold", "problem", "esc", "json", "left", "home"}
	editingKeys = []string{"enter", "add", "remove", "raise", "lower", "undo", "redo", "backspace", "ctrl+u", "a", "1", "y", " ", "{", "ö"}
)

// anyLetter has members of the right names and, mostly, the wrong kinds.
var anyLetter = rapid.Custom(func(t *rapid.T) *record.Node {
	content := record.MustParse(`{"title":"T","tags":["a","b"],"hands":[{"name":"n"},{}],"marks":[{"kind":"k"},{"count":1}]}`)
	for range rapid.IntRange(0, 4).Draw(t, "members") {
		name := rapid.SampledFrom([]string{"title", "year", "signed", "rights", "to", "size", "tags", "hands", "marks", "enclosure", "odd"}).Draw(t, "name")
		content = content.WithMember(name, record.MustParse(generate.JSON().Draw(t, "value")))
	}
	if rapid.IntRange(0, 9).Draw(t, "anything") == 0 {
		return record.MustParse(generate.JSON().Draw(t, "root"))
	}
	return record.MustParse(content.JSON())
})

func work(t *rapid.T, form *Form, names []string) {
	for _, name := range rapid.SliceOfN(rapid.SampledFrom(names), 10, 60).Draw(t, "keys") {
		press(form, name)
		width, height := rapid.IntRange(40, 120).Draw(t, "width"), rapid.IntRange(3, 30).Draw(t, "height")
		lines := form.View(width, height)
		if frame := strings.Join(lines, "\n"); len(lines) > height || strings.Contains(frame, "\x1b[2J") || strings.ContainsAny(frame, "\r\t") {
			t.Fatalf("bad frame for %dx%d: %q", width, height, frame)
		}
		for _, line := range lines {
			if look.Width(line) > width {
				t.Fatalf("%q is wider than %d", line, width)
			}
		}
	}
}

func TestLookingAroundNeverChangesARecord(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		content := anyLetter.Draw(t, "record")
		form := New(letter, content, rapid.SampledFrom([]Mode{Editing, Viewing}).Draw(t, "mode"))
		if work(t, form, lookingKeys); saved(form).JSON() != content.JSON() {
			t.Fatalf("became %s", saved(form).JSON())
		}
	})
}

func TestAnyEditsGiveJSONAndCanAllBeUndone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		content := anyLetter.Draw(t, "record")
		form := New(letter, content, Editing)
		work(t, form, append(editingKeys, lookingKeys...))
		if _, err := record.Parse(saved(form).JSON()); err != nil {
			t.Fatalf("%v in %s", err, saved(form).JSON())
		}
		for _, change := range letter.Changes(content, saved(form)) {
			if change.String() == "" || change.Label() == "" {
				t.Fatalf("the change at %s has no words", change.Path())
			}
		}
		for form.CanUndo() {
			form.Undo()
		}
		if saved(form).JSON() != content.JSON() {
			t.Fatalf("undone to %s", saved(form).JSON())
		}
	})
}

func TestRealRecordsChangeInTheEditedFieldAlone(t *testing.T) {
	for _, entry := range realschemas.All(t) {
		recordType := entry.Compile(t).Type("T")
		if len(New(recordType, recordType.New(), Creating).View(80, 20)) == 0 {
			t.Errorf("%s gives no form", entry.Name)
		}
		for _, instance := range entry.Instances {
			content := realschemas.Read(t, instance.File)
			form, textRow := New(recordType, content, Editing), -1
			for row := range form.rows {
				if form.setFocus(row); form.IsTyping() && form.Focused().Node.Kind() == record.String {
					textRow = form.focus
				}
			}
			if saved(form).JSON() != content.JSON() || textRow < 0 {
				t.Fatalf("%s changed without an edit, or has no text to edit", instance.File)
			}
			form.setFocus(textRow)
			press(form, "§")
			changes := record.Diff(content, saved(form))
			if len(changes) != 1 || changes[0].New.Text() != changes[0].Old.Text()+"§" ||
				strings.Replace(saved(form).JSON(), changes[0].New.Compact(), changes[0].Old.Compact(), 1) != content.JSON() {
				t.Errorf("%s: one edit gave %d changes, or touched other bytes", instance.File, len(changes))
			}
		}
	}
}
