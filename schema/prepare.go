package schema

import "kartotek/internal/record"

// maxRequiredDepth ends the filling in of a definition that requires itself.
const maxRequiredDepth = 12

// New is the content that the form of a new record starts with: its defaults,
// and the groups and lists that it must have.
func (t *Type) New() *record.Node {
	if t.Conventions != nil {
		return t.Creating().Conventions.New()
	}
	root := t.Root.fit(nil)
	if root.Kind == Any {
		return record.NewObject()
	}
	if start := root.initial(0); start != nil {
		return start
	}
	return root.blank()
}

// Blank is a JSON record with nothing in it, not even defaults.
func (t *Type) Blank() *record.Node {
	if root := t.Root.fit(nil); !root.IsLeaf() {
		return root.blank()
	}
	return record.NewObject().Provisional()
}

func (f *Field) initial(depth int) *record.Node {
	switch {
	case f.IsGenerated():
		return nil
	case f.Default != nil:
		return f.Default
	case f.Kind == Group && !f.Required && depth == 1 && f.prefilled().Len() > 0:
		return f.prefilled()
	case f.IsLeaf() || depth > 0 && !f.Required || depth > maxRequiredDepth:
		return nil
	case f.Kind == List:
		return record.NewArray()
	}
	var members []*record.Node
	for _, member := range f.members() {
		if value := member.fit(nil).initial(depth + 1); value != nil {
			members = append(members, value.Named(member.Name))
		}
	}
	return record.NewObject(members...)
}

// WithDefaults gives content that was built from its values what New has, in the variants that those values chose.
func (t *Type) WithDefaults(content *record.Node) *record.Node {
	root := t.Bind(content)
	if content.IsBlank() && root.Field.Default != nil {
		return root.Field.Default
	}
	return root.rewrite(func(s *Slot, node *record.Node) *record.Node {
		depth, isStarted := s.depthInNew()
		if !isStarted || s.Field.Kind != Group || node.Kind() != record.Object {
			return node
		}
		group := &Slot{Field: s.Field, Node: node}
		splice, room := record.Splice{}, newcomers{holder: group}
		for at, member := range s.Children() {
			// A default would pick a variant that nobody has asked for.
			if member.Node != nil || member.TellsKind() || member.Variants() != nil && member.Field.Default == nil {
				continue
			}
			if value := member.Field.initial(depth + 1); value != nil {
				place := group.looked().children[at]
				splice.Insert(room.place(place, place.placed(value)))
			}
		}
		return node.Spliced(splice)
	})
}

// depthInNew reports whether New gives a group its defaults.
func (s *Slot) depthInNew() (depth int, isStarted bool) {
	if s.Parent == nil {
		return 0, true
	}
	depth, isStarted = s.Parent.depthInNew()
	return depth + 1, isStarted && s.role == asMember && (depth == 0 || s.Field.Required)
}

// prefilled is a blank group with its defaults, which are saved only if something else in it is filled in.
func (f *Field) prefilled() *record.Node {
	group := f.blank()
	for _, member := range f.members() {
		if member.Default != nil && !member.IsGenerated() {
			group = group.WithMember(member.Name, member.Default.Prefilled())
		}
	}
	return group
}

// Prepare turns edited content into what is saved. It drops what was left blank,
// and gives new groups the values that nobody has to type. It adds nothing to a
// group that came from the repository, so an unedited record comes out as it went in.
// original is the stored content, or nil for a new record.
func (t *Type) Prepare(content, original *record.Node) *record.Node {
	if pastLimit(content) != nil {
		return content // Check refuses it
	}
	if t.Conventions != nil {
		return t.Conventions.Prepare(record.Prune(content), original)
	}
	content = record.Prune(content)
	if !t.MayHold(content, func(f *Field, _ *record.Node) bool { return f.implied() != nil }) {
		return content
	}
	return t.Bind(content).rewrite(func(s *Slot, node *record.Node) *record.Node {
		if s.Field.Kind != Group || !node.IsContainer() || original != nil && !node.IsProvisional() {
			return node
		}
		var splice record.Splice
		group := &Slot{Field: s.Field, Node: node}
		room := newcomers{holder: group}
		for rank, field := range s.Field.members() {
			if implied := field.implied(); implied != nil {
				if member := group.looked().children[len(group.attributes())+rank]; member.Node == nil && member.role != asRun {
					splice.Insert(room.place(member, member.placed(implied)))
				}
			}
		}
		return node.Spliced(splice)
	})
}

func (f *Field) implied() *record.Node {
	switch {
	case f.IsGenerated():
		return f.Generated.Placeholder
	case f.Required && f.Fixed != nil:
		return f.Fixed
	case f.Required && f.Kind == Choice && len(f.Choices) == 1:
		return f.Choices[0].Value
	}
	return nil
}

// Duplicate is a record's content without what belongs to that one record: its
// generated values, such as its id, its secrets and its attached files.
func (t *Type) Duplicate(content *record.Node) *record.Node {
	if t.Conventions != nil {
		return t.Creating().withoutFiles(t.Creating().Conventions.Convert(content))
	}
	return t.without(content, func(s *Slot) bool { return s.Field.IsGenerated() || s.Field.Secret })
}

// MapValues replaces each value that is not a group or list by what change returns.
func (t *Type) MapValues(content *record.Node, change func(*Slot) *record.Node) *record.Node {
	return t.Bind(content).rewrite(func(s *Slot, node *record.Node) *record.Node {
		if !s.Field.IsLeaf() {
			return node
		}
		if changed := change(s); changed != s.Node {
			return changed.InPlaceOf(node)
		}
		return node
	})
}

func (t *Type) without(content *record.Node, drop func(*Slot) bool) *record.Node {
	return t.Bind(content).rewrite(func(s *Slot, node *record.Node) *record.Node {
		if s.Parent != nil && drop(s) {
			return nil
		}
		return node
	})
}
