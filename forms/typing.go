package forms

import (
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/record"
	"kartotek/schema"
)

// typing is the text of the focused field. Each key sets the slot as it was when
// the focus arrived, so that typing a change and taking it back leaves the very same record.
type typing struct {
	slot    *schema.Slot
	initial string
	buffer  Buffer
	// inStep is set while keys add to the same step of undo.
	inStep bool
}

func takesText(field *schema.Field) bool {
	return field.Kind == schema.Text || field.Kind == schema.Number || field.Kind == schema.Raw || field.Kind == schema.Any
}

func (f *Form) startTyping() {
	f.typing = nil
	r := f.rows[f.focus]
	if f.mode == Viewing || r.kind != valueRow || !takesText(r.slot.Field) || r.slot.Locked() != "" {
		return
	}
	initial := r.slot.EditText()
	buffer := NewBuffer(initial)
	buffer.Multiline = r.slot.Field.Multiline || strings.Contains(initial, "\n")
	buffer.Masked = r.slot.Field.Masked
	f.typing = &typing{slot: r.slot, initial: initial, buffer: buffer}
}

func (f *Form) typedContent() *record.Node {
	t := f.typing
	typed := t.buffer.Text()
	switch typed {
	case t.initial:
		return t.slot.Root().Node
	case "":
		return t.slot.Clear()
	}
	value, _ := f.read(t.slot, typed)
	return t.slot.Set(value)
}

// read makes a slot's value of text, and keeps the stored bytes of whatever the text does not change.
func (f *Form) read(slot *schema.Slot, typed string) (value *record.Node, isReadable bool) {
	before := slot.Node
	if before.Kind() == record.Unfinished {
		before = f.readable[slot.Key()]
	}
	value, err := slot.Parse(typed)
	switch {
	case err != nil:
		f.readable[slot.Key()] = before
		return record.NewUnfinished(typed), false
	case !value.IsContainer():
		return value, true
	case before.IsBlank():
		return record.Rebase(nil, value), true
	}
	return record.Rebase(record.Prune(before), value), true
}

// Key takes a key that no action claimed. If that has no effect here, it says why.
func (f *Form) Key(key tea.KeyMsg) (notice string) {
	r, typed := f.rows[f.focus], Typed(key)
	command := editingKey(key)
	deletes := command != nil && command.deletes
	switch {
	case f.typing != nil:
		f.typeKey(key)
	case f.dropdown != nil:
		f.keyInDropdown(key)
	case r.isHeading() && (key.Type == tea.KeyLeft && !r.folded || key.Type == tea.KeyRight && r.folded || typed == " "):
		f.ToggleFold()
	case f.mode == Viewing || typed == "" && !deletes:
	case r.slot.Locked() != "":
		return r.slot.Field.Label + " " + r.slot.Locked()
	case r.kind != valueRow && deletes:
	case r.kind == entryRow:
		f.askName("")
		f.keyInDropdown(key)
	case r.kind != valueRow:
		return f.typeInside(key)
	case deletes && r.slot.Field.IsSet && r.slot.Len() > 0:
		f.apply(r.slot.Repeat(r.slot.Len()-1).Discard(), r.key)
	case deletes:
		f.apply(r.slot.Clear(), r.key)
	case r.slot.Field.Kind == schema.Boolean:
		return f.typeBoolean(typed)
	default:
		f.openDropdown()
		if typed != " " {
			f.keyInDropdown(key)
		}
	}
	return ""
}

func (f *Form) typeKey(key tea.KeyMsg) {
	before := f.snapshot()
	t := f.typing
	text := t.buffer.Text()
	if !t.buffer.Key(key) {
		return
	}
	if t.buffer.Text() == text {
		t.inStep = false
		return
	}
	// A word is a step of undo, and so is a paste or the deletion of more than a character.
	isLarge := key.Paste || len(text)-len(t.buffer.Text()) > 1 && key.Type != tea.KeyBackspace
	if !t.inStep || isLarge || Typed(key) == " " {
		f.history.record(before)
	}
	t.inStep = !isLarge
	f.content = f.typedContent()
	f.checks.forgetRefusals(t.slot.Key())
	f.suggest()
}

// typeInside lets typing on "add" or on a heading go to a new repeat or the first field, so that no key is lost.
func (f *Form) typeInside(key tea.KeyMsg) string {
	r := f.rows[f.focus]
	switch {
	case r.kind == moreRow:
		return fmt.Sprintf("Press enter to show the other %d fields", len(r.held))
	case r.kind == sectionRow:
		f.GoTo(r.members[0])
	case r.slot.Field.Kind == schema.List:
		if reason := f.AddBlocked(); reason != "" {
			return reason
		}
		f.addRepeat(r.slot, r.slot.Len())
	default:
		f.GoTo(r.slot)
	}
	if now := f.rows[f.focus]; now.kind != valueRow && now.kind != entryRow && (now.kind != addRow || now.key == r.key) {
		return "Choose a field to type in"
	}
	return f.Key(key)
}

func (f *Form) typeBoolean(typed string) string {
	r := f.rows[f.focus]
	value, err := r.slot.Field.Parse(typed)
	if typed == " " {
		value, err = record.NewBool(!r.slot.Node.IsTrue()), nil
	}
	if err != nil {
		return "Press y, n or space; backspace leaves it unanswered"
	}
	f.store(value)
	return ""
}

// store sets the focused field to a chosen value.
func (f *Form) store(value *record.Node) {
	r := f.rows[f.focus]
	if r.slot.Field.IsSet {
		f.apply(r.slot.Toggle(value), r.key)
		return
	}
	if r.slot.Holds(value) {
		f.apply(r.slot.Root().Node, r.key)
		return
	}
	f.apply(r.slot.Set(value), r.key)
}

// Enter does the natural thing for the focused row. It never saves, and never
// changes a value that has not been selected.
func (f *Form) Enter() {
	r := f.rows[f.focus]
	switch {
	case f.dropdown != nil:
		f.enterInDropdown()
	case r.isHeading():
		f.ToggleFold()
	case f.mode == Viewing:
	case r.kind == moreRow:
		f.showMore()
	case r.kind == entryRow:
		f.askName("")
	case r.kind == addRow:
		f.addRepeat(r.slot, r.slot.Len())
	case f.typing != nil && f.typing.buffer.Multiline:
		f.typeKey(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{'\n'}})
	case r.slot.Locked() == "" && f.hasDropdown():
		f.openDropdown()
	default:
		f.advance()
	}
}

func (f *Form) showMore() {
	shown := map[string]bool{}
	for _, r := range f.rows {
		shown[r.key] = true
	}
	more := f.rows[f.focus]
	f.revealHeld(more)
	f.refresh(more.slot.Key())
	for i, r := range f.rows {
		if !shown[r.key] {
			f.setFocus(i)
			return
		}
	}
}

// EnterHint is what Enter would do, in a word or two; "" where it only moves on.
func (f *Form) EnterHint() string {
	switch r := f.rows[f.focus]; {
	case f.dropdown != nil && r.slot.Field.IsSet:
		return "tick"
	case f.dropdown != nil:
		return "choose"
	case r.isHeading() && r.folded:
		return "unfold"
	case r.isHeading():
		return "fold"
	case f.mode == Viewing:
	case r.kind == moreRow:
		return "show"
	case r.kind == addRow || r.kind == entryRow:
		return "add"
	case r.slot.Locked() == "" && f.hasDropdown():
		return "list"
	}
	return ""
}

// JSONBlocked says why the focused field cannot be edited as JSON, or gives "".
func (f *Form) JSONBlocked() string {
	slot := f.Focused()
	if reason := slot.Locked(); reason != "" {
		return slot.Field.Label + " " + reason
	}
	if slot.Field.Element || slot.IsAttribute() || slot.IsVariantChoice() {
		return "This kind of record is not JSON"
	}
	for below := range slot.Walk() {
		if below.Field.Masked && (below == slot || below.Node.Text() != "") {
			return "That would show a password"
		}
	}
	return ""
}

// ToggleJSON switches the focused field or group between its widget and JSON.
func (f *Form) ToggleJSON() {
	key := f.Focused().Key()
	f.asJSON[key] = !f.asJSON[key]
	f.refresh(key)
}
