package forms

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Limits on how far Destinations looks into what the record does not have yet.
const (
	maxAbsentDepth  = 4
	maxDestinations = 20_000
)

// Destinations lists the fields that GoTo can reach: also those that are
// folded, held back or inside a repeat that is not there yet. The nearest come first.
func (f *Form) Destinations() []Item[*schema.Slot] {
	type visit struct {
		slot   *schema.Slot
		absent int
	}
	var filled, needed, empty []Item[*schema.Slot]
	queue := []visit{{slot: f.recordType.Bind(f.content)}}
	for ; len(queue) > 0 && len(filled)+len(empty) < maxDestinations; queue = queue[1:] {
		parent := queue[0]
		children := parent.slot.Children()
		if parent.slot.Field.Kind == schema.List && len(children) == 0 && f.mode != Viewing {
			children = []*schema.Slot{parent.slot.Repeat(0)}
		}
		for _, slot := range children {
			if !f.shows(slot) {
				continue
			}
			item := Item[*schema.Slot]{Label: slot.Label(), Path: slot.Path().String(), Value: slot}
			next := visit{slot, parent.absent}
			switch {
			case !slot.IsEmpty():
				item.Detail = slot.Display(f.Titles)
				filled = append(filled, item)
			case isOwed(slot) && slot.Field.IsLeaf() && !slot.IsRepeat():
				needed = append(needed, item)
				next.absent++
			case !slot.IsRepeat() || slot.Node != nil && slot.Field.IsLeaf():
				empty = append(empty, item)
				next.absent++
			}
			showsAttributes := len(slot.Field.Attrs) > 0 && (slot.Node != nil || slot.Field.Required)
			if (!slot.Field.IsLeaf() || showsAttributes) && !slot.Field.IsSet && next.absent < maxAbsentDepth {
				queue = append(queue, next)
			}
		}
	}
	return slices.Concat(filled, needed, empty)
}

// isOwed reports whether a slot must be filled in as the record stands.
func isOwed(slot *schema.Slot) bool {
	return slot.Parent == nil || !slot.IsEmpty() || slot.IsNeeded() && isOwed(slot.Parent)
}

// GoTo focuses one of the Destinations, adding the repeats that lead to it.
func (f *Form) GoTo(slot *schema.Slot) {
	f.leave()
	f.arrive(slot)
	if r := f.rows[f.focus]; r.kind == headingRow {
		if next := f.nextStop(f.focus, 1); next >= 0 && strings.HasPrefix(f.rows[next].key, r.key) {
			f.setFocus(next)
		}
	}
}

func (f *Form) arrive(slot *schema.Slot) {
	for at := slot; at != nil; at = at.Parent {
		if at.IsRepeat() && at.Node == nil && f.mode != Viewing {
			f.apply(at.Parent.AddRepeat(at.Position, f.mode == Creating), slot.Key())
			break
		}
	}
	f.reveal(slot)
}

// GoToPath focuses the field at a path, or the nearest one above it.
func (f *Form) GoToPath(path record.Path) {
	if slot := f.recordType.Bind(f.content).Nearest(path); slot.Parent != nil && (f.mode == Viewing || slot.Locked() == "") {
		f.leave()
		f.arrive(slot)
	}
}

// SetRoute has enter step through some fields only, and goes to the first of them.
func (f *Form) SetRoute(route []record.Path) {
	f.route = route
	if len(route) > 0 {
		f.GoToPath(route[0])
		f.startAfresh()
	}
}

// startAfresh forgets the way to the first field, which was not the user's doing.
func (f *Form) startAfresh() {
	f.history, f.checks.byRow = history{}, nil
	clear(f.passed)
}

// StartOnNeeded opens a partly filled form on its first required field that is empty, or else at a path.
func (f *Form) StartOnNeeded(otherwise record.Path) {
	f.GoToPath(otherwise)
	if at := slices.IndexFunc(f.rows, func(r row) bool {
		return (r.kind == valueRow || r.kind == addRow) && f.isStop(r) && r.slot.IsNeeded() && r.slot.IsEmpty()
	}); at >= 0 {
		f.setFocus(at)
	}
	f.startAfresh()
}

// openFirstRepeat spares a form that starts with a required list of elements the step
// of adding to it. The focus passes the attributes, since what is typed first is a name.
func (f *Form) openFirstRepeat() {
	list := f.rows[f.focus]
	if list.kind != addRow || !list.slot.Field.Element || !list.slot.IsNeeded() {
		return
	}
	f.addRepeat(list.slot, 0)
	if at := slices.IndexFunc(f.rows, func(r row) bool {
		return strings.HasPrefix(r.key, list.key) && r.kind == valueRow && f.isStop(r) && !r.slot.IsAttribute()
	}); at >= 0 {
		f.setFocus(at)
	}
	f.startAfresh()
}

// followRoute goes on to the next field of the route, if the focus is on one that is not the last.
func (f *Form) followRoute() bool {
	root := f.recordType.Bind(f.content)
	for i := range max(len(f.route)-1, 0) {
		if root.Nearest(f.route[i]).Key() == f.rows[f.focus].key {
			f.GoToPath(f.route[i+1])
			return true
		}
	}
	return false
}
