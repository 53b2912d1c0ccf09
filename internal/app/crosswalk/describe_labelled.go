package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Labelled is a field as a reader sees it, with a value for each repeat.
type Labelled struct {
	Label  string
	Values []Shown
}

// Shown is a text, the fields of a group, or a text and its attributes.
type Shown struct {
	Text string
	// Target is the id of the record that Text is the title of.
	Target string
	Fields []Labelled
}

// labeller keeps a record's own structure.
type labeller struct {
	source *Source
	// chosen has the keys of the values that are asked for, or is nil for all.
	chosen  map[string]bool
	carried map[string]bool
}

// Labelled gives the fields that may go out, or those of them at some paths, and the values that are left over.
func (s *Source) Labelled(paths []record.Path) ([]Labelled, []Leftover) {
	l, root := labeller{source: s, carried: map[string]bool{}}, s.root()
	if len(paths) > 0 {
		l.choose(root, paths)
	}
	shown := l.shown(root)
	fields := shown.Fields
	if shown.Text != "" {
		fields = []Labelled{{"Value", []Shown{shown}}}
	}
	return fields, s.uncarried(l.carried, "is not shown")
}

// choose counts what is not asked for as carried, since nobody misses it.
func (l *labeller) choose(root *schema.Slot, paths []record.Path) {
	l.chosen = map[string]bool{}
	for _, path := range paths {
		for _, slot := range root.Matching(path) {
			for _, leaf := range leaves(slot) {
				l.chosen[leaf.Key()] = true
			}
		}
	}
	for _, leaf := range leaves(root) {
		l.carried[leaf.Key()] = !l.chosen[leaf.Key()]
	}
}

func (l *labeller) shown(slot *schema.Slot) (shown Shown) {
	if isLeaf(slot) {
		if l.chosen != nil && !l.chosen[slot.Key()] || !l.source.mayGoOut(slot) || slot.Field.Hidden {
			return Shown{}
		}
		shown = Shown{Text: strings.TrimSpace(l.source.textOf(slot)), Target: targetOf(slot)}
		if shown.Text == "" {
			return Shown{}
		}
		l.carried[slot.Key()] = true
	}
	var attributes []Labelled
	for _, child := range slot.Children() {
		values := l.repeats(child, isLeaf(slot))
		field := Labelled{cmp.Or(child.Field.Label, child.Field.Name), values}
		switch {
		case len(values) == 0:
		case child.IsAttribute():
			attributes = append(attributes, field)
		default:
			shown.Fields = append(shown.Fields, field)
		}
	}
	if shown.Text == "" && len(shown.Fields) == 0 {
		return Shown{}
	}
	shown.Fields = slices.Concat(shown.Fields, attributes)
	return shown
}

func (l *labeller) repeats(slot *schema.Slot, onlyAttributes bool) (values []Shown) {
	switch {
	case onlyAttributes && !slot.IsAttribute(), slot.IsAttribute() && slot.Field.Fixed != nil, !isPublic(slot):
	case slot.Field.Kind == schema.List:
		for _, repeat := range slot.Children() {
			values = append(values, l.repeats(repeat, false)...)
		}
	case slot.Node != nil:
		if shown := l.shown(slot); shown.Text != "" || len(shown.Fields) > 0 {
			values = append(values, shown)
		}
	}
	return values
}

// Heading is the title that lists show, made of no value that must not go out.
func (s *Source) Heading() string {
	for _, heading := range s.heading() {
		return heading.Text
	}
	d, _ := s.Describe()
	return d.FullTitle()
}
