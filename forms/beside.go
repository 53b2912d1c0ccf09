package forms

// These are for a form that shares the screen, and the keys, with a list below it.

// SetBlurred hides the focus while the keys go elsewhere. The rows can still be clicked.
func (f *Form) SetBlurred(isBlurred bool) { f.blurred, f.isShared = isBlurred, true }

// IsAtEnd reports whether Move can go no further down.
func (f *Form) IsAtEnd() bool {
	return f.focus == len(f.rows)-1 && f.viewport.within >= len(f.drawRow(f.focus))-f.viewport.height
}
