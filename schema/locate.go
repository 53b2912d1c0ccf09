package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// PathError is a path that neither the definition nor the record has.
type PathError struct {
	Path record.Path
	// Hint points to the nearest path that does exist.
	Hint string
}

func (e *PathError) Error() string { return fmt.Sprintf("there is no field %s; %s", e.Path, e.Hint) }

// Locate finds the slots at a path, filled or not. Only * can give other than one.
func (s *Slot) Locate(path record.Path) ([]*Slot, error) {
	located, explain := s.locate(path)
	if explain != nil {
		return nil, explain()
	}
	return located, nil
}

// Find is Locate without the error, whose hint takes a search through the type.
func (s *Slot) Find(path record.Path) (located []*Slot, found bool) {
	located, explain := s.locate(path)
	return located, explain == nil
}

func (s *Slot) locate(path record.Path) (located []*Slot, explain func() error) {
	if len(path) == 0 {
		return []*Slot{s}, nil
	}
	next, used, found := s.step(path)
	if !found {
		return nil, func() error { return &PathError{Path: s.Path().Join(path...), Hint: s.hint(path)} }
	}
	for _, child := range next {
		if child.contradicts(path[0]) {
			return nil, func() error {
				return &PathError{Path: s.Path().Join(path...), Hint: fmt.Sprintf("the record has %s, which does not repeat", child.Path())}
			}
		}
		below, explain := child.locate(path[used:])
		if explain != nil {
			return nil, explain
		}
		located = append(located, below...)
	}
	return located, nil
}

// Nearest is the slot at a path, or else the deepest one on the way there.
func (s *Slot) Nearest(path record.Path) *Slot {
	slot, _ := s.descend(path)
	return slot
}

func (s *Slot) descend(path record.Path) (slot *Slot, rest record.Path) {
	for len(path) > 0 {
		next, used, _ := s.step(path)
		if len(next) != 1 {
			break
		}
		s, path = next[0], path[used:]
	}
	return s, path
}

// step follows the start of a path one level down.
func (s *Slot) step(path record.Path) (next []*Slot, used int, found bool) {
	s = s.Toward(path[0])
	switch {
	case s.Field.Kind == List:
		next, found = s.pick(path[0])
		return next, 1, found
	case path[0] == record.Every && s.isLone():
		return []*Slot{s}, 1, true
	case s.Field.Element && !strings.HasPrefix(path[0], "@"):
		return s.stepToElement(path)
	}
	if child := s.child(path[0]); child != nil {
		return []*Slot{child}, 1, true
	}
	if field := s.otherField(path[0]); field != nil && !field.Undefined && s.Field.Kind == Group {
		return []*Slot{s.member(field, len(s.Field.members()), nil)}, 1, true
	}
	return nil, 1, false
}

func (s *Slot) pick(segment string) ([]*Slot, bool) {
	if segment == record.Every {
		return s.Children(), true
	}
	if position, isIndex := record.ParseIndex(segment); isIndex && position <= s.Len() {
		return []*Slot{s.sameRepeat(position)}, true
	}
	return nil, false
}

// stepToElement reads a selector and the index that may follow it, as record.Node.Find does.
func (s *Slot) stepToElement(path record.Path) (next []*Slot, used int, found bool) {
	selector := record.ParseSelector(path[0])
	present, definition := s.selectElements(selector)
	index, hasIndex := 0, false
	if len(path) > 1 {
		if path[1] == record.Every {
			return slices.Clone(present), 2, definition != nil || len(present) > 0
		}
		index, hasIndex = record.ParseIndex(path[1])
	}
	used = 1
	if hasIndex {
		used = 2
	}
	isRun := definition != nil && definition.role == asRun
	switch {
	case isRun && len(path) == 1:
		return []*Slot{definition}, used, true
	case !hasIndex && len(present) > 1:
		return nil, used, false
	case index < len(present):
		return []*Slot{present[index]}, used, true
	case isRun && index == len(present):
		return []*Slot{definition.Repeat(definition.Len())}, used, true
	case definition != nil && index == 0:
		return []*Slot{definition}, used, true
	}
	return nil, used, false
}

func (f *Field) admits(selector record.Selector) bool {
	for _, wanted := range selector.Attrs {
		if !slices.ContainsFunc(f.Attrs, func(attr *Field) bool { return attr.Name == wanted.Name && attr.allows(wanted.Value) }) {
			return false
		}
	}
	return !f.Undefined
}

func (s *Slot) hint(path record.Path) string {
	here := s.Path()
	if slices.ContainsFunc(s.Forms(), func(form *Field) bool { return form.declared(path[0]) != nil }) {
		return fmt.Sprintf("%s holds a value of another kind; unset that first, in an edit of its own, or set it whole, as JSON", here)
	}
	if s.Field.Kind == List {
		if _, isIndex := record.ParseIndex(path[0]); isIndex {
			return fmt.Sprintf("%s has %s, numbered from 0", here, text.Count(s.Len(), "repeat"))
		}
		return fmt.Sprintf("did you mean %s? Use * for every repeat", here.Join("0").Join(path...))
	}
	var names []string
	for _, child := range s.Children() {
		names = append(names, child.Path()[len(here)])
	}
	for _, step := range stepsOf(s.Forms()) {
		if name := step.Path[0]; name != record.Every && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	nearest := text.Nearest(path[0], names)
	var deeper []string
	if !text.IsNear(path[0], nearest) {
		deeper = s.pathsEndingIn(path[len(path)-1])
	}
	switch {
	case len(deeper) > 0:
		return fmt.Sprintf("did you mean %s?", strings.Join(deeper[:min(len(deeper), 3)], " or "))
	case len(names) == 0:
		return fmt.Sprintf("%s has no fields inside it", cmp.Or(here.String(), "the record"))
	case !text.IsNear(path[0], nearest):
		return fmt.Sprintf("%s has %s", cmp.Or(here.String(), "the record"), text.List(names, 12))
	case nearest == path[0]:
		return fmt.Sprintf("say which repeat, as in %s", here.Join(nearest, "0"))
	}
	return fmt.Sprintf("did you mean %s?", here.Join(nearest).Join(path[1:]...))
}

// pathsEndingIn finds the fields of a name below the slot, the shallowest first.
func (s *Slot) pathsEndingIn(name string) (paths []string) {
	var o outliner
	o.below(append([]*Field{s.Field}, s.Forms()...), s.Path())
	slices.SortStableFunc(o.entries, func(a, b Entry) int { return len(a.Path) - len(b.Path) })
	for _, entry := range o.entries {
		if entry.Path[len(entry.Path)-1] != record.Every && strings.EqualFold(entry.Field.Name, name) {
			paths = append(paths, entry.Path.FirstRepeats().String())
		}
	}
	return paths
}
