package record_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
)

func TestMain(m *testing.M) { generate.Main(m) }

func TestAnyDocumentComesBackByteForByte(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source := generate.JSON().Draw(t, "source")
		root := record.MustParse(source)
		if root.JSON() != source {
			t.Fatalf("got %q", root.JSON())
		}
		for _, written := range []string{root.Compact(), root.Indented()} {
			if changes := record.Diff(root, record.MustParse(written)); len(changes) > 0 {
				t.Fatalf("%q differs at %s", written, changes[0].Path())
			}
		}
	})
}

// edit makes one random change somewhere below node.
func edit(t *rapid.T, node *record.Node) *record.Node {
	value := record.MustParse(generate.JSON().Draw(t, "value"))
	if !node.IsContainer() {
		return value
	}
	// Cora's groups hold no JSON.
	isCora := node.Kind() == record.Group
	if isCora && value.IsContainer() {
		value = group(t, 0)
	}
	name := rapid.StringN(1, 3, -1).Draw(t, "name")
	if node.Len() == 0 {
		return node.Insert(0, value.Named(name))
	}
	at := rapid.IntRange(0, node.Len()-1).Draw(t, "at")
	switch rapid.IntRange(0, 4).Draw(t, "operation") {
	case 0:
		return node.Without(at)
	case 1:
		return node.Insert(at, value.Named(name))
	case 2:
		return node.Swap(0, at)
	}
	if isCora && !node.Children()[at].IsContainer() {
		return node.WithChild(at, value)
	}
	return node.WithChild(at, edit(t, node.Children()[at]))
}

func TestEditsWriteWhatTheTreeHoldsAndDiffFindsThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source := generate.JSON().Draw(t, "source")
		old := record.MustParse(source)
		edited := old
		for range rapid.IntRange(1, 4).Draw(t, "edits") {
			edited = edit(t, edited)
		}
		reread, err := record.Parse(edited.JSON())
		if err != nil || !record.Equal(reread, edited) {
			t.Fatalf("wrote %q: %v", edited.JSON(), err)
		}
		if old.JSON() != source {
			t.Fatal("the original changed")
		}
		changes := record.Diff(old, edited)
		if (len(changes) == 0) != record.Equal(old, edited) {
			t.Fatalf("%d changes between %s and %s", len(changes), old.Compact(), edited.Compact())
		}
		for _, c := range changes {
			if c.Old != nil && old.At(c.OldPath) != c.Old || c.New != nil && edited.At(c.NewPath) != c.New {
				t.Fatalf("the change at %s is not where it says", c.Path())
			}
		}
	})
}

// typeOver replaces some nodes where they stand: by a blank, by a neighbour or by another value.
func typeOver(t *rapid.T, node *record.Node) *record.Node {
	return node.MapChildren(func(i int, child *record.Node) *record.Node {
		switch rapid.IntRange(0, 5).Draw(t, "typed") {
		case 0:
			return record.NewString("").Provisional().Named(child.Name())
		case 1:
			return node.Children()[(i+1)%node.Len()].Named(child.Name())
		case 2:
			return record.NewString("typed").Named(child.Name())
		case 3:
			return typeOver(t, child)
		}
		return child
	})
}

func TestVersionsDifferJustWhenTheirPrunedTreesDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old := typeOver(t, record.MustParse(generate.JSON().Draw(t, "source")))
		edited := typeOver(t, old)
		if want := !record.Equal(record.Prune(old), record.Prune(edited)); record.DifferOncePruned(old, edited) != want {
			t.Fatalf("%s and %s differ: %t", old.Compact(), edited.Compact(), want)
		}
	})
	blank, a, b := record.NewString("").Provisional(), record.NewString("a"), record.NewString("b")
	for name, versions := range map[string][2]*record.Node{
		"a blank that moves":        {record.NewArray(blank, a, b), record.NewArray(a, b, blank)},
		"a member that is shadowed": {record.NewObject(a.Named("x"), b.Named("x")), record.NewObject(b.Named("x"), b.Named("x"))},
	} {
		if record.DifferOncePruned(versions[0], versions[1]) {
			t.Errorf("%s counts as a difference", name)
		}
	}
}

func TestAnyPathSurvivesBeingWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		path := record.Path(rapid.SliceOfN(rapid.StringOf(rapid.RuneFrom([]rune("a/~01*@[ö"))), 0, 4).Draw(t, "path"))
		for _, written := range []string{path.String(), path.Pointer()} {
			if got := record.ParsePath(written); !slices.Equal(got, path) {
				t.Fatalf("%q read as %q", written, got)
			}
		}
	})
}

func TestRebaseGivesTheEditedValuesAndKeepsAnUneditedText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old := record.MustParse(generate.JSON().Draw(t, "source"))
		edited := record.MustParse(edit(t, old).Indented())
		if rebased := record.MustParse(record.Rebase(old, edited).JSON()); !record.Equal(rebased, edited) {
			t.Fatalf("got %s", rebased.JSON())
		}
		if got := record.Rebase(old, record.MustParse(old.Indented())).JSON(); got != old.JSON() {
			t.Fatalf("unedited, it became %q", got)
		}
	})
}
