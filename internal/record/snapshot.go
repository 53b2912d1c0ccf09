package record

import (
	"errors"

	"kartotek/internal/packing"
)

// snapshotMark tells a packed snapshot from an old one in gob, which starts with a length that is never 0.
const snapshotMark = 0

var errDamaged = errors.New("the stored content is damaged")

// Snapshot writes a tree with all that JSON cannot hold: an editor's marks, which repeat
// was which, unfinished text and Cora's groups. A nil tree gives no bytes.
func Snapshot(n *Node) []byte {
	if n == nil {
		return nil
	}
	return pack([]byte{snapshotMark}, n, allFlags)
}

// FromSnapshot reads what Snapshot wrote, in this release or an earlier one.
func FromSnapshot(encoded []byte) (*Node, error) {
	if len(encoded) == 0 {
		return nil, nil //nolint:nilnil // the absent tree
	}
	if encoded[0] != snapshotMark {
		return fromGob(encoded)
	}
	r := packing.Reader{Rest: string(encoded[1:])}
	n := Unpack(&r)
	if n == nil || r.Failed || r.Rest != "" {
		return nil, errDamaged
	}
	return n, nil
}
