package schema_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
	"kartotek/schema"
)

func TestABatchGivesWhatItsEditsGiveOneByOne(t *testing.T) {
	starts := []string{`{}`, "{\n \"tags\": [ \"a\" ,\"b\" ],\n \"odd\": 1.10,\n \"title\": \"T\"\n}", `{"creators":[{"name":"a"},{"role":"r"},{}],"size":{"pages":1},"part":{"year":1}}`}
	paths := strings.Fields(`title year price odd size/pages part/title part/size/pages part/tags/0 tags/0 tags/1 tags/2 tags/3
		creators/0/name creators/0/role creators/1/name creators/1/role creators/2/name creators/3/name size part`)
	rapid.Check(t, func(t *rapid.T) {
		alone := record.MustParse(rapid.SampledFrom(starts).Draw(t, "start"))
		batch := book.Batch(alone)
		for i, path := range rapid.SliceOfN(rapid.SampledFrom(paths), 1, 8).Draw(t, "paths") {
			edit := func(s *schema.Slot) (*record.Node, error) { return s.Assign(fmt.Sprint(i)) }
			find := func(root *schema.Slot) (*schema.Slot, error) {
				slots, err := root.Locate(record.ParsePath(path))
				if err != nil {
					return nil, err
				}
				return slots[0], nil
			}
			slot, err := find(book.Bind(alone))
			if err == nil && !slot.IsRepeat() && slot.Node != nil && rapid.Bool().Draw(t, "discards") {
				edit = func(s *schema.Slot) (*record.Node, error) { return s.Discard(), nil }
			}
			if err == nil {
				var edited *record.Node
				if edited, err = edit(slot); err == nil {
					alone = edited
				}
			}
			if got := batch.Edit(find, edit); (got == nil) != (err == nil) {
				t.Fatalf("at %s the batch says %v, and the edit alone %v", path, got, err)
			}
		}
		if got, want := record.Prune(batch.Root().Node), record.Prune(alone); !record.Equal(got, want) {
			t.Fatalf("got %s, want %s", got.JSON(), want.JSON())
		}
	})
}

func TestABatchPlacesNewMembersAndRepeatsAndKeepsTheLayout(t *testing.T) {
	batch := book.Batch(record.MustParse("{\n \"title\": \"T\",\n \"tags\": [ \"a\" , \"b\" ]\n}"))
	tags := batch.Root().Member("tags")
	for _, name := range []string{"price", "year"} {
		if err := batch.Edit(func(root *schema.Slot) (*schema.Slot, error) { return root.Member(name), nil },
			func(s *schema.Slot) (*record.Node, error) { return s.Assign("1") }); err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(batch.Append(tags, name), batch.Append(tags, name+"s")); err != nil {
			t.Fatal(err)
		}
	}
	const want = "{\n \"title\": \"T\",\n \"year\": 1,\n \"price\": 1,\n \"tags\": [ \"a\" , \"b\" , \"price\" , \"prices\" , \"year\" , \"years\" ]\n}"
	if got := batch.Root().Node.JSON(); got != want {
		t.Errorf("got %s", got)
	}
}
