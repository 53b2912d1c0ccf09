package record

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

const awkward = "\uFEFF{\r\n\t\"t\\u0061b\" : \"a\\tb\",\r\n\t\"n\": [ 9007199254740993, 1.10, -0, 1E+3 ],\r\n" +
	"\t\"title\": \"R\\u00f6da\",\r\n\t\"empty\": { },\r\n\t\"half\": \"\\ud800\", \"no\": null\r\n}\r\n"

func TestAnEditChangesOnlyItsOwnBytes(t *testing.T) {
	root := MustParse(awkward)
	if root.JSON() != awkward {
		t.Fatalf("unedited: %q", root.JSON())
	}
	got := root.WithMember("title", NewString("<Blå>\n")).JSON()
	if want := strings.Replace(awkward, `"R\u00f6da"`, `"<Blå>\n"`, 1); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestNewValuesFollowTheLayoutAroundThem(t *testing.T) {
	nested := NewObject(NewArray(NewBool(true), NewNull()).Named("k"))
	for source, want := range map[string]string{
		`{}`:                   `{"z":{"k":[true,null]}}`,
		`{"a":1}`:              `{"a":1,"z":{"k":[true,null]}}`,
		`{"a": 1}`:             `{"a": 1, "z": {"k": [true, null]}}`,
		"{\r\n\t\"a\": 1\r\n}": "{\r\n\t\"a\": 1,\r\n\t\"z\": {\r\n\t\t\"k\": [\r\n\t\t\ttrue,\r\n\t\t\tnull\r\n\t\t]\r\n\t}\r\n}",
	} {
		if got := MustParse(source).WithMember("z", nested).JSON(); got != want {
			t.Errorf("%q:\ngot  %q\nwant %q", source, got, want)
		}
	}
	list := MustParse(`[1, 2, 3]`)
	for want, got := range map[string]*Node{
		`[2, 3]`: list.Without(0), `[1, 2]`: list.Without(2), `[3, 2, 1]`: list.Swap(0, 2),
		`[null, 1, 2, 3]`: list.Insert(0, NewNull()), `[]`: list.Without(0).Without(0).Without(0),
	} {
		if got.JSON() != want {
			t.Errorf("got %s, want %s", got.JSON(), want)
		}
	}
}

func TestSyntaxErrorsSayWhereAndWhy(t *testing.T) {
	for source, want := range map[string]string{
		"":                      "line 1, column 1: there is no JSON",
		"{\r\n \"å\": 1,\r\n}":  "line 2, column 8: JSON allows no comma before '}'",
		"{\"a\": 1\n \"b\": 2}": "line 2, column 2: expected ',' or '}'",
		`{'a': 1}`:              "line 1, column 2: found ', but JSON takes straight double quotes",
		`{"a": 007}`:            "line 1, column 7: this is not a JSON number",
		`{"a": "C:\dir"}`:       `line 1, column 10: this is not a JSON escape`,
		"[\"R\xf6da\"]":         "line 1, column 4: the byte 0xF6 is not UTF-8",
		`{"a": "b`:              "line 1, column 9: the text ends too early",
		"// note\n{}":           "line 1, column 1: JSON has no comments",
		`{} {}`:                 "line 1, column 4: expected nothing more",

		strings.Repeat("[", MaxDepth+1): "nested deeper than the limit",
	} {
		_, err := Parse(source)
		if syntax := (*SyntaxError)(nil); !errors.As(err, &syntax) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", source, err, want)
		}
	}
}

func TestTheLastDuplicateMemberCounts(t *testing.T) {
	root := MustParse(`{"a":1,"a":2}`)
	if root.Member("a").Text() != "2" || !Equal(root, MustParse(`{"a":2}`)) || root.WithoutMember("a").JSON() != "{}" {
		t.Errorf("duplicates misread in %s", root.JSON())
	}
}

func person(parts ...*Node) *Node { return NewGroup(NewGroup(parts...).Named("name")) }

func part(kind, text string) *Node { return NewString(text).Named("part").WithAttr("type", kind) }

func note(id, text string) *Node { return NewString(text).Named("note").WithRepeatID(id) }

func TestFind(t *testing.T) {
	object := MustParse(`{"a/b":{"~":1},"@id":"x","0":[{"n":1},{"n":2}],"":{"*":3},"k[t=v]":4}`)
	group := person(part("family", "Ek"), note("7", "a"), NewString("whole").Named("part"), part("given", "Bo"), note("2", "b"))
	for _, c := range []struct {
		root       *Node
		path, want string
	}{
		{object, "a~1b/~0", "1"}, {object, "/@id", "x"}, {object, "0/1/n", "2"}, {object, "0/*/n", "1 2"},
		{object, "//*", "3"}, {object, "k[t=v]", "4"}, {object, "0/01/n", ""}, {object, "0/2", ""},
		{group, "name/part[type=given]", "Bo"}, {group, "name/part", "whole"}, {group, "name/note/1", "b"},
		{group, "name/note/*", "a b"}, {group, "name/part[type=family]/@type", "family"}, {group, "name/part[type=x]", ""},
	} {
		var texts []string
		for _, node := range c.root.Find(ParsePath(c.path)) {
			texts = append(texts, node.Text())
		}
		if got := strings.Join(texts, " "); got != c.want {
			t.Errorf("%s: got %q, want %q", c.path, got, c.want)
		}
	}
}

func describe(changes []Change) []string {
	var lines []string
	for _, c := range changes {
		lines = append(lines, fmt.Sprintf("%c %s", "~+->"[c.Op], c.Path()))
	}
	return lines
}

func TestDiff(t *testing.T) {
	for _, c := range []struct {
		old, new *Node
		want     []string
	}{
		{MustParse(`{"a":"\u00f6","b":1}`), MustParse(`{ "b":1, "a":"ö" }`), nil},
		{MustParse(`{"n":1.10,"x":null}`), MustParse(`{"n":1.1,"y":0}`), []string{"~ n", "+ y", "- x"}},
		{MustParse(`["a","b","c"]`), MustParse(`["b","c"]`), []string{"- 0"}},
		{MustParse(`["a","b","c"]`), MustParse(`["a","x","c"]`), []string{"~ 1"}},
		{MustParse(`["a","b","c"]`), MustParse(`["c","a","b"]`), []string{"> 0"}},
		{MustParse(`[{"k":1,"v":1},{"k":2,"v":2}]`), MustParse(`[{"k":2,"v":3}]`), []string{"- 0", "~ 0/v"}},
		{
			person(part("family", "Ek"), part("given", "Bo"), note("0", "a")),
			person(note("0", "a"), part("family", "Ek"), part("given", "Åsa"), note("1", "b")),
			[]string{"+ name/note/1", "~ name/part[type=given]"},
		},
		{person(part("family", "Ek")), person(part("given", "Ek")), []string{"~ name/part[type=given]/@type"}},
	} {
		if got := describe(Diff(c.old, c.new)); !slices.Equal(got, c.want) {
			t.Errorf("%s to %s: got %q, want %q", c.old.Compact(), c.new.Compact(), got, c.want)
		}
	}
}

func TestPruneDropsOnlyWhatAnEditorLeftBlank(t *testing.T) {
	root := MustParse(`{"kept":"","list":[{},{"a":1}]}`)
	blank := NewObject(NewString("").Provisional().Named("a")).Provisional()
	edited := root.WithMember("list", root.Member("list").Insert(0, blank)).WithMember("new", blank)
	if got := Prune(edited).JSON(); got != root.JSON() {
		t.Errorf("pruned to %s", got)
	}
	if got := Unprune(edited, ParsePath("list/1/missing")).String(); got != "list/2/missing" {
		t.Errorf("unpruned to %s", got)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{awkward, `[1e5,"\ud83d\ude00",{}]`, `{"a":01}`, `"\u12"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		root, err := Parse(source)
		valid := utf8.ValidString(source) && json.Valid([]byte(strings.TrimPrefix(source, byteOrderMark)))
		if (err == nil) != valid && !strings.Contains(fmt.Sprint(err), "limit") {
			t.Fatalf("encoding/json says valid=%v, we say %v", valid, err)
		}
		if err == nil && (root.JSON() != source || !Equal(root, MustParse(root.Indented()))) {
			t.Fatalf("did not survive: %q", root.JSON())
		}
	})
}

func FuzzPath(f *testing.F) {
	f.Add("name/part[type=a~1b]/0/@lang")
	f.Add("//~0~")
	root := person(part("family", "Ek"), note("0", "a"))
	f.Fuzz(func(t *testing.T, text string) {
		path := ParsePath(text)
		if again := ParsePath(path.String()); !slices.Equal(path, again) {
			t.Fatalf("%q became %q", path, again)
		}
		root.Find(path)
	})
}
