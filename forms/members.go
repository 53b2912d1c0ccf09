package forms

import (
	"slices"
	"strings"

	"kartotek/schema"
)

// members is what a group shows under its heading.
type members struct {
	// choice is the row for picking the group's variant, or nil.
	choice *schema.Slot
	shown  []*schema.Slot
	// held labels those that are kept back.
	held         []string
	takesEntries bool
	// note has the attributes that a reader gets after the one value that they qualify.
	note string
	// hasOneField is set when the group's definition has no more.
	hasOneField bool
}

func (f *Form) membersOf(parent *schema.Slot) members {
	all := parent.Children()
	inside, isLong := members{hasOneField: len(all) == 1}, len(all) > longGroup
	if parent.Field.Kind == schema.Group && f.mode != Viewing && parent.Locked() == "" {
		inside.choice, inside.takesEntries = parent.VariantChoice(), parent.Field.IsMap
	}
	all = slices.DeleteFunc(all, func(member *schema.Slot) bool { return !f.shows(member) })
	if f.mode == Viewing && parent.Parent != nil {
		all, inside.note = f.withoutQualifiers(parent, all)
	}
	isBrief := f.isBrief(parent, all)
	if f.mode == Viewing || f.showsAll || f.revealed[parent.Key()+moreKey] {
		inside.shown = all
		return inside
	}
	inside.shown, inside.held = f.wantedOf(all, isLong || isBrief)
	// A row that says "1 more field" saves nothing.
	if isBrief && len(inside.held) == 1 && len(inside.shown) != 1 {
		inside.shown, inside.held = f.wantedOf(all, isLong)
	}
	return inside
}

// withoutQualifiers takes out the attributes of an element that is one value, and words them. One that has been gone to stays.
func (f *Form) withoutQualifiers(parent *schema.Slot, all []*schema.Slot) (rest []*schema.Slot, note string) {
	var values []string
	for _, member := range all {
		if !member.IsAttribute() || f.revealed[member.Key()] {
			break
		}
		values = append(values, member.Display(nil))
	}
	rest = all[len(values):]
	isOneValue := len(rest) == 1 && rest[0].Field.IsLeaf() && len(rest[0].Field.Attrs) == 0 && !rest[0].IsAttribute()
	if !isOneValue && (!parent.Field.IsLeaf() || len(rest) > 0) {
		return all, ""
	}
	return rest, strings.Join(values, ", ")
}

func (f *Form) wantedOf(all []*schema.Slot, holdsEmpty bool) (shown []*schema.Slot, held []string) {
	for _, member := range all {
		if !holdsEmpty && !member.Field.Rare || f.isWanted(member) {
			shown = append(shown, member)
		} else {
			held = append(held, member.Field.Label)
		}
	}
	return shown, held
}

func (f *Form) shows(slot *schema.Slot) bool {
	if slot.Field.Hidden {
		return false
	}
	f.isConditional = f.isConditional || slot.Field.AppliesTo != nil
	applies := slot.Field.AppliesTo == nil || slot.Field.AppliesTo(slot.Parent.Node)
	return !slot.IsEmpty() || f.mode != Viewing && slot.Locked() == "" && applies
}

// isWanted reports whether a field of a long or brief group is shown. Once shown, it stays.
func (f *Form) isWanted(slot *schema.Slot) bool {
	key := slot.Key()
	if slot.Field.Required || slot.Field.Preview.IsTitle || slot.Node != nil || !slot.IsEmpty() {
		f.revealed[key] = true
	}
	return f.revealed[key] || f.isUsual(slot)
}

// isBrief reports whether a group of elements keeps its empty fields back, as a long one does: when it
// is filled in already, or in a new record has usual fields. That is decided once, so that typing moves no rows.
func (f *Form) isBrief(slot *schema.Slot, inside []*schema.Slot) bool {
	if !slot.Field.Element || slot.Field.IsLeaf() || slot.Parent == nil || f.mode == Viewing {
		return false
	}
	isBrief, decided := f.brief[slot.Key()]
	switch {
	case decided:
		return isBrief
	case f.mode == Editing:
		isBrief = !slot.IsEmpty()
	case !slot.IsNeeded() || len(inside) > smallGroup:
		isBrief = !isInRepeat(slot) && slices.ContainsFunc(inside, f.isUsual)
	}
	f.brief[slot.Key()] = isBrief
	return isBrief
}

func isInRepeat(slot *schema.Slot) bool {
	return slot != nil && (slot.IsRepeat() || isInRepeat(slot.Parent))
}

func (f *Form) isUsual(slot *schema.Slot) bool { return f.usual != nil && f.usual(slot) }

// OpenOn has a new record show the empty fields that isUsual picks, beside the required ones.
// Rows come and go, so it is for a form that the user has not started on.
func (f *Form) OpenOn(isUsual func(*schema.Slot) bool) {
	f.usual = isUsual
	clear(f.folded)
	clear(f.brief)
	if r := f.rows[f.focus]; r.kind == valueRow {
		f.reveal(r.slot)
	} else {
		f.refresh(r.key)
	}
}

// isEmpty reports whether there would be nothing under the heading.
func (m members) isEmpty() bool {
	return m.choice == nil && len(m.shown) == 0 && len(m.held) == 0 && !m.takesEntries
}

// leadWith moves the element that is named like its heading to the front, where it can stand for both.
func (m members) leadWith(heading string) {
	at := slices.IndexFunc(m.shown, func(member *schema.Slot) bool {
		field := member.Field
		return field.Element && field.IsLeaf() && field.Section == nil && areAlike(field.Label, heading)
	})
	if at > 0 {
		namesake := m.shown[at]
		copy(m.shown[1:], m.shown[:at])
		m.shown[0] = namesake
	}
}
