package typeedit

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/realschemas"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

func read(source *record.Node) Fields {
	return Read(source, jsonschema.Compile(source, jsonschema.Options{}).Type("T"))
}

type change func(*testing.T, Fields) Fields

// steps takes flags: "rename a=b".
func steps(written ...string) change {
	return func(t *testing.T, fields Fields) Fields {
		t.Helper()
		for _, step := range written {
			do, rest, _ := strings.Cut(step, " ")
			var err error
			if fields, err = ParseStep(Verb(do), rest).Apply(fields); err != nil {
				t.Fatal(err)
			}
		}
		return fields
	}
}

func inField(at int, edit func(*Field)) change {
	return func(_ *testing.T, fields Fields) Fields {
		f := fields[at]
		edit(&f)
		return fields.With(Place{at}, f)
	}
}

func lastFirst(_ *testing.T, fields Fields) Fields {
	last := Place{len(fields) - 1}
	return fields.Without(last).Insert(Place{0}, fields.At(last))
}

func TestWriteChangesOnlyWhatWasEdited(t *testing.T) {
	for _, c := range []struct {
		name, source string
		change       change
		want         string
	}{
		{
			"a rename follows, and keeps white space",
			`{ "required": [ "a" ],  "x-own":1.0, "properties": {"a" : {"minLength":1},  "b": true}, "dependencies": {"a":["b"], "b":["a"]}, "defaultProperties":["a"], "oneOf":[{"required":["a"]}], "if":{"properties":{"a":{}}}, "examples":[{"a":"\u00e5"}] }`,
			steps("rename a=c"),
			`{ "required": [ "c" ],  "x-own":1.0, "properties": {"c" : {"minLength":1},  "b": true}, "dependencies": {"c":["b"], "b":["c"]}, "defaultProperties":["c"], "oneOf":[{"required":["c"]}], "if":{"properties":{"c":{}}}, "examples":[{"c":"\u00e5"}] }`,
		},
		{
			"two names change places", `{"required":["a"],"properties":{"a":{"title":"A"},"b":{}}}`,
			steps("rename a=b", "rename b=a"), `{"required":["b"],"properties":{"b":{"title":"A"},"a":{}}}`,
		},
		{
			"a member of a list of groups", `{"properties":{"g":{"type":"array","items":{"type":"object","required":["a"],"properties":{"a":{}}}},"a":{}}}`,
			steps("rename g/a=b", "add g/c=date"),
			`{"properties":{"g":{"type":"array","items":{"type":"object","required":["b"],"properties":{"b":{},"c":{"type":"string","format":"date"}}}},"a":{}}}`,
		},
		{
			"a removal leaves no empty required", `{"required":["a"],"properties":{"a":{},"b":{}},"dependencies":{"b":["a"]}}`,
			steps("remove a"), `{"properties":{"b":{}},"dependencies":{}}`,
		},
		{
			"repeatable", `{"properties":{"a":{"title":"A","type":"string","pattern":"x"}}}`,
			steps("repeatable a"), `{"properties":{"a":{"type":"array","title":"A","items":{"type":"string","pattern":"x"}}}}`,
		},
		{
			"no longer repeatable", `{"properties":{"a":{"type":"array","title":"As","minItems":1,"x-own":2,"items":{"type":"string"}}}}`,
			steps("repeatable a=no"), `{"properties":{"a":{"type":"string","title":"As","x-own":2}}}`,
		},
		{
			"required and unique", `{"properties":{"a":{},"b":{"required":true}}}`, steps("required a", "unique a", "required b=no"),
			`{"properties":{"a":{"kartotek":{"unique":true}},"b":{}},"required":["a"]}`,
		},
		{
			"values keep their labels", `{"properties":{"a":{"type":"string","enum":["x","y"],"options":{"enum_titles":["X","Y"]}}}}`,
			inField(0, func(f *Field) { f.Values = []string{"y", "z"} }),
			`{"properties":{"a":{"type":"string","enum":["y","z"],"options":{"enum_titles":["Y","z"]}}}}`,
		},
		{
			"suggestions, in the spelling in use", `{"net.cnri.repository":{},"properties":{"a":{"type":"string","enum":["x"]}}}`,
			inField(0, func(f *Field) { f.IsClosed = false }),
			`{"net.cnri.repository":{},"properties":{"a":{"type":"string","net.cnri.repository":{"type":{"suggestedVocabulary":["x"]}}}}}`,
		},
		{
			"a link to the parent", `{"properties":{"a":{"type":"string"}}}`,
			inField(0, func(f *Field) { f.Kind, f.Targets, f.Role = Link, []string{"T"}, schema.ParentRole }),
			`{"properties":{"a":{"type":"string","cordra":{"type":{"handleReference":{"types":["T"]}}},"kartotek":{"role":"parent"}}}}`,
		},
		{
			"a title by name stays the title", `{"properties":{"name":{"type":"string"}}}`, steps("rename name=called"),
			`{"properties":{"called":{"type":"string","cordra":{"preview":{"showInPreview":true,"isPrimary":true}}}}}`,
		},
		{
			"another title", `{"properties":{"a":{"cordra":{"preview":{"showInPreview":true,"isPrimary":true}}},"b":{}}}`,
			inField(1, func(f *Field) { f.IsTitle = true }),
			`{"properties":{"a":{"cordra":{"preview":{"showInPreview":true}}},"b":{"cordra":{"preview":{"showInPreview":true,"isPrimary":true}}}}}`,
		},
		{"order by place", `{"properties":{"a":{},"b":{},"c":{}}}`, lastFirst, `{"properties":{"c":{},"a":{},"b":{}}}`},
		{
			"order by number", `{"properties":{"a":{},"b":{"propertyOrder":1}}}`, lastFirst,
			`{"properties":{"a":{"propertyOrder":1},"b":{"propertyOrder":2}}}`,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			source := record.MustParse(c.source)
			written, err := Write(source, read(source), c.change(t, read(source)))
			if err != nil {
				t.Fatal(err)
			}
			if written.JSON() != c.want {
				t.Errorf("got  %s\nwant %s", written.JSON(), c.want)
			}
		})
	}
}

func TestWriteRefusesByName(t *testing.T) {
	for _, c := range []struct{ source, step, want string }{
		{`{"properties":{"a":{},"b":{"$ref":"#/properties/a"}}}`, "rename a=c", `a cannot be renamed here, since "$ref": "#/properties/a"`},
		{`{"properties":{"a":{},"parts":{"items":{"$ref":"#"}}}}`, "rename a=c", `"$ref": "#" uses it`},
		{`{"headerTemplate":"{{self.a}}","properties":{"a":{}}}`, "rename a=c", "headerTemplate names it"},
		{`{"oneOf":[{"required":["a"]}],"properties":{"a":{}}}`, "remove a", "a rule about it in oneOf"},
		{`{"if":{"properties":{"a":{"const":1}}},"properties":{"a":{}}}`, "repeatable a", "a rule about it in if"},
		{`{"properties":{"a":{},"b":{}}}`, "rename a=b", "two fields have the name b"},
		{`{"properties":{"a":{}}}`, "rename a=_id", "cannot name a field"},
		{`{"properties":{"a":{"kartotek":{"unique":true}}}}`, "repeatable a", "both repeatable and unique"},
	} {
		source := record.MustParse(c.source)
		if _, err := Write(source, read(source), steps(c.step)(t, read(source))); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s in %s gave %v, want %s", c.step, c.source, err, c.want)
		}
	}
}

func TestWriteKeepsWhatOthersHaveChangedMeanwhile(t *testing.T) {
	before := read(record.MustParse(`{"properties":{"a":{},"b":{}}}`))
	now := record.MustParse(`{"properties":{"a":{"title":"Theirs"},"b":{},"c":{}}}`)
	written, err := Write(now, before, steps("rename a=d")(t, before))
	if want := `{"properties":{"d":{"title":"Theirs"},"b":{},"c":{}}}`; err != nil || written.JSON() != want {
		t.Errorf("got %v, %v", written, err)
	}
	if _, err := Write(now, before, steps("rename a=c")(t, before)); err == nil {
		t.Error("a field took the name of one that was added meanwhile")
	}
}

func TestValuesMove(t *testing.T) {
	source := record.MustParse(`{"properties":{"a":{"type":"integer"},"b":{"type":"string"},"l":{"type":"array","items":{"type":"string"}},
		"g":{"type":"array","items":{"type":"object","properties":{"x":{}}}}}}`)
	for _, c := range []struct {
		change        change
		content, want string
	}{
		{steps("rename a=c"), `{ "z":0, "a" : 1.50, "b":"\u00e5" }`, `{ "z":0, "c" : 1.50, "b":"\u00e5" }`},
		{steps("rename a=b", "rename b=a"), `{"a":1,"b":"x"}`, `{"b":1,"a":"x"}`},
		{steps("rename g/x=y"), `{"g":[{"x":1},{},null],"x":2}`, `{"g":[{"y":1},{},null],"x":2}`},
		{steps("repeatable b"), `{"b":"x"}`, `{"b":["x"]}`},
		{steps("repeatable b"), `{"b":["x"]}`, `{"b":["x"]}`},
		{steps("repeatable l=no"), `{"l":["x"]}`, `{"l":"x"}`},
		{steps("repeatable l=no", "rename l=m"), `{"l":["x","y"]}`, `{"m":["x","y"]}`},
		{steps("remove a"), `{"a":1}`, `{"a":1}`},
		{inField(0, func(f *Field) { f.Kind = Text }), `{"a":1880}`, `{"a":"1880"}`},
		{inField(1, func(f *Field) { f.Kind = Number }), `{"b":"1.50"}`, `{"b":1.50}`},
		{inField(1, func(f *Field) { f.Kind = Number }), `{"b":"007"}`, `{"b":"007"}`},
		{steps("rename a=z"), `{"a":1,"z":2}`, "a cannot move to z"},
		{steps("remove b", "rename a=b"), `{"a":1,"b":"x"}`, "a cannot move to b"},
	} {
		moved, err := MovesBetween(read(source), c.change(t, read(source))).Apply(record.MustParse(c.content))
		if err != nil && !strings.HasPrefix(err.Error(), c.want) || err == nil && moved.JSON() != c.want {
			t.Errorf("%s became %v, %v; want %s", c.content, moved, err, c.want)
		}
	}
}

func TestRealSchemasKeepTheirBytes(t *testing.T) {
	random, renamed := rand.New(rand.NewPCG(1, 2)), 0
	for _, entry := range realschemas.All(t) {
		source := realschemas.Read(t, entry.Path)
		if source.Kind() != record.Object {
			continue
		}
		fields := readGroup(source)
		if written, err := Write(source, fields, fields); err != nil || written != source {
			t.Errorf("%s was changed by no edit: %v", entry.Name, err)
		}
		if len(fields) == 0 {
			continue
		}
		at := random.IntN(len(fields))
		there, err := Write(source, fields, inField(at, func(f *Field) { f.Name = "zzNew" })(t, fields))
		if err != nil {
			if !strings.HasPrefix(err.Error(), fields[at].Name+" cannot be renamed") {
				t.Errorf("%s: %v", entry.Name, err)
			}
			continue
		}
		renamed++
		if !slices.ContainsFunc(readGroup(there), func(f Field) bool { return f.Name == "zzNew" && f.Required == fields[at].Required }) {
			t.Errorf("%s lost %s", entry.Name, fields[at].Name)
		}
		back, err := Write(there, readGroup(there), inField(at, func(f *Field) { f.Name = fields[at].Name })(t, readGroup(there)))
		if err != nil || back.JSON() != source.JSON() {
			t.Errorf("%s differs once %s has been renamed there and back: %v", entry.Name, fields[at].Name, err)
		}
	}
	if t.Logf("%d were renamed", renamed); renamed == 0 {
		t.Error("no schema allowed a rename")
	}
}
