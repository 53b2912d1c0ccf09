package record

import (
	"bytes"
	"slices"
	"testing"

	"kartotek/internal/packing"
)

func packedExamples() []*Node {
	read := MustParse("\ufeff { \"a\\u0062\" : [1.0 , 2e3,null],\r\n\t\"c\": {\"d\":\"\\u00e5\"}, \"c\": true }\n")
	leaf := NewString("x\x00\xff").Named("namePart").WithAttr("type", "family").WithRepeatID("7")
	return []*Node{
		nil, read, read.Member("ab"), read.WithMember("e", NewUnfinished("12,").Provisional()),
		NewGroup(leaf, leaf, NewGroup().Named("empty")).Named("person").WithAttr("lang", ""),
	}
}

func TestPackingKeepsAllThatASnapshotDoes(t *testing.T) {
	for _, tree := range packedExamples() {
		packed := string(Pack(nil, tree))
		r := packing.Reader{Rest: packed}
		if got := Unpack(&r); r.Failed || r.Rest != "" || !Equal(got, tree) || !bytes.Equal(Snapshot(got), Snapshot(tree)) {
			t.Errorf("%q came back as %q", packed, Pack(nil, got))
		}
		for length := range len(packed) {
			cut := packing.Reader{Rest: packed[:length]}
			if Unpack(&cut); !cut.Failed {
				t.Errorf("the first %d bytes of %q were taken for a tree", length, packed)
			}
		}
	}
}

func TestThePackedFormatStaysTheSame(t *testing.T) {
	const want = "\x07\x04\x01g\x00\x01\x04\x03\x01n\x01v\x010\x01\x01a\x01b"
	if got := string(Pack(nil, NewGroup(NewString("v").Named("n").WithAttr("a", "b").WithRepeatID("0")).Named("g"))); got != want {
		t.Errorf("packed as %q, want %q", got, want)
	}
}

func FuzzUnpack(f *testing.F) {
	for _, tree := range packedExamples() {
		f.Add(string(Pack(nil, tree)))
	}
	f.Fuzz(func(t *testing.T, packed string) {
		r := packing.Reader{Rest: packed}
		if tree := Unpack(&r); !r.Failed {
			again := packing.Reader{Rest: string(Pack(nil, tree))}
			if other := Unpack(&again); !again.Failed && !bytes.Equal(Pack(nil, other), Pack(nil, tree)) {
				t.Errorf("%q changes when it is packed again", packed)
			}
		}
	})
}

func TestASnapshotIsThePackedTreeWithItsLineage(t *testing.T) {
	plain := NewGroup(NewString("a"), NewString("b"))
	if got := Snapshot(plain); !bytes.Equal(got, Pack([]byte{0}, plain)) {
		t.Errorf("the snapshot is %q", got)
	}
	for _, edited := range []*Node{plain.WithChild(0, NewString("c")), plain.Swap(0, 1).Insert(1, NewString("c"))} {
		back, err := FromSnapshot(Snapshot(edited))
		if err != nil || !areRelated(back, plain) || !slices.Equal(back.childIDs(), edited.childIDs()) {
			t.Errorf("the lineage came back as %+v: %v", back.lineage, err)
		}
		// A released kartotek reads offline copies, and knows no lineage.
		if !bytes.Equal(Pack(nil, edited), Pack(nil, Untraced(edited))) {
			t.Error("Pack wrote the lineage")
		}
		for snapshot := Snapshot(edited); len(snapshot) > 1; {
			snapshot = snapshot[:len(snapshot)-1]
			if _, err := FromSnapshot(snapshot); err == nil {
				t.Errorf("%q was taken for a whole snapshot", snapshot)
			}
		}
	}
}
