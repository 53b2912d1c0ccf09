package forms

import "kartotek/internal/style"

// Click takes the mark under the mouse. It goes to a row; on the row that has the focus, and on one that folds or adds, it is Enter.
// It reports false where the screen is to do what its own enter does.
func (f *Form) Click(mark style.Mark) (isDone bool) {
	switch {
	case mark.Kind == style.PickerRow && f.dropdown != nil:
		f.dropdown.picker.Select(mark.Index)
		return false
	case mark.Kind == style.PaneRow && mark.Index < len(f.rows):
		key := f.rows[mark.Index].key
		f.leave()
		f.setFocus(f.rowFor(key))
		return true
	case mark.Kind != style.FormRow || mark.Index >= len(f.rows):
		return true
	}
	wasFocused, key := mark.Index == f.focus && f.dropdown == nil, f.rows[mark.Index].key
	f.leave()
	f.setFocus(f.rowFor(key))
	r := f.rows[f.focus]
	opens := r.slot.Target() != "" || f.mode != Viewing && f.typing == nil && f.hasDropdown()
	return r.kind == valueRow && (!wasFocused || !opens)
}

// TypedIn is the text that the keys go to, or nil.
func (f *Form) TypedIn() *Buffer {
	switch {
	case f.typing != nil:
		return &f.typing.buffer
	case f.dropdown != nil:
		return &f.dropdown.picker.Query
	}
	return nil
}

// markedRow is drawRow with a mark on each line. A table's cells have marks of their own.
func (f *Form) markedRow(at int) []string {
	lines := f.drawRow(at)
	if f.blurred && !f.isShared {
		return lines
	}
	return style.Indent(style.FormRow.At(at), lines)
}
