package forms

import (
	"strings"

	"kartotek/internal/formats"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Whole is the slot of the whole record, with all that has been typed.
func (f *Form) Whole() *schema.Slot {
	f.settle()
	return f.Focused().Root()
}

// OutsideBlocked says why a slot cannot go through another editor, or gives "".
func (f *Form) OutsideBlocked(slot *schema.Slot) string {
	switch {
	case slot.Locked() != "":
		return slot.Field.Label + " " + slot.Locked()
	case slot.Field.IsLeaf() && !takesText(slot.Field), slot.Field.Element && slot.Field.Kind == schema.List:
		return "This field is not text; choose a text or a group"
	}
	for below := range slot.Walk() {
		if below.Field.Masked && (below == slot || below.Node.Text() != "") {
			return "That would write a password to a file"
		}
	}
	return ""
}

// OutsideText is a slot as text for another editor, with the ending that its file should have.
func (f *Form) OutsideText(slot *schema.Slot) (text, ending string) {
	switch {
	case slot.Field.Kind == schema.Raw:
		return slot.EditText(), ".json"
	case slot.Field.IsLeaf():
		return slot.EditText(), ".txt"
	case !slot.Field.Element:
		return slot.EditText(), ".json"
	}
	content := record.Prune(slot.Root().Node).At(slot.Path())
	if content == nil {
		return "", ".xml"
	}
	// XML is easier to edit, but would lose a space at the end of a value.
	if xml, err := formats.XML(content); err == nil {
		if back, err := slot.Field.Parse(xml); err == nil && record.Equal(back.WithRepeatID(content.RepeatID()), content) {
			return xml, ".xml"
		}
	}
	return formats.JSON(content).Indented(), ".json"
}

// TakeOutsideText stores what came back. Text that cannot be read stays in the field, and the notice says so.
func (f *Form) TakeOutsideText(slot *schema.Slot, text string) (notice string) {
	if strings.TrimSpace(text) == "" && slot.Parent == nil {
		return "The text came back empty, so the record is as it was"
	} else if text == "" {
		f.apply(slot.Clear(), slot.Key())
		return ""
	}
	value, isReadable := f.read(slot, text)
	if !isReadable {
		f.apply(slot.Set(value), slot.Key())
		f.goToMistake()
		return "The text has a mistake, and is kept as you wrote it. Mend it here, or open it again."
	}
	f.apply(slot.Set(value), f.rows[f.focus].key)
	return ""
}
