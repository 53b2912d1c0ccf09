package forms

import (
	"regexp/syntax"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/need"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

func TestEveryCoraRecordOpensAndComesOutUnchanged(t *testing.T) {
	for _, name := range corapools.Chosen() {
		types := corapools.Pool(t, name).Types(cora.Options{})
		for _, line := range need.Sample(5, corapools.Lines(t, "records", name)) {
			content, _ := coradata.FromJSON(line.Member("data"))
			form := New(types.Of(cora.InfoOf(content).ValidationType), content, Editing)
			for range min(len(form.rows), 30) {
				form.Move(1)
			}
			if len(form.View(80, 20)) == 0 || !record.Equal(coradata.ToJSON(saved(form)), coradata.ToJSON(content)) {
				t.Errorf("%s %s changed", name, line.Member("id").Text())
			}
			for _, problem := range form.problems() {
				if problem.Severity != schema.Warning {
					t.Errorf("%s %s: %s", name, line.Member("id").Text(), problem)
				}
			}
		}
	}
}

// example makes a shortest text for a pattern, but with one of whatever may repeat.
func example(pattern *syntax.Regexp) string {
	switch pattern.Op {
	case syntax.OpLiteral:
		return string(pattern.Rune)
	case syntax.OpCharClass:
		for i := len(pattern.Rune) - 2; i >= 0; i -= 2 {
			if pattern.Rune[i] <= 'z' && pattern.Rune[i+1] >= '1' {
				return string(min(pattern.Rune[i+1], 'z'))
			}
		}
		return string(pattern.Rune[0])
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return "a"
	case syntax.OpRepeat:
		return strings.Repeat(example(pattern.Sub[0]), max(pattern.Min, 1))
	case syntax.OpAlternate:
		return example(pattern.Sub[len(pattern.Sub)-1])
	}
	text := ""
	for _, part := range pattern.Sub {
		text += example(part)
	}
	return text
}

// fill puts something acceptable in the focused field, by the keys that a cataloguer would use.
func (u user) fill(pool *cora.Pool) {
	field := u.Focused().Field
	rule := strings.Join(field.Rules, " ")
	switch field.Kind {
	case schema.Choice:
		u.press("enter", "down", "tab")
	case schema.Link:
		u.press("enter").Offer(u.LinkSearch(), []Item[string]{{Value: slices.Concat(field.Link.Types, []string{"any"})[0] + "/10"}}, "")
		u.press("down", "tab")
	case schema.Number:
		u.types(strings.Fields(rule)[2]).press("tab")
	default:
		text := "Text"
		if rule != "" {
			if pattern, err := syntax.Parse(pool.Metadata[field.ID].Pattern, syntax.Perl); err == nil {
				text = example(pattern)
			}
		}
		u.types(text).press("tab")
	}
}

// markedAndEmpty finds a row that shows the mark of a required field and is not filled in.
func (u user) markedAndEmpty() int {
	return slices.IndexFunc(u.rows, func(r row) bool {
		if !strings.Contains(r.caption(80), " *") {
			return false
		}
		if r.slot.Field.Kind == schema.List {
			return r.slot.IsEmpty() || r.slot.Len() < r.slot.Field.MinItems
		}
		return r.slot.IsEmpty()
	})
}

func TestFillingWhatACoraFormMarksAsRequiredGivesAValidRecord(t *testing.T) {
	for _, name := range corapools.Chosen() {
		pool := corapools.Pool(t, name)
		for _, recordType := range pool.Types(cora.Options{}) {
			u := user{New(recordType, recordType.New(), Creating), t}
			for step := 0; u.markedAndEmpty() >= 0; step++ {
				if step > 50 {
					t.Fatalf("%s %s cannot be filled in:\n%s", name, recordType.Name, u.screen())
				}
				u.setFocus(u.markedAndEmpty())
				u.enterGroup()
				u.fill(pool)
			}
			if u.Content().Len() < 2 && u.IsTyping() {
				u.fill(pool)
			}
			if problems := u.recordType.Check(saved(u.Form)); slices.ContainsFunc(problems, func(p schema.Problem) bool { return p.Severity != schema.Warning }) {
				t.Errorf("%s %s: %v\n%s", name, recordType.Name, problems, u.screen())
			}
		}
	}
}

// enterGroup goes from a heading to the first field inside that is marked, or else to the first.
func (u user) enterGroup() {
	for range 10 {
		r := u.rows[u.focus]
		switch {
		case r.kind == valueRow:
			return
		case r.slot.Field.Kind == schema.List && (r.slot.Len() == 0 || !r.slot.IsEmpty()):
			u.AddRepeat()
		case r.folded || r.kind == moreRow:
			u.Enter()
		default:
			u.setFocus(u.focus + 1)
		}
		for at := u.focus; at < len(u.rows) && strings.HasPrefix(u.rows[at].key, r.key); at++ {
			if at > u.rowFor(r.key) && strings.Contains(u.rows[at].caption(80), " *") && u.rows[at].slot.IsEmpty() {
				u.setFocus(at)
				break
			}
		}
	}
}

func create(t *testing.T, pool, name string) user {
	recordType, _ := corapools.Pool(t, pool).Type(name, cora.Options{})
	return user{New(recordType, recordType.New(), Creating), t}
}

func (u user) isAt(want string) user {
	u.t.Helper()
	if got := u.Focused().Path().String(); got != want {
		u.t.Fatalf("the focus is at %s, not %s\n%s", got, want, u.screen())
	}
	return u
}

func TestAFieldIsFoundByItsPath(t *testing.T) {
	u := create(t, "alvin-mini", "recordStillImage").at("note/0")
	for query, want := range map[string]string{
		"agent[type=person]": "agent[type=person]", "agent": "agent[type=person]", "listBibl": "listBibl", "note/0": "note/0", "note/0/@noteType": "note/0/@noteType",
	} {
		picker := NewPicker(u.Destinations())
		picker.Query = NewBuffer(query)
		picker.filter()
		if item, _ := picker.Selected(); item.Path != want {
			t.Errorf("%s finds %q", query, item.Path)
		}
	}
}

func TestShowingAllFieldsReachesIntoGroups(t *testing.T) {
	u := create(t, "alvin-2022", "writtenText").sees("+ 1 more field")
	if u.ShowAll(); u.HoldsBack() || slices.ContainsFunc(u.rows, func(r row) bool { return r.kind == moreRow }) {
		t.Errorf("fields are held back:\n%s", u.screen())
	}
}

func TestAPathWorksBeforeItsAttributesAreChosen(t *testing.T) {
	u := create(t, "alvin-mini", "person").isAt("authority/0/name[type=personal]/namePart[type=family]").lacks("!")
	if u.CanUndo() {
		t.Error("a fresh form has something to undo")
	}
	u.types("Öberg").sees("Family name › Öberg").press("shift+tab").isAt("authority/0/@lang")
	if _, err := u.Type().Assign(u.Type().New(), u.Focused().Path(), "swe"); err != nil {
		t.Error(err)
	}
	u.at("note/0").types("First").press("tab", "enter", "down", "tab").at("note/1").isAt("note/1")
}

func TestANameIsSplitAtItsComma(t *testing.T) {
	for pool, want := range map[string]string{"alvin-mini": "authority/0/@lang", "alvin-2022": "name[type=authorized]/namePart[type=familyName]/value"} {
		person := create(t, pool, "person").Type()
		content, err := person.WithTitle(person.New(), "Öberg, Sven")
		if err != nil {
			t.Fatal(err)
		}
		u := user{New(person, content, Creating), t}
		u.StartOnNeeded(person.TitlePath())
		if u.isAt(want).sees("Sven").lacks("!"); content.At(person.TitlePath()).Text() != "Öberg" {
			t.Errorf("%s: %s", pool, content.Compact())
		}
	}
}
