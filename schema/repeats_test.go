package schema_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

const personFields = `"name":{"type":"string"},"born":{"type":"string"},"died":{"type":"string"}`

var jsonPeople = jsonschema.Compile(record.MustParse(`{"properties":{
	"people":{"type":"array","items":{"type":"object","properties":{`+personFields+`,
		"people":{"type":"array","items":{"type":"object","properties":{`+personFields+`}}}}}},
	"tags":{"type":"array","items":{"type":"string"}},
	"issues":{"type":"array","items":{"type":"object","properties":{"year":{"type":"integer"},"place":{"type":"string"},"note":{"type":"string"}}}},
	"authors":{"type":"array","items":{"type":"object","properties":{"given":{"type":"string"},"family":{"type":"string"},"note":{"type":"string"}}}},
	"logins":{"type":"array","items":{"type":"object","properties":{`+personFields+`,"pin":{"type":"string","format":"password"}}}}}}`),
	jsonschema.Options{}).Type("People")

// coraPeople has the people and tags of jsonPeople, as Cora's elements.
var coraPeople = func() *schema.Type {
	text := func(name string) *schema.Field { return &schema.Field{Name: name, Kind: schema.Text, Element: true} }
	group := func(name string, members ...*schema.Field) *schema.Field {
		return &schema.Field{Name: name, Kind: schema.Group, Element: true, Members: func() []*schema.Field { return members }}
	}
	list := func(item *schema.Field) *schema.Field {
		return &schema.Field{Name: item.Name, Kind: schema.List, Element: true, Item: func(int) *schema.Field { return item }}
	}
	inner := list(group("people", text("name"), text("born"), text("died")))
	outer := list(group("people", text("name"), text("born"), text("died"), inner))
	return &schema.Type{Name: "People", Root: group("root", outer, list(text("tags")))}
}()

// afresh is a tree as a server or a file gives it: it knows nothing of any edits, and its repeats are numbered anew.
func afresh(n *record.Node) *record.Node {
	if n.Kind() != record.Group {
		return record.MustParse(n.JSON())
	}
	var children []*record.Node
	for i, child := range n.Children() {
		copied := record.NewString(child.Text())
		if child.IsContainer() {
			copied = afresh(child)
		}
		if child.RepeatID() != "" {
			copied = copied.WithRepeatID(fmt.Sprint(i))
		}
		children = append(children, copied.Named(child.Name()))
	}
	return record.NewGroup(children...)
}

// stored is a tree after a draft or the outbox has held it.
func stored(t *testing.T, recordType *schema.Type, n *record.Node) *record.Node {
	t.Helper()
	back, err := record.FromSnapshot(record.Snapshot(recordType.WithoutSecrets(n)))
	if err != nil {
		t.Fatal(err)
	}
	return back
}

// edited makes edits by path: "path=text" sets, "-path" removes, and "^path" moves a repeat up.
func edited(t *testing.T, recordType *schema.Type, content *record.Node, edits ...string) *record.Node {
	t.Helper()
	for _, edit := range edits {
		var err error
		switch path, typed, _ := strings.Cut(edit, "="); edit[0] {
		case '-':
			content, err = recordType.Unset(content, record.ParsePath(path[1:]))
		case '^':
			repeat := recordType.Bind(content).Nearest(record.ParsePath(path[1:]))
			content = repeat.MoveRepeat(repeat.Position - 1)
		default:
			content, err = recordType.Assign(content, record.ParsePath(path), typed)
		}
		if err != nil {
			t.Fatalf("%s: %v", edit, err)
		}
	}
	return content
}

func inBothFormats(t *testing.T, test func(t *testing.T, recordType *schema.Type, empty *record.Node)) {
	t.Run("JSON", func(t *testing.T) { test(t, jsonPeople, record.NewObject()) })
	t.Run("Cora", func(t *testing.T) { test(t, coraPeople, record.NewGroup()) })
}

func TestARemovedRepeatsEditsNeverGoToTheOneThatWasAdded(t *testing.T) {
	inBothFormats(t, func(t *testing.T, people *schema.Type, empty *record.Node) {
		for _, names := range [][2]string{{"Karlsson", "Larsson"}, {"Box 1", "Box 12"}, {"1879", "1897"}, {"Box 1.2", "Box 12"}, {"C", "C++"}} {
			base := afresh(edited(t, people, empty, "people/0/name="+names[0]))
			replaced := edited(t, people, base, "-people/0", "people/0/name="+names[1])
			noted := edited(t, people, base, "people/0/died=1950")
			for how, versions := range map[string][3]*record.Node{
				"in the editor":  {base, replaced, afresh(noted)},
				"from a draft":   {stored(t, people, base), stored(t, people, replaced), afresh(noted)},
				"from a file":    {base, afresh(replaced), afresh(noted)},
				"by a colleague": {base, noted, afresh(replaced)},
				"and undone":     {afresh(replaced), base, afresh(edited(t, people, replaced, "people/0/died=1950"))},
			} {
				if _, clashes := people.Merge(versions[0], versions[1], versions[2], nil); len(clashes) != 1 {
					t.Errorf("%q %s: %d clashes", names, how, len(clashes))
				}
			}
			want := fmt.Sprintf("[people/0/name: removed %s people/0/name: added %s]", names[0], names[1])
			if got := fmt.Sprint(people.Changes(base, replaced)); got != want {
				t.Errorf("the changes are %s", got)
			}
		}
	})
}

func TestWhichRepeatsCountAsTheSame(t *testing.T) {
	const clash = ""
	twins := "people/0/name=Ek|people/0/born=1850|people/1/name=Ek|people/1/born=1900"
	cases := []struct {
		name, base, mine, theirs string
		// want is made of the edits that give it from base.
		want string
	}{
		{"a correction in place", "people/0/name=Karlson", "people/0/name=Karlsson", "people/0/died=1950", "people/0/name=Karlsson|people/0/died=1950"},
		{"another name in place", "people/0/name=Jones", "people/0/name=Ussher", "people/0/died=1950", clash},
		{"their correction", "people/0/name=Karlson", "people/0/died=1950", "people/0/name=Karlsson", clash},
		{"their other spelling", "people/0/name=de la Mare, Emile", "people/0/died=1950", "people/0/name=Delamare Émile.", "people/0/name=Delamare Émile.|people/0/died=1950"},
		{"a namesake in its place", "people/0/name=Ek", "-people/0|people/0/name=Ek|people/0/born=1900", "people/0/died=1950", clash},
		{"a twin each", twins, "people/0/died=1910", "people/1/born=1901", "people/0/died=1910|people/1/born=1901"},
		{"twins that they both edit", twins, "people/0/died=1910", "people/0/born=1901|people/1/born=1851", clash},
		{"twins that I edit and move", twins, "people/0/born=1|people/1/born=2|^people/1", "people/0/died=1910", "people/0/died=1910|people/0/born=1|people/1/born=2|^people/1"},
		{"one of two equal values each", "tags/0=x|tags/1=x", "-tags/0|tags/1=m", "-tags/0", clash},
		{"a value that we both replace", "tags/0=x|tags/1=z", "-tags/0|tags/1=y|^tags/1|tags/2=m", "tags/0=y", "tags/0=y|tags/2=m"},
		{"a move of what they replace", "tags/0=x|tags/1=y", "^tags/1", "tags/1=z", clash},
	}
	inBothFormats(t, func(t *testing.T, people *schema.Type, empty *record.Node) {
		for _, c := range cases {
			edit := func(content *record.Node, edits string) *record.Node {
				return edited(t, people, content, strings.Split(edits, "|")...)
			}
			base := afresh(edit(empty, c.base))
			merged, clashes := people.Merge(stored(t, people, base), stored(t, people, edit(base, c.mine)), afresh(edit(base, c.theirs)), nil)
			if (len(clashes) > 0) != (c.want == clash) {
				t.Errorf("%s: %d clashes", c.name, len(clashes))
			} else if c.want != clash && !record.Equal(afresh(merged), afresh(edit(base, c.want))) {
				t.Errorf("%s: got %v", c.name, people.Changes(base, merged))
			}
		}
	})
}

func TestWhatNamesARepeat(t *testing.T) {
	for _, c := range []struct{ base, mine, theirs string }{
		{`{"issues":[{"year":1879,"place":"Lund"}]}`, "issues/0/note=rare", "issues/0/year=1897"},
		{`{"authors":[{"given":"Anna","family":"Karlsson"}]}`, "authors/0/note=dead", "authors/0/family=Larsson"},
		// A repeat that is given whole was not edited in place.
		{`{"people":[{"name":"Karlsson"}]}`, `people/0={"name":"Larsson"}`, "people/0/died=1950"},
		{`{"people":[{"name":"Karlsson"}]}`, `people=[{"name":"Larsson"}]`, "people/0/died=1950"},
	} {
		base := record.MustParse(c.base)
		if merged, clashes := jsonPeople.Merge(base, edited(t, jsonPeople, base, c.mine), afresh(edited(t, jsonPeople, base, c.theirs)), nil); len(clashes) != 1 {
			t.Errorf("%s and %s give %s", c.mine, c.theirs, merged.Compact())
		}
	}
}

func TestADraftKnowsItsRepeatsWithoutATraceOfTheirPasswords(t *testing.T) {
	draftWith := func(pin string) (before, after *record.Node) {
		base := record.MustParse(`{"logins":[{"name":"Karlson","pin":"1"},{"name":"Ek","pin":"` + pin + `"}]}`)
		return stored(t, jsonPeople, base), stored(t, jsonPeople, edited(t, jsonPeople, base, "-logins/1", "logins/0/name=Karlsson"))
	}
	before, after := draftWith("1234")
	otherBefore, otherAfter := draftWith("9876")
	if string(record.Snapshot(before)) != string(record.Snapshot(otherBefore)) || string(record.Snapshot(after)) != string(record.Snapshot(otherAfter)) {
		t.Errorf("what is stored depends on a password")
	}
	if _, clashes := jsonPeople.Merge(before, after, afresh(edited(t, jsonPeople, before, "logins/0/died=1950")), nil); len(clashes) > 0 {
		t.Errorf("the correction clashes")
	}
}

func TestAMergeStillKnowsItsRepeatsInTheNextMerge(t *testing.T) {
	inBothFormats(t, func(t *testing.T, people *schema.Type, empty *record.Node) {
		base := afresh(edited(t, people, empty, "people/0/name=Ek", "people/1/name=Karlson"))
		mine := edited(t, people, base, "-people/0", "people/0/name=Karlsson", "people/1/name=Ek", "people/1/born=1900")
		second := afresh(edited(t, people, base, "people/2/name=Lind", "^people/2", "^people/1"))
		merged, _ := people.Merge(base, mine, second, nil)
		for edit, want := range map[string]int{"people/1/died=1950": 1, "people/2/died=1950": 0} {
			if _, clashes := people.Merge(second, merged, afresh(edited(t, people, second, edit)), nil); len(clashes) != want {
				t.Errorf("%s: %d clashes", edit, len(clashes))
			}
		}
	})
}

func TestTenTimesThePastedRepeatsTakeTenTimesTheMemory(t *testing.T) {
	inBothFormats(t, func(t *testing.T, people *schema.Type, empty *record.Node) {
		tags := func(content *record.Node) *schema.Slot { return people.Bind(content).Nearest(record.Path{"tags"}) }
		cost := func(count int) float64 {
			source := empty
			for i := range count {
				source = edited(t, people, source, fmt.Sprintf("tags/%d=t%[1]d", i))
			}
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			pasted, _ := tags(edited(t, people, empty, "tags/0=first", "tags/1=last")).Paste(tags(source), 1)
			runtime.ReadMemStats(&after)
			got := pasted.Find(record.ParsePath("tags/*"))
			if len(got) != count+2 || got[1].Text() != "t0" || got[count+1].Text() != "last" || got[1].RepeatID() != "" && got[1].RepeatID() == got[2].RepeatID() {
				t.Fatalf("got %s", tags(pasted).Spelt(nil))
			}
			return float64(after.TotalAlloc - before.TotalAlloc)
		}
		if growth := cost(600) / cost(60); growth > 15 {
			t.Errorf("it takes %.0f times as much", growth)
		}
	})
}
