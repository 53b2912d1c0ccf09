package forms

import (
	"kartotek/internal/record"
	"kartotek/schema"
)

// variantChoice is for the nearest field, from the focus up, that can take several forms. It may be nil.
func (f *Form) variantChoice() *schema.Slot {
	for slot := f.Focused(); slot != nil && slot.Locked() == ""; slot = slot.Parent {
		if choice := slot.VariantChoice(); choice != nil {
			return choice
		}
	}
	return nil
}

// Variants lists the labels of the forms that the focused field, or the group that it is in, can take.
func (f *Form) Variants() (labels []string, current string) {
	choice := f.variantChoice()
	if choice == nil {
		return nil, ""
	}
	for _, option := range choice.Field.Choices {
		labels = append(labels, option.Label)
	}
	return labels, choice.Node.Text()
}

// SwitchVariant takes one of the Variants.
func (f *Form) SwitchVariant(label string) {
	f.settle()
	if choice := f.variantChoice(); choice != nil && choice.Node.Text() != label {
		f.apply(choice.Set(record.NewString(label)), choice.Parent.Key())
		f.GoTo(choice.Parent)
	}
}

// Value is the slot that the focused row is about, with all that has been typed; nil for a row that is about none.
func (f *Form) Value() *schema.Slot {
	f.settle()
	switch r := f.rows[f.focus]; {
	case r.slot.IsVariantChoice():
		return r.slot.Parent
	case r.kind == valueRow || r.kind == headingRow || r.kind == addRow:
		return r.slot
	}
	return nil
}

// Store sets that slot to a value, as one step to undo.
func (f *Form) Store(value *record.Node) {
	if slot := f.Value(); slot != nil && !slot.Holds(value) {
		f.apply(slot.Set(value), slot.Key())
	}
}

// PasteInPlace puts a value of another record in the field that has the same path here, or adds it
// to that list. It gives that place's label, or "". The inside of a repeat has no such place.
func (f *Form) PasteInPlace(source *schema.Slot) string {
	place := source
	if source.IsRepeat() {
		place = source.Parent
	}
	target := f.Whole().Nearest(place.Path())
	for target.IsRepeat() {
		target = target.Parent
	}
	if isInRepeat(place) || target.Parent == nil || target.Field.Name != place.Field.Name || target.Field.Undefined || target.IsHidden() {
		return ""
	}
	content, fits := target.Paste(source, target.Len())
	if !fits {
		return ""
	}
	f.take(content)
	f.reveal(target)
	return target.Label()
}

// Paste puts a copied field, group or list at the focus, or else in the nearest
// list or group around it where it fits. It gives that place's label, or "".
func (f *Form) Paste(source *schema.Slot) string {
	for slot := f.Value(); slot != nil && slot.Parent != nil; slot = slot.Parent {
		target, position := slot, slot.Len()
		// A group goes after the repeat that the focus is in, unless that is empty.
		if slot.IsRepeat() && !source.Field.IsLeaf() && !slot.IsEmpty() {
			target, position = slot.Parent, slot.Position+1
		}
		if content, fits := target.Paste(source, position); fits {
			f.apply(content, slot.Key())
			if target.Field.Kind == schema.List {
				f.reveal(target.Repeat(position))
			}
			return target.Label()
		}
		if source.Field.IsLeaf() {
			break
		}
	}
	return ""
}
