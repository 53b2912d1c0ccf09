package schema

import (
	"slices"

	"kartotek/internal/record"
)

// lookup keeps the slots that paths have led to, so that following many paths from one root does not
// list a group's members anew for each.
type lookup struct {
	children []*Slot
	// byKey and byName are made only where a pass over the children would be slower.
	byKey  map[string]*Slot
	byName map[string][]*Slot

	selections map[string]selection
	lastRepeat *Slot
}

// selection is the elements that a selector names, and the member that a new one would belong to.
type selection struct {
	present    []*Slot
	definition *Slot
}

func (s *Slot) looked() *lookup {
	const wide = 32
	if s.lookup != nil {
		return s.lookup
	}
	l := &lookup{}
	s.lookup = l
	if s.Field.Kind != List {
		l.children = s.Children()
	}
	if len(l.children) >= wide {
		l.byKey, l.byName = make(map[string]*Slot, len(l.children)), map[string][]*Slot{}
		for _, child := range slices.Backward(l.children) {
			l.byKey[child.key] = child
		}
		for i := 0; s.Field.Element && i < len(l.children); i++ {
			l.byName[l.children[i].Field.Name] = append(l.byName[l.children[i].Field.Name], l.children[i])
		}
	}
	return l
}

// child gives the attribute or member with a key, or nil.
func (s *Slot) child(key string) *Slot {
	l := s.looked()
	if l.byKey != nil {
		return l.byKey[key]
	}
	if at := slices.IndexFunc(l.children, func(child *Slot) bool { return child.key == key }); at >= 0 {
		return l.children[at]
	}
	return nil
}

// Member gives a JSON group's member that is declared or present, or nil.
func (s *Slot) Member(name string) *Slot { return s.Toward(name).child(name) }

// sameRepeat is Repeat that gives the same slot as last time, with all that has been looked up in it.
func (s *Slot) sameRepeat(position int) *Slot {
	l := s.looked()
	if l.lastRepeat == nil || l.lastRepeat.Position != position {
		l.lastRepeat = s.Repeat(position)
	}
	return l.lastRepeat
}

// withPreset leaves s alone, since other paths lead to it too.
func (s *Slot) withPreset(attrs []record.Attr) *Slot {
	if slices.Equal(s.preset, attrs) {
		return s
	}
	copied := *s
	copied.preset, copied.lookup = attrs, nil
	return &copied
}

// selectElements finds the nodes that a selector names, in order, and the member that a new one would belong to.
// The caller must not change the slice.
func (s *Slot) selectElements(selector record.Selector) (present []*Slot, definition *Slot) {
	l, key := s.looked(), selector.String()
	found, isKnown := l.selections[key]
	if !isKnown {
		candidates := l.children
		if len(l.byName) > 0 {
			candidates = l.byName[selector.Name]
		}
		found = selectAmong(candidates, selector, selector.Select(s.Node))
		if l.selections == nil {
			l.selections = map[string]selection{}
		}
		l.selections[key] = found
	}
	return found.present, found.definition
}

func selectAmong(members []*Slot, selector record.Selector, chosen []int) selection {
	var present []*Slot
	var definition *Slot
	for _, member := range members {
		if member.role == asAttribute || member.Field.Name != selector.Name {
			continue
		}
		present = member.appendChosen(present, chosen)
		if member.Field.admits(selector) && (definition == nil || len(member.Field.Attrs) < len(definition.Field.Attrs)) {
			definition = member
		}
	}
	if definition != nil {
		definition = definition.withPreset(selector.Attrs)
		// A definition with just these attributes hides namesakes that have more.
		if len(definition.Field.Attrs) == len(selector.Attrs) {
			present = slices.DeleteFunc(present, func(p *Slot) bool { return len(p.Node.Attrs()) > len(selector.Attrs) })
		}
	}
	slices.SortFunc(present, func(a, b *Slot) int { return a.at - b.at })
	return selection{present, definition}
}

// appendChosen adds the member, or those of its repeats, that stand at some sorted positions.
func (s *Slot) appendChosen(present []*Slot, chosen []int) []*Slot {
	if _, isChosen := slices.BinarySearch(chosen, s.at); isChosen && s.Node != nil {
		return append(present, s)
	}
	for position, at := range s.run {
		if _, isChosen := slices.BinarySearch(chosen, at); isChosen {
			present = append(present, s.Repeat(position))
		}
	}
	return present
}
