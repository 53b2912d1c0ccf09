package record_test

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
)

func TestASnapshotGivesBackTheTreeWithItsBytesAndMarks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tree := edits(t, eitherKind(t))
		if tree.IsContainer() {
			tree = tree.Insert(0, record.NewObject(record.NewUnfinished("12,").Named("n").Prefilled()).Provisional().WithHint("h").Named("new"))
		}
		back, err := record.FromSnapshot(record.Snapshot(tree))
		describe := func(n *record.Node) string {
			first := n.Children()[:min(n.Len(), 1)]
			return fmt.Sprint(n.JSON(), record.Prune(n).Len(), slices.ContainsFunc(first, func(c *record.Node) bool { return c.Hint() == "h" }))
		}
		if err != nil || !record.Equal(back, tree) || describe(back) != describe(tree) {
			t.Fatalf("got %s, want %s: %v", describe(back), describe(tree), err)
		}
	})
}

func FuzzFromSnapshot(f *testing.F) {
	f.Add(record.Snapshot(record.MustParse(`{"a": [1, "x"]}`).WithMember("b", record.NewNull())))
	f.Fuzz(func(t *testing.T, encoded []byte) {
		if tree, err := record.FromSnapshot(encoded); err == nil {
			if again, err := record.FromSnapshot(record.Snapshot(tree)); err != nil || tree != nil && !record.Equal(tree, again) {
				t.Errorf("what was read cannot be kept again: %v", err)
			}
		}
	})
}

func storedTree() *record.Node {
	cora := record.NewGroup(element("title", "T", "0").WithAttr("lang", "swe"), record.NewGroup(record.NewBool(true).Prefilled()).Provisional().WithHint("h"))
	return record.MustParse(" {\"a\" : [1.0, null],\n\t\"b\": 1}\n").WithMember("b", record.NewUnfinished("1,")).WithMember("c", cora)
}

// The file is as the store's format 1 holds it. Never write it again: users have such snapshots.
func TestASnapshotOfFormat1StillOpens(t *testing.T) {
	encoded, err := os.ReadFile("testdata/format-1.snapshot")
	if err != nil {
		t.Fatal(err)
	}
	got, err := record.FromSnapshot(encoded)
	if want := storedTree(); err != nil || !record.Equal(got, want) || got.JSON() != want.JSON() || record.Prune(got).Member("c").Len() != 1 {
		t.Errorf("got %s: %v", got.JSON(), err)
	}
}
