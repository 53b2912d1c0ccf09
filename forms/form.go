// Package forms lays a type's fields over a record as a form. The record is the
// state and the form is a view: only an edit writes to it. Nothing here does I/O.
package forms

import (
	"kartotek/internal/record"
	"kartotek/schema"
)

// Mode is what a form is for.
type Mode uint8

// The modes.
const (
	// Editing is the form of a record that exists.
	Editing Mode = iota
	// Creating holds back "is required" until the user has passed a field.
	Creating
	// Viewing shows only what is filled in, all of it, and takes no edits.
	Viewing
	// Previewing is Viewing without a focus.
	Previewing
	// Sketching is Creating without checks, for a record that is not meant to be complete.
	Sketching
)

// Form is a record being viewed or edited.
type Form struct {
	// Titles names the targets of links.
	Titles schema.Titles
	// Linked hears of each record that is picked for a link. It may be nil.
	Linked func(id string)
	// ChecksAside promises that DueCheck is called after each key. A large record is then checked only where it is typed in.
	ChecksAside bool

	recordType *schema.Type
	mode       Mode
	blurred    bool
	isShared   bool
	content    *record.Node
	// original is the content as it is stored; nil for a new record.
	original *record.Node

	rows []row
	// outline has the rows that are not indented.
	outline []int
	// root is of the content that the rows were last brought up to date with.
	root *schema.Slot
	// isConditional is set if a value may decide whether another field is shown.
	isLarge, isConditional bool
	focus                  int
	// showsAll is set once no field is to be held back.
	showsAll, holdsBack bool
	// These are by slot key.
	folded   map[string]bool
	revealed map[string]bool
	asJSON   map[string]bool
	passed   map[string]bool
	tables   map[string]bool
	brief    map[string]bool
	// usual picks the empty fields that a new record opens on. It may be nil.
	usual func(*schema.Slot) bool
	// sections gives the key of the section that a member stands in.
	sections map[string]string
	// readable is the value that a slot had before its text stopped being one.
	readable map[string]*record.Node

	typing   *typing
	dropdown *dropdown
	// route is the fields that enter steps through, passing over those in between.
	route    []record.Path
	history  history
	checks   checks
	viewport viewport

	emptyTexts emptyTexts
}

// New opens a form on the first field that can be edited.
func New(recordType *schema.Type, content *record.Node, mode Mode) *Form {
	f := &Form{
		recordType: recordType, mode: mode, content: content, viewport: viewport{width: 80, height: 20},
		folded: map[string]bool{}, revealed: map[string]bool{}, asJSON: map[string]bool{}, passed: map[string]bool{},
		tables: map[string]bool{}, brief: map[string]bool{}, readable: map[string]*record.Node{},
	}
	f.original = content
	if mode == Creating || mode == Sketching {
		f.recordType, f.original, f.mode, f.checks.off = recordType.Creating(), nil, Creating, mode == Sketching
	}
	if mode == Previewing {
		f.mode, f.blurred, f.checks.off = Viewing, true, true
	}
	f.layOut()
	if f.mode != Viewing {
		f.focus = max(f.nextStop(-1, 1), 0)
	}
	f.startTyping()
	if mode == Creating {
		f.openFirstRepeat()
	}
	return f
}

// Content is the record as edited, blank repeats and all.
func (f *Form) Content() *record.Node { return f.content }

// Type is the definition that the form is drawn from.
func (f *Form) Type() *schema.Type { return f.recordType }

// Focused is the slot of the row that has the focus.
func (f *Form) Focused() *schema.Slot { return f.rows[f.focus].slot }

// IsTyping reports whether the focused field takes text.
func (f *Form) IsTyping() bool { return f.typing != nil }

// EnterTypes reports whether Enter would type a line break, whatever is typed before it.
func (f *Form) EnterTypes() bool {
	return f.typing != nil && f.typing.buffer.Multiline && !f.hasDropdown()
}

// Replace makes an edit from outside the form, as one step to undo, and goes to a path.
func (f *Form) Replace(content *record.Node, at record.Path) {
	f.apply(content, f.Focused().Key())
	f.GoToPath(at)
}

// apply makes an edit that is not typing, as one step to undo, and focuses a slot.
func (f *Form) apply(content *record.Node, focusKey string) {
	f.take(content)
	f.refresh(focusKey)
}

// take is apply for a caller that lays the rows out itself.
func (f *Form) take(content *record.Node) {
	if content != f.content {
		f.history.record(f.snapshot())
		f.checks.forgetRefusals(f.Focused().Key())
	}
	f.content = content
}

// refresh lays the rows out again and focuses the one for a slot, or the nearest.
func (f *Form) refresh(focusKey string) {
	f.layOut()
	f.setFocus(f.rowFor(focusKey))
}

func (f *Form) setFocus(row int) {
	f.focus, f.dropdown = min(max(row, 0), len(f.rows)-1), nil
	f.viewport.within = 0
	f.bound(f.focus)
	f.startTyping()
}

// settle brings the rows up to date with what has been typed. They stay as they
// are during typing, so that a value never turns into other rows under the cursor.
func (f *Form) settle() {
	switch {
	case f.root.Node == f.content:
	case f.keepsItsRows():
		f.root = f.recordType.Bind(f.content)
		f.setFocus(f.focus)
	default:
		f.refresh(f.rows[f.focus].key)
	}
}
