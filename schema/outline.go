package schema

import (
	"slices"

	"kartotek/internal/record"
)

// Entry is one field of a type's outline.
type Entry struct {
	// Path has * for a repeat.
	Path  record.Path
	Field *Field
	// Recursive marks a group that contains itself, and so is not opened again.
	Recursive bool
}

// Limits on an outline, which definitions that refer to each other make exponential.
const (
	maxOutlineDepth   = 16
	MaxOutlineEntries = 20_000
)

// Outline lists every field that a record of the type can have.
func (t *Type) Outline() []Entry {
	var o outliner
	o.below(t.Root.fit(nil), nil)
	return o.entries
}

type outliner struct {
	entries []Entry
	open    []*Field // the first member of each group that is being listed
}

func (o *outliner) add(field *Field, path record.Path) {
	if len(o.entries) >= MaxOutlineEntries {
		return
	}
	field = field.fit(nil)
	members := field.members()
	recursive := len(path) > maxOutlineDepth || len(members) > 0 && slices.Contains(o.open, members[0])
	o.entries = append(o.entries, Entry{path, field, recursive})
	if !recursive {
		o.below(field, path)
	}
}

func (o *outliner) below(field *Field, path record.Path) {
	if field.Kind == List {
		o.add(field.item(0), path.Join(record.Every))
		return
	}
	for _, attr := range field.Attrs {
		if attr.Fixed == nil {
			o.add(attr, path.Join("@"+attr.Name))
		}
	}
	members := field.members()
	if len(members) == 0 {
		return
	}
	o.open = append(o.open, members[0])
	for _, member := range members {
		o.add(member, path.Join(member.selector().String()))
	}
	o.open = o.open[:len(o.open)-1]
}
