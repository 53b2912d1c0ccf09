package forms

import (
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// entry is the member of a map that the focus is on or in, or nil.
func (f *Form) entry() *schema.Slot {
	slot := f.Focused()
	for slot != nil && !slot.IsEntry() {
		slot = slot.Parent
	}
	return slot
}

// CanRename reports whether the focus is on a member whose name the user chose.
func (f *Form) CanRename() bool { return f.rows[f.focus].kind != entryRow && f.entry() != nil }

// Rename asks for that member's new name.
func (f *Form) Rename() {
	f.settle()
	if f.CanRename() {
		entry := f.entry()
		f.setFocus(f.rowFor(entry.Key()))
		f.askName(entry.Field.Name)
	}
}

func (f *Form) askName(start string) {
	f.typing = nil
	f.dropdown = &dropdown{picker: NewPicker[*record.Node](nil), takesName: true}
	f.dropdown.picker.External, f.dropdown.picker.Query = true, NewBuffer(start)
	f.offerName()
}

func (f *Form) offerName() {
	picker := f.dropdown.picker
	name := picker.Query.Text()
	picker.SetItems(nil)
	if _, _, err := f.named(name); name == "" {
		picker.Empty = "Type a name"
	} else if err != nil {
		picker.Empty = text.Capitalise(err.Error())
	} else {
		picker.SetItems([]Item[*record.Node]{{Label: "Use this name", Value: record.NewString(name)}})
	}
}

// named is the record with a new entry of a name, or with the focused one renamed.
func (f *Form) named(name string) (*record.Node, *schema.Slot, error) {
	if f.rows[f.focus].kind == entryRow {
		entry, err := f.Focused().Entry(name)
		if err != nil {
			return nil, nil, err
		}
		return entry.Blank(), entry, nil
	}
	content, err := f.entry().Rename(name)
	entry, _ := f.entry().Parent.Entry(name)
	return content, entry, err
}

func (f *Form) acceptName(name string) {
	if content, entry, err := f.named(name); err == nil {
		f.apply(content, entry.Key())
		f.GoTo(entry)
	}
}
