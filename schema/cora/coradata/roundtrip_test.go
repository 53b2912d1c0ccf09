package coradata

import (
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
)

// trimmed is what XML leaves of a tree.
func trimmed(node *record.Node) *record.Node {
	if node.Kind() == record.String {
		return record.NewString(strings.Trim(node.Text(), " \t\r\n")).InPlaceOf(node)
	}
	return node.MapChildren(func(_ int, child *record.Node) *record.Node { return trimmed(child) })
}

func checkJSONRoundTrip(t rapid.TB, root *record.Node) {
	t.Helper()
	if again, err := Decode(ToJSON(root).Indented()); err != nil || !record.Equal(again, root) {
		t.Fatalf("through JSON, %s\nbecame %s, %v", asJSON(root), asJSON(again), err)
	}
}

func checkXMLRoundTrip(t rapid.TB, root *record.Node) {
	t.Helper()
	written, err := ToXML(root)
	if err != nil {
		t.Fatalf("%s: %v", asJSON(root), err)
	}
	if again, err := Decode(written); err != nil || asJSON(again) != asJSON(trimmed(root).WithRepeatID("")) {
		t.Fatalf("through XML, %s\nbecame %s, %v", asJSON(root), asJSON(again), err)
	}
}

var (
	names = rapid.SampledFrom([]string{"a", "b", "record", "value", "år", "x:y", "_sv", "a-1.b"})
	texts = rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]string{
		"a", " ", "\t", "\r", "\n", "\r\n", "&", "&amp;", "<", "]]>", `"`, "'", `\`, "o\u0308", "\u0085", "\u0098",
		"\u00a0", "\u2028", "\ufeff", "\ufffd", "😀",
	}), 0, 5), func(parts []string) string { return strings.Join(parts, "") })
)

func drawNode(t *rapid.T, depth int) *record.Node {
	var node *record.Node
	if depth > 0 && (depth == 3 || rapid.Bool().Draw(t, "group")) {
		children := make([]*record.Node, rapid.IntRange(1, 3).Draw(t, "children"))
		for i := range children {
			children[i] = drawNode(t, depth-1)
		}
		node = record.NewGroup(children...)
	} else {
		node = record.NewString(texts.Filter(func(value string) bool { return !IsBlank(value) }).Draw(t, "value"))
	}
	for range rapid.IntRange(0, 2).Draw(t, "attributes") {
		node = node.WithAttr(names.Draw(t, "attribute"), texts.Draw(t, "attribute value"))
	}
	return node.Named(names.Draw(t, "name")).WithRepeatID(texts.Draw(t, "repeat id"))
}

func TestAwkwardRecordsSurviveBothFormats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		root := drawNode(t, 3)
		checkJSONRoundTrip(t, root)
		checkXMLRoundTrip(t, root)
	})
}

func addSeeds(f *testing.F) {
	f.Add(`<record><data><r n="&#9;"><a repeatId="0"><![CDATA[b]]></a></r></data></record>`)
	f.Add(holding(`{"name":"l","attributes":{"n":"1"},"repeatId":"0","children":[` + linkChildren + `]}`))
	for _, table := range []map[string]string{misshapen, malformed} {
		for source := range table {
			f.Add(source)
		}
	}
}

func FuzzDecode(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, source string) {
		root, err := Decode(source)
		if err != nil {
			var syntax *record.SyntaxError
			var shape *ShapeError
			if !errors.As(err, &syntax) && !errors.As(err, &shape) {
				t.Fatalf("an error of no known kind: %v", err)
			}
			return
		}
		// JSON spends two levels on each group, and XML reserves the names of its envelope.
		if strings.Count(source, "<") < record.MaxDepth/2 {
			checkJSONRoundTrip(t, root)
		}
		written, err := ToXML(root)
		if err == nil && !strings.Contains(written, "<data") && !strings.Contains(written, "<actionLinks") {
			checkXMLRoundTrip(t, root)
		}
	})
}

func FuzzFromReply(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, source string) {
		node, err := record.Parse(source)
		if err != nil {
			return
		}
		root, err := FromReply(node)
		if strict, refusal := FromJSON(node); refusal == nil && !record.Equal(strict, root) {
			t.Fatalf("the readers differ: %s and %s, %v", asJSON(strict), asJSON(root), err)
		}
		if err != nil {
			return
		}
		if again, err := FromReply(ToJSON(root)); err != nil || !record.Equal(again, root) {
			t.Fatalf("%s became %s, %v", asJSON(root), asJSON(again), err)
		}
	})
}
