package record_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
)

func TestMerge(t *testing.T) {
	for _, c := range []struct {
		name, base, mine, theirs string
		// want is with my side of each clash, and orTheirs with theirs.
		want, orTheirs string
	}{
		{"other fields", `{"a":1,"b":1}`, `{"a":2,"b":1}`, `{ "a":1, "b":1.50 }`, `{ "a":2, "b":1.50 }`, ""},
		{"the same change", `{"a":1}`, `{"a":2}`, `{"a":2}`, `{"a":2}`, ""},
		{"one field", `{"a":1}`, `{"a":2}`, `{"a":3}`, `{"a":2}`, `{"a":3}`},
		{"a subject each", `["x"]`, `["x","m"]`, `["x","t"]`, `["x","t","m"]`, ""},
		{"the same subject", `["x"]`, `["x","s","m"]`, `["x","s"]`, `["x","s","m"]`, ""},
		{"the first subject each", `{}`, `{"s":["m"]}`, `{"s":["t"]}`, `{"s":["t","m"]}`, ""},
		{"the last removed, another added", `{"s":["x"]}`, `{}`, `{"s":["x","t"]}`, `{"s":["t"]}`, ""},
		{"an edit of a shifted repeat", `[{"n":"a","r":1},{"n":"b","r":1}]`, `[{"n":"a","r":1},{"n":"b","r":2}]`, `[{"n":"b","r":1}]`, `[{"n":"b","r":2}]`, ""},
		{"a removed repeat is edited", `[{"n":"a"},"z"]`, `["z"]`, `[{"n":"a","r":1},"z"]`, `["z"]`, `[{"n":"a","r":1},"z"]`},
		{"a removed group is edited", `{"g":{"a":1}}`, `{}`, `{"g":{"a":2}}`, `{}`, `{"g":{"a":2}}`},
		{"a move and an addition", `["a","b","c"]`, `["c","a","b"]`, `["a","t","b","c"]`, `["c","a","t","b"]`, ""},
		{"two orders", `["a","b","c"]`, `["c","a","b"]`, `["b","a","c"]`, `["c","a","b"]`, `["b","a","c"]`},
		{"another kind of value", `{"a":[1]}`, `{"a":"x"}`, `{"a":[1,2]}`, `{"a":"x"}`, `{"a":[1,2]}`},
	} {
		base, mine, theirs := record.MustParse(c.base), record.MustParse(c.mine), record.MustParse(c.theirs)
		merged, clashes := record.Merge(base, mine, theirs, record.MergeRules{})
		if merged.JSON() != c.want || (len(clashes) == 1) != (c.orTheirs != "") || len(clashes) > 1 {
			t.Errorf("%s: %s with %d clashes", c.name, merged.JSON(), len(clashes))
		}
		if merged, _ = record.Merge(base, mine, theirs, record.MergeRules{Picks: []record.Side{record.Theirs}}); c.orTheirs != "" && merged.JSON() != c.orTheirs {
			t.Errorf("%s: theirs gives %s", c.name, merged.JSON())
		}
	}
}

func element(name, text, repeatID string) *record.Node {
	return record.NewString(text).Named(name).WithRepeatID(repeatID)
}

func TestMergeOfGroups(t *testing.T) {
	title := element("title", "T", "").WithAttr("lang", "swe")
	base := record.NewGroup(title, element("subject", "x", "0"))
	mine := record.NewGroup(title.WithAttr("lang", "eng"), element("subject", "x", "0"), element("subject", "m", "1"), element("date", "1879", ""))
	theirs := record.NewGroup(record.NewString("U").InPlaceOf(title), element("subject", "x", "0"), element("subject", "t", "1"), element("date", "1880", ""))
	want := record.NewGroup(element("title", "U", "").WithAttr("lang", "eng"),
		element("subject", "x", "0"), element("subject", "t", "1"), element("subject", "m", "2"), element("date", "1879", ""))
	if merged, clashes := record.Merge(base, mine, theirs, record.MergeRules{}); !record.Equal(merged, want) || len(clashes) != 1 || clashes[0].Mine.Path.String() != "date" {
		t.Errorf("differs in %v, with the clashes %v", record.Diff(want, merged), clashes)
	}
}

func TestSwappingEqualRepeatsLeavesTheirsAsItIs(t *testing.T) {
	base := record.NewGroup(element("subject", "x", "0"), element("subject", "x", "1"))
	theirs := base.Insert(2, element("date", "1879", ""))
	if merged, clashes := record.Merge(base, base.Swap(0, 1), theirs, record.MergeRules{}); merged != theirs || len(clashes) > 0 {
		t.Errorf("differs in %v, with the clashes %v", record.Diff(theirs, merged), clashes)
	}
}

// group draws a tree of Cora's kind: attributes, repeat ids and siblings that share a name.
func group(t *rapid.T, depth int) *record.Node {
	var children []*record.Node
	for i := range rapid.IntRange(0, 5).Draw(t, "size") {
		child := record.NewString(rapid.StringMatching(`[a-c]{1,2}`).Draw(t, "text"))
		if depth > 0 && rapid.Bool().Draw(t, "nests") {
			child = group(t, depth-1)
		}
		if rapid.Bool().Draw(t, "repeats") {
			child = child.WithRepeatID(strconv.Itoa(i))
		}
		if rapid.Bool().Draw(t, "has attribute") {
			child = child.WithAttr("type", rapid.StringMatching(`[xy]`).Draw(t, "type"))
		}
		children = append(children, child.Named(rapid.StringMatching(`[p-r]`).Draw(t, "name")))
	}
	return record.NewGroup(children...)
}

func eitherKind(t *rapid.T) *record.Node {
	if rapid.Bool().Draw(t, "is Cora") {
		return group(t, 2)
	}
	return record.MustParse(generate.JSON().Draw(t, "source"))
}

func edits(t *rapid.T, node *record.Node) *record.Node {
	for range rapid.IntRange(1, 3).Draw(t, "edits") {
		node = edit(t, node)
	}
	return node
}

func withoutRepeatIDs(node *record.Node) *record.Node {
	return node.MapChildren(func(_ int, child *record.Node) *record.Node { return withoutRepeatIDs(child).WithRepeatID("") })
}

// wantAlike overlooks repeat ids as a merge does, since servers renumber them.
func wantAlike(t *rapid.T, what string, got, want *record.Node) {
	if changes := record.Diff(withoutRepeatIDs(want), withoutRepeatIDs(got)); len(changes) > 0 {
		t.Fatalf("%s differs at %q", what, changes[0].Path())
	}
}

func TestAMergeWithOneSideUnchangedIsAPatchThatCanBeReversed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := eitherKind(t)
		edited := edits(t, base)
		for what, c := range map[string][4]*record.Node{
			"the patch": {base, edited, base, edited}, "its reverse": {edited, base, edited, base},
			"the patch made twice": {base, edited, edited, edited}, "an empty patch": {base, base, edited, edited},
		} {
			merged, clashes := record.Merge(c[0], c[1], c[2], record.MergeRules{})
			if wantAlike(t, what, merged, c[3]); len(clashes) > 0 {
				t.Fatalf("%s clashes", what)
			}
		}
	})
}

func TestAnyMergeClashesAlikeFromBothSidesWhateverIsPicked(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := eitherKind(t)
		mine, theirs := edits(t, base), edits(t, base)
		_, clashes := record.Merge(base, mine, theirs, record.MergeRules{})
		_, picked := record.Merge(base, mine, theirs, record.MergeRules{Picks: slices.Repeat([]record.Side{record.Theirs}, len(clashes))})
		_, mirrored := record.Merge(base, theirs, mine, record.MergeRules{})
		if len(picked) != len(clashes) || (len(mirrored) == 0) != (len(clashes) == 0) {
			t.Fatalf("%d clashes, %d once picked, %d from the other side", len(clashes), len(picked), len(mirrored))
		}
		for _, c := range clashes {
			if c.Mine.Node != nil && !record.Equal(mine.At(c.Mine.Path), c.Mine.Node) && !strings.Contains(c.Mine.Path.String(), "@") {
				t.Fatalf("the clash is not at %s", c.Mine.Path)
			}
		}
	})
}

// scribble writes a mark somewhere, as a new value or in place of one.
func scribble(t *rapid.T, node *record.Node, mark string) *record.Node {
	if !node.IsContainer() {
		return record.NewString(mark).InPlaceOf(node)
	}
	if at := rapid.IntRange(0, node.Len()).Draw(t, "at"); at < node.Len() && (node.Kind() != record.Object || node.IndexOf(node.Children()[at].Name()) == at) {
		return node.WithChild(at, scribble(t, node.Children()[at], mark))
	}
	return node.Insert(node.Len(), record.NewString(mark).Named("p"))
}

func count(node *record.Node, mark string) (n int) {
	children := node.Children()
	if node.Kind() == record.Object {
		children = node.Members()
	}
	for _, child := range children {
		n += count(child, mark)
	}
	if node.Text() == mark {
		n++
	}
	return n
}

func TestAMergeNeitherLosesNorDoublesWhatEitherSideWrote(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := eitherKind(t)
		mine, theirs := scribble(t, edits(t, base), "MINE"), scribble(t, edits(t, base), "THEIRS")
		merged, clashes := record.Merge(base, mine, theirs, record.MergeRules{})
		yielded, _ := record.Merge(base, mine, theirs, record.MergeRules{Picks: slices.Repeat([]record.Side{record.Theirs}, len(clashes))})
		if count(merged, "MINE") != 1 || count(yielded, "THEIRS") != 1 {
			t.Fatalf("mine is there %d times and theirs %d, with %d clashes", count(merged, "MINE"), count(yielded, "THEIRS"), len(clashes))
		}
	})
}
