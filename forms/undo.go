package forms

import "kartotek/internal/record"

// snapshot is a state to come back to. The tree is immutable, so it costs a pointer.
type snapshot struct {
	content  *record.Node
	focusKey string
}

type history struct{ undo, redo []snapshot }

func (h *history) record(before snapshot) { h.undo, h.redo = append(h.undo, before), nil }

func (f *Form) snapshot() snapshot { return snapshot{f.content, f.rows[f.focus].key} }

// CanUndo reports whether there is an edit to take back.
func (f *Form) CanUndo() bool { return len(f.history.undo) > 0 }

// CanRedo reports whether an edit has just been taken back.
func (f *Form) CanRedo() bool { return len(f.history.redo) > 0 }

// Undo takes back the last edit, and goes to where it was made.
func (f *Form) Undo() { f.travel(&f.history.undo, &f.history.redo) }

// Redo makes the last undone edit again.
func (f *Form) Redo() { f.travel(&f.history.redo, &f.history.undo) }

func (f *Form) travel(from, to *[]snapshot) {
	if len(*from) == 0 {
		return
	}
	target := (*from)[len(*from)-1]
	*from, *to = (*from)[:len(*from)-1], append(*to, snapshot{f.content, target.focusKey})
	f.content = target.content
	f.checks.forgetRefusals(target.focusKey)
	for key := range f.folded {
		if len(key) < len(target.focusKey) && target.focusKey[:len(key)] == key {
			f.folded[key] = false
		}
	}
	f.refresh(target.focusKey)
}
