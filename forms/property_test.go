package forms

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/generate"
	"kartotek/internal/testing/realschemas"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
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
			if style.Width(line) > width {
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

// wantSameWhenLarge works two forms alike, of which one takes the short cuts of a large record.
func wantSameWhenLarge(t *rapid.T, recordType *schema.Type, content *record.Node) {
	ordinary, large := New(recordType, content, Editing), New(recordType, content, Editing)
	large.isLarge, large.ChecksAside = true, true
	names := slices.Concat(editingKeys, lookingKeys, slices.Repeat([]string{"a", "1", "ctrl+u", "tab", "down"}, 8))
	for _, name := range rapid.SliceOfN(rapid.SampledFrom(names), 20, 60).Draw(t, "keys") {
		ordinary.isLarge = false
		press(ordinary, name)
		press(large, name)
		large.problemsAt(wholeRecord)
		if check := large.DueCheck(); check != nil {
			check()()
		}
		want, got := strings.Join(ordinary.View(80, 20), "\n"), strings.Join(large.View(80, 20), "\n")
		if got != want || !bytes.Equal(record.Pack(nil, large.content), record.Pack(nil, ordinary.content)) {
			t.Fatalf("after %s it shows\n%s\nand not\n%s", name, got, want)
		}
	}
}

func TestTheShortCutsOfALargeRecordChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { wantSameWhenLarge(t, letter, anyLetter.Draw(t, "record")) })
}

func TestTheShortCutsChangeNothingInCoraRecords(t *testing.T) {
	types, lines := corapools.Pool(t, "alvin-mini").Types(cora.Options{}), corapools.Lines(t, "records", "alvin-mini")
	rapid.Check(t, func(t *rapid.T) {
		content, _ := coradata.FromJSON(lines[rapid.IntRange(0, len(lines)-1).Draw(t, "record")].Member("data"))
		wantSameWhenLarge(t, types.Of(cora.InfoOf(content).ValidationType), content)
	})
}

func TestAProblemOfTheTypedValueShowsAtOnceInALargeRecord(t *testing.T) {
	form := New(letter, record.MustParse(`{"title":"T","year":1,"tags":[`+strings.Repeat(`"a",`, largeFrom)+`"b"]}`), Editing)
	form.ChecksAside = true
	form.DueCheck()()()
	before := form.ProblemCount()
	form.GoToPath(record.Path{"year"})
	if press(form, "a"); form.ProblemCount() == 0 || !strings.Contains(strings.Join(form.View(80, 20), ""), "must be a whole number") || form.DueCheck() == nil {
		t.Errorf("%d problems, %d before:\n%s", form.ProblemCount(), before, strings.Join(form.View(80, 20), "\n"))
	}
}

func TestTheShortCutsChangeNothingInRealJSONRecords(t *testing.T) {
	var (
		types    schema.Types
		contents []*record.Node
	)
	for _, entry := range realschemas.All(t) {
		for _, instance := range entry.Instances {
			types, contents = append(types, entry.Compile(t).Type("T")), append(contents, realschemas.Read(t, instance.File))
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		at := rapid.IntRange(0, len(types)-1).Draw(t, "record")
		wantSameWhenLarge(t, types[at], contents[at])
	})
}
