package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/record"
)

// Change is a difference between two versions of a record, tied to its field.
type Change struct {
	record.Change
	// Before and After are nil where the value is absent.
	Before, After *Slot
}

// Changes lists the fields that differ between two versions. With no old
// version, it lists all that the new one has.
func (t *Type) Changes(old, new *record.Node) []Change { return t.ChangesInto(t, old, new) }

// ChangesInto is Changes for a new version that has another type.
func (t *Type) ChangesInto(newType *Type, old, new *record.Node) []Change {
	if old == nil {
		old = new.MapChildren(func(int, *record.Node) *record.Node { return nil })
		if !new.IsContainer() {
			old = nil
		}
	}
	before, after := t.Bind(old), newType.Bind(new)
	var changes []Change
	for _, difference := range record.Diff(old, new) {
		change := Change{Change: difference}
		if difference.Old != nil {
			change.Before = before.exactly(difference.OldPath, difference.Old)
		}
		if difference.New != nil {
			change.After = after.exactly(difference.NewPath, difference.New)
		}
		// A link that is stored in parts changes as one.
		if slot := change.Slot(); slot.Field.Kind == Link && change.Op == record.Changed {
			change.OldPath, change.NewPath = change.Before.Path(), slot.Path()
			if len(changes) > 0 && changes[len(changes)-1].Op == record.Changed && slices.Equal(changes[len(changes)-1].NewPath, change.NewPath) {
				continue
			}
		}
		changes = append(changes, change.fieldByField()...)
	}
	return changes
}

// fieldByField splits the adding or removing of a group, whose summary would not say which value is which.
func (c Change) fieldByField() []Change {
	var parts []Change
	if c.Op == record.Added || c.Op == record.Removed {
		for slot := range c.Slot().Walk() {
			switch {
			case slot.Node == nil || !slot.Field.IsLeaf() && slot.Node.Len() > 0:
			case c.Op == record.Added:
				parts = append(parts, Change{Change: record.Change{Op: c.Op, NewPath: slot.Path(), New: slot.Node}, After: slot})
			default:
				parts = append(parts, Change{Change: record.Change{Op: c.Op, OldPath: slot.Path(), Old: slot.Node}, Before: slot})
			}
		}
	}
	if len(parts) == 0 || len(parts) == 1 && parts[0].Slot() == c.Slot() {
		return []Change{c}
	}
	return parts
}

// exactly is the slot at a path. Inside a value that is edited whole, it makes one up.
func (s *Slot) exactly(path record.Path, node *record.Node) *Slot {
	slot, rest := s.descend(path)
	if len(rest) == 0 || slot.Field.Kind == Link {
		return slot
	}
	field := &Field{Name: rest.String(), Label: rest.String(), Masked: slot.Field.Masked, Generated: slot.Field.Generated}
	return &Slot{Field: field.AsRaw(), Node: node, Parent: slot, role: asAttribute}
}

// Slot is the field that changed.
func (c Change) Slot() *Slot {
	if c.After != nil {
		return c.After
	}
	return c.Before
}

// Label names the field that changed.
func (c Change) Label() string {
	if label := c.Slot().Label(); label != "" {
		return label
	}
	return "The record"
}

// Values gives the old and the new value for people; "" is no value. They are
// spelt as JSON where they would otherwise look alike, or look like nothing.
func (c Change) Values(titles Titles) (old, new string) {
	if c.Op == record.Moved {
		return fmt.Sprintf("at place %d", c.Before.Position+1),
			fmt.Sprintf("at place %d: %s", c.After.Position+1, c.After.Display(titles))
	}
	show := func(slot *Slot, literally bool) string {
		if slot == nil {
			return ""
		}
		shown := slot.Display(titles)
		if target := slot.Target(); target != "" && !strings.Contains(shown, target) {
			return NameLink(shown, target)
		}
		if (literally || shown == "") && slot.Node != nil && shown != Mask {
			return slot.Node.Compact()
		}
		return shown
	}
	alike := show(c.Before, false) == show(c.After, false)
	return show(c.Before, alike), show(c.After, alike)
}

// NameLink gives a record's title with its id, since namesakes have the same title.
func NameLink(title, id string) string {
	if title == "" || strings.Contains(title, id) {
		return cmp.Or(title, id)
	}
	return title + " (" + id + ")"
}

// Links lists the records that Values would ask the titles of.
func (c Change) Links() []string {
	var ids []string
	if slot := c.Slot(); slot.Field.Kind == Link || !slot.Field.IsLeaf() {
		c.Values(func(id string) string {
			ids = append(ids, id)
			return ""
		})
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (c Change) String() string { return c.Describe(nil) }

// Describe words the change on one line. It may hold control characters.
func (c Change) Describe(titles Titles) string {
	old, new := c.Values(titles)
	return DescribeChange(c.Path().String(), old, new)
}

// DescribeChange words a change from what Values gave, as a stored one has it.
func DescribeChange(path, old, new string) string {
	switch {
	case old == "":
		return fmt.Sprintf("%s: added %s", path, new)
	case new == "":
		return fmt.Sprintf("%s: removed %s", path, old)
	}
	return fmt.Sprintf("%s: %s → %s", path, old, new)
}
