package forms

import (
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

const dropdownHeight = 8

// dropdown is the list under a vocabulary or a link. Under a text field it only
// suggests: the typed text stands unless the user moves into the list.
type dropdown struct {
	picker *Picker[*record.Node]
	link   *schema.LinkRule
}

func (f *Form) hasDropdown() bool {
	field := f.Focused().Field
	return field.Kind == schema.Link || len(field.Choices) > 0
}

func (f *Form) openDropdown() {
	slot := f.Focused()
	items := make([]Item[*record.Node], len(slot.Field.Choices))
	for i, option := range slot.Field.Choices {
		items[i] = Item[*record.Node]{Label: option.Label, Value: option.Value}
		if !strings.EqualFold(option.Value.Text(), option.Label) && !option.Value.IsContainer() {
			items[i].Detail = option.Value.Text()
		}
	}
	picker := NewPicker(items)
	picker.SelectWhere(func(value *record.Node) bool { return f.typing == nil && slot.Holds(value) })
	f.dropdown = &dropdown{picker: picker}
	if slot.Field.Kind == schema.Link {
		picker.external, picker.Empty, f.dropdown.link = true, "Searching…", slot.Field.Link
	}
}

// suggest shows the suggestions that match what has been typed.
func (f *Form) suggest() {
	f.dropdown = nil
	if !f.hasDropdown() || f.typing.buffer.Text() == "" {
		return
	}
	f.openDropdown()
	picker := f.dropdown.picker
	picker.Query = NewBuffer(f.typing.buffer.Text())
	picker.filter()
	if picker.selected = -1; picker.Len() == 0 {
		f.dropdown = nil
	}
}

// acceptSelection stores the selected entry, if there is one. It reports false
// when the list must stay open, because what was typed matches nothing.
func (f *Form) acceptSelection() bool {
	if f.dropdown == nil {
		return true
	}
	item, selected := f.dropdown.picker.Selected()
	if selected {
		f.store(item.Value)
	}
	return selected || f.typing != nil || f.dropdown.picker.Query.Text() == ""
}

// IsChoosing reports whether a list of choices is open.
func (f *Form) IsChoosing() bool { return f.dropdown != nil }

// IsHalfChosen reports whether text has been typed to find a choice that is not taken yet.
func (f *Form) IsHalfChosen() bool {
	return f.dropdown != nil && f.typing == nil && f.dropdown.picker.Query.Text() != ""
}

// FinishChoice takes the selected entry, and reports false if the list has to stay open.
func (f *Form) FinishChoice() bool {
	finished := f.acceptSelection()
	if finished {
		f.dropdown = nil
	}
	return finished
}

// CloseDropdown leaves the field as it is.
func (f *Form) CloseDropdown() { f.dropdown = nil }

// LinkSearch is the search that an open link picker wants answered through Offer.
type LinkSearch struct {
	Rule *schema.LinkRule
	Text string
}

// LinkSearch gives the zero value when no link picker is open.
func (f *Form) LinkSearch() LinkSearch {
	if f.dropdown == nil || f.dropdown.link == nil {
		return LinkSearch{}
	}
	return LinkSearch{f.dropdown.link, f.dropdown.picker.Query.Text()}
}

// Offer answers a LinkSearch with records by id, and with what to say if there
// are none. An answer to any other search than the current one is dropped.
func (f *Form) Offer(search LinkSearch, candidates []Item[string], ifNone string) {
	if search.Rule == nil || search != f.LinkSearch() {
		return
	}
	var items []Item[*record.Node]
	for _, candidate := range candidates {
		if stored, err := search.Rule.Codec.Store(candidate.Value); err == nil {
			items = append(items, Item[*record.Node]{Label: candidate.Label, Detail: candidate.Detail, Value: stored})
		}
	}
	picker := f.dropdown.picker
	picker.Empty = ifNone
	if picker.SetItems(items); search.Text == "" {
		current := f.Focused().Target()
		picker.SelectWhere(func(stored *record.Node) bool { return search.Rule.Codec.Target(stored) == current })
	}
}
