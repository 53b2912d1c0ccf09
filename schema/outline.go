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
	if members := field.members(); field.Kind != List && len(members) > 0 {
		o.open = append(o.open, members[0])
		defer func() { o.open = o.open[:len(o.open)-1] }()
	}
	for _, entry := range field.steps() {
		o.add(entry.Field, path.Join(entry.Path...))
	}
}

// steps lists the fields directly below, each with a path of one segment.
func (f *Field) steps() (steps []Entry) {
	if f.Kind == List {
		return []Entry{{Path: record.Path{record.Every}, Field: f.item(0)}}
	}
	for _, attr := range f.Attrs {
		if attr.Fixed == nil {
			steps = append(steps, Entry{Path: record.Path{"@" + attr.Name}, Field: attr})
		}
	}
	for _, member := range f.members() {
		steps = append(steps, Entry{Path: record.Path{member.selector().String()}, Field: member})
	}
	return steps
}

// Below is the part of the outline that is directly below a path, however deep or large the rest is.
// The entries' paths have one segment. A list's index may be left out of the path.
func (t *Type) Below(path record.Path) []Entry { return t.Root.fit(nil).below(path) }

func (f *Field) below(path record.Path) (entries []Entry) {
	for _, step := range f.steps() {
		step.Field = step.Field.fit(nil)
		switch {
		case len(path) == 0:
			entries = append(entries, step)
		case f.Kind == List && !isRepeatSegment(path[0]) && step.Field.Kind != List:
			entries = append(entries, step.Field.below(path)...)
		case f.Kind == List, path[0] == step.Path[0], path[0] == step.Field.Name:
			entries = append(entries, step.Field.below(path[1:])...)
		}
	}
	return entries
}
