package forms

import (
	"strings"

	"kartotek/schema"
)

// isStop reports whether tab stops at a row: wherever there is something to fill in.
func (f *Form) isStop(r row) bool {
	switch {
	case f.mode == Viewing:
		return r.slot.Target() != ""
	case r.isHeading():
		return r.folded
	}
	return r.slot.Locked() == ""
}

// nextStop gives -1 when there is none in that direction.
func (f *Form) nextStop(from, step int) int {
	for i := from + step; i >= 0 && i < len(f.rows); i += step {
		if f.isStop(f.rows[i]) {
			return i
		}
	}
	return -1
}

func (f *Form) leave() {
	f.passed[f.rows[f.focus].key] = true
	f.checks.byRow = nil
	f.settle()
}

// Tab goes to the next or previous field, and round at the ends. In a list of
// choices it first takes the selected one.
func (f *Form) Tab(step int) {
	isNaming := f.dropdown != nil && f.dropdown.takesName && f.dropdown.picker.Len() > 0
	if !f.acceptSelection() || isNaming {
		return
	}
	f.leave()
	next := f.nextStop(f.focus, step)
	if next < 0 && step > 0 {
		next = f.nextStop(-1, step)
	} else if next < 0 {
		next = f.nextStop(len(f.rows), step)
	}
	if next >= 0 {
		f.setFocus(next)
	}
}

// IsOnLastField reports whether Tab would go round to the top.
func (f *Form) IsOnLastField() bool { return f.nextStop(f.focus, 1) < 0 }

// advance goes to the next field, but never round to the top, where more typing would land unseen.
func (f *Form) advance() {
	f.leave()
	if f.followRoute() {
		return
	}
	if next := f.nextStop(f.focus, 1); next >= 0 {
		f.setFocus(next)
	} else {
		f.setFocus(f.focus)
	}
}

// Move goes one line up or down: in a list of choices, in a long text, or between rows.
func (f *Form) Move(step int) {
	switch {
	case f.dropdown != nil && (f.dropdown.picker.Len() > 0 || f.typing == nil):
		f.dropdown.picker.Move(step)
	case f.typing != nil && f.typing.buffer.Multiline && f.typing.buffer.moveLine(step, f.viewport.valueWidth()):
	case f.mode == Viewing && f.scrollWithin(step):
	case f.mode == Viewing && (f.focus+step < 0 || f.focus+step >= len(f.rows)):
	default:
		f.moveRows(step)
	}
}

// Page goes most of a screen up or down.
func (f *Form) Page(step int) {
	distance := max(f.viewport.height-2, 1)
	switch {
	case f.dropdown != nil:
		f.dropdown.picker.Move(step * (dropdownHeight - 1))
	case f.mode == Viewing:
		for range distance {
			f.Move(step)
		}
	default:
		f.moveRows(step * distance)
	}
}

// Jump goes to the first row, or with a positive step to the last.
func (f *Form) Jump(step int) { f.moveRows(step * len(f.rows)) }

// moveRows keeps to its column in a table.
func (f *Form) moveRows(distance int) {
	f.leave()
	at, column := f.focus, f.rows[f.focus].column
	for ; distance > 0; distance-- {
		if next := at - f.rows[at].column + f.cellsOnLine(at); next < len(f.rows) {
			at = next
		}
	}
	for ; distance < 0; distance++ {
		if previous := at - f.rows[at].column - 1; previous >= 0 {
			at = previous
		}
	}
	f.setFocus(at - f.rows[at].column + min(column, f.cellsOnLine(at)-1))
}

func (f *Form) cellsOnLine(at int) int {
	if f.rows[at].isCell() {
		return len(f.rows[at].columns)
	}
	return 1
}

// foldable is the key of the group, list or section that folding applies to, if there is one.
func (f *Form) foldable() (key string, found bool) {
	r := f.rows[f.focus]
	if r.isHeading() {
		return r.key, true
	}
	slot := r.slot
	switch {
	case r.isCell():
		slot = slot.Parent
	case r.kind == moreRow || r.kind == entryRow || strings.HasSuffix(r.key, addKey):
		return slot.Key(), slot.Parent != nil || slot.Field.Kind == schema.List
	default:
		slot = r.top()
	}
	for slot.Parent != nil && slot.Parent.Field.IsLeaf() {
		slot = slot.Parent
	}
	if section := f.sections[slot.Key()]; section != "" {
		return section, true
	}
	slot = slot.Parent
	if slot == nil {
		return "", false
	}
	return slot.Key(), slot.Parent != nil || slot.Field.Kind == schema.List
}

// CanFold reports whether the focus is on or inside something that folds.
func (f *Form) CanFold() bool {
	_, found := f.foldable()
	return found || f.CanUnfoldChain()
}

// ToggleFold folds or unfolds what the focus is on or inside.
func (f *Form) ToggleFold() {
	if f.CanUnfoldChain() {
		f.unfoldChain()
	} else if key, found := f.foldable(); found {
		f.folded[key] = !f.folded[key]
		f.refresh(key)
	}
}

// HoldsBack reports whether the record or an open group has fields that are not shown yet.
func (f *Form) HoldsBack() bool { return f.holdsBack }

// ShowAll shows those fields too, also in the groups that are opened later.
func (f *Form) ShowAll() {
	if f.rows[f.focus].kind == moreRow {
		f.showMore()
	}
	f.showsAll = true
	f.refresh(f.rows[f.focus].key)
}

// reveal unfolds all that hides a slot, and focuses it.
func (f *Form) reveal(slot *schema.Slot) {
	for at := slot; at != nil; at = at.Parent {
		f.revealed[at.Key()] = true
		f.folded[at.Key()] = false
		if section := at.Field.Section; section != nil && at.Parent != nil {
			f.folded[at.Parent.Key()+sectionKey+section.Title] = false
		}
	}
	f.refresh(slot.Key())
}
