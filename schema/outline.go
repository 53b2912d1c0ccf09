package schema

import (
	"slices"

	"kartotek/internal/record"
)

// Entry is one field of a type's outline.
type Entry struct {
	// Path has * for a repeat.
	Path record.Path
	// Field is the first of the Forms, with the choices of them all. It is required only if they all are.
	Field *Field
	// Recursive marks a group that contains itself, and so is not opened again.
	Recursive bool
	// Forms are the fields that the path has in the variants of itself and of the groups above it.
	Forms []*Field
	// Branches names the variants of its group that have the field, if not all do.
	Branches []string
}

// Limits on an outline, which definitions that refer to each other make exponential.
const (
	maxOutlineDepth   = 16
	MaxOutlineEntries = 20_000
)

// Outline lists every field that a record of the type can have, in any variant.
func (t *Type) Outline() []Entry {
	var o outliner
	o.below(t.Root.forms(), nil)
	return o.entries
}

type outliner struct {
	entries []Entry
	open    []*Field // the first member of each group that is being listed
}

func (o *outliner) add(entry Entry) {
	if len(o.entries) >= MaxOutlineEntries {
		return
	}
	fresh := slices.DeleteFunc(slices.Clone(entry.Forms), func(form *Field) bool {
		return form.IsLeaf() && len(form.Attrs) == 0 || len(form.members()) > 0 && slices.Contains(o.open, form.members()[0])
	})
	entry.Recursive = len(entry.Path) > maxOutlineDepth || len(fresh) == 0 && !entry.Field.IsLeaf()
	o.entries = append(o.entries, entry)
	if !entry.Recursive {
		o.below(fresh, entry.Path)
	}
}

func (o *outliner) below(forms []*Field, path record.Path) {
	outer := len(o.open)
	for _, form := range forms {
		if members := form.members(); form.Kind != List && len(members) > 0 {
			o.open = append(o.open, members[0])
		}
	}
	for _, entry := range stepsOf(forms) {
		entry.Path = path.Join(entry.Path...)
		o.add(entry)
	}
	o.open = o.open[:outer]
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

// stepsOf lists the fields directly below any of some forms, each path once.
func stepsOf(forms []*Field) []Entry {
	var steps []Entry
	positions, holders, groups := map[string]int{}, map[int]int{}, 0
	for _, form := range forms {
		if form.Kind == Group {
			groups++
		}
		for _, step := range form.steps() {
			at, isListed := positions[step.Path[0]]
			// Two elements may have one selector, and differ in what their attributes allow.
			if !isListed || form.Element {
				at, steps = len(steps), append(steps, Entry{Path: step.Path})
				positions[step.Path[0]] = at
			}
			holders[at]++
			steps[at].include(step.Field, form.Branch)
		}
	}
	for at := range steps {
		isInAll := holders[at] >= groups || steps[at].Path[0] == record.Every
		if isInAll {
			steps[at].Branches = nil
		}
		steps[at].Field = merged(steps[at].Forms, isInAll)
	}
	return steps
}

func (e *Entry) include(field *Field, branch string) {
	for _, form := range field.forms() {
		if len(e.Forms) < maxForms && !slices.Contains(e.Forms, form) {
			e.Forms = append(e.Forms, form)
		}
	}
	if branch != "" && !slices.Contains(e.Branches, branch) {
		e.Branches = append(e.Branches, branch)
	}
}

func merged(forms []*Field, isInAll bool) *Field {
	if len(forms) == 1 && isInAll {
		return forms[0]
	}
	field := *forms[0]
	field.Required, field.Choices = field.Required && isInAll, slices.Clone(field.Choices)
	for _, form := range forms[1:] {
		field.Required = field.Required && form.Required
		if !record.Equal(form.only(), forms[0].only()) {
			field.Fixed, field.ReadOnly = nil, false
		}
		for _, option := range form.Choices {
			if _, isListed := field.option(option.Value); !isListed {
				field.Choices = append(field.Choices, option)
			}
		}
	}
	return &field
}

// Below is the part of the outline that is directly below a path, however deep or large the rest is.
// The entries' paths have one segment. A list's index may be left out of the path.
func (t *Type) Below(path record.Path) []Entry { return below(t.Root.forms(), path) }

func below(forms []*Field, path record.Path) (entries []Entry) {
	for _, step := range stepsOf(forms) {
		isRepeat := step.Path[0] == record.Every
		switch {
		case len(path) == 0:
			entries = append(entries, step)
		case isRepeat && !isRepeatSegment(path[0]) && step.Field.Kind != List:
			entries = append(entries, below(step.Forms, path)...)
		case isRepeat, path[0] == step.Path[0], path[0] == step.Field.Name:
			entries = append(entries, below(step.Forms, path[1:])...)
		}
	}
	return entries
}
